import { join } from 'node:path';
import { createContext } from 'kindling-rdd';
import { describe, expect, test } from 'vitest';
import { useContext, withContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';

class Money {
  static ZERO = new Money(0);
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
  plus(other) {
    return new Money(this.#cents + other.#cents);
  }
}

const states = new WeakMap();
const remember = (tag, state) => states.set(tag, state);
class Tag {
  constructor(name, price) {
    remember(this, { name, price });
  }
  state() {
    return states.get(this);
  }
}

const codecs = [
  { class: Money, pack: (money) => money.cents, unpack: (cents) => new Money(cents) },
  { class: Tag, pack: (tag) => tag.state(), unpack: ({ name, price }) => new Tag(name, price) },
];
const centsOf = (rows) => rows.map((money) => money.cents);

describe.each([
  { name: 'threads', options: { parallelism: 2, memoryLimit: 0, setup: () => Money.ZERO.plus(new Money(1)) } },
  { name: 'inline', options: { parallelism: 2, inline: true } },
])('with codecs, on $name', ({ options }) => {
  const context = useContext({ ...options, codecs });
  const prices = () =>
    context()
      .parallelize([30, 4, 30, 100], 2)
      .map((cents) => new Money(cents));

  test('rows, captures, broadcasts and static fields are all of one class', async () => {
    const fee = new Money(1);
    const tip = context().broadcast({ money: new Money(2) });
    const charged = prices()
      .repartition(2)
      .map((money) => Money.ZERO.plus(money).plus(fee).plus(tip.value.money));
    const total = await charged.cache().fold(Money.ZERO, (a, b) => a.plus(b));
    expect(total.plus(fee).cents).toBe(177);
  });

  test('what pack gives is the key and the order', async () => {
    const counts = await prices().countByValue();
    expect([30, 4, 5].map((cents) => counts.get(new Money(cents)))).toEqual([2, 1, undefined]);
    expect(
      centsOf(
        await prices()
          .distinct()
          .sortBy((money) => money)
          .collect(),
      ),
    ).toEqual([4, 30, 100]);
  });

  test('state in a WeakMap travels, with instances inside it', async () => {
    const tags = context()
      .parallelize([new Tag('a', new Money(1))])
      .flatMap((tag) => [tag, new Tag('a', new Money(1))]);
    const [tag, ...others] = await tags.distinct().collect();
    expect([tag.state().name, tag.state().price.cents, others]).toEqual(['a', 1, []]);
  });

  test('files hold what pack gives', async () => {
    const [sc, folder] = [context(), scratchFolder()];
    const rows = sc.parallelize([{ price: new Money(5) }], 1);
    await rows.saveAsParquet(join(folder, 'p'));
    await rows.saveAsJsonLines(join(folder, 'j'));
    await rows.saveAsObjectFile(join(folder, 'o'));
    expect(await sc.parquetFile(join(folder, 'p')).collect()).toEqual([{ price: 5 }]);
    expect(await sc.jsonLines(join(folder, 'j')).collect()).toEqual([{ price: 5 }]);
    expect((await sc.objectFile(join(folder, 'o'), { classes: [Money] }).first()).price.cents).toBe(5);
  });

  test('a subclass is refused, not turned into its parent', async () => {
    class Debt extends Money {}
    const debts = prices().map((money) => new Debt(money.cents));
    await expect(debts.collect()).rejects.toThrow(/#private.*codecs/s);
  });
});

describe('without a codec', () => {
  const context = useContext({ parallelism: 1 });
  class Secret {
    #value;
    constructor(value) {
      this.#value = value;
    }
    get value() {
      return this.#value;
    }
  }
  const secrets = () =>
    context()
      .parallelize([1, 2], 1)
      .map((n) => ({ secret: new Secret(n) }));

  test.each([
    ['CANNOT_COPY', (rows) => rows.collect()],
    ['BAD_KEY', (rows) => rows.countApproxDistinct()],
    ['CANNOT_WRITE', (rows, path) => rows.saveAsJsonLines(path)],
    ['CANNOT_WRITE', (rows, path) => rows.saveAsCsv(path)],
    ['CANNOT_WRITE', (rows, path) => rows.saveAsParquet(path)],
    ['CANNOT_WRITE', (rows, path) => rows.map((row) => row.secret).saveAsCsv(path)],
  ])('state that cannot be seen is refused: %s %#', async (code, action) => {
    const refusal = { code, message: expect.stringContaining('`codecs`') };
    await expect(action(secrets(), join(scratchFolder(), 'out'))).rejects.toMatchObject(refusal);
  });

  test("another context's codec does not count, and does not keep the class from being used", async () => {
    const codec = { class: Secret, pack: (secret) => secret.value, unpack: (value) => new Secret(value) };
    await withContext({ inline: true, codecs: [codec] }, async () => {
      expect(
        await secrets()
          .map((row) => row.secret.value)
          .collect(),
      ).toEqual([1, 2]);
      await expect(secrets().collect()).rejects.toMatchObject({ code: 'CANNOT_COPY' });
      expect(() => createContext({ codecs: [{ ...codec, pack: (secret) => [secret.value] }] })).toThrow(/another open/);
    });
  });
});

test.each([
  [{ Money }, /a list such as/],
  [[{ class: Money, pack: String }], /unpack/],
  [[{ ...codecs[0], class: Date }], /copied anyway/],
  [[{ ...codecs[0], pack: async () => 1 }], /not async/],
  [[codecs[0], codecs[0]], /only one/],
])('a bad list of codecs is refused: %#', (given, message) => {
  expect(() => createContext({ codecs: given })).toThrow(message);
});

test.each([
  [{ unpack: (cents) => cents }, /did not return an instance/],
  [{ pack: (money) => [money] }, /packs into itself/],
])('a codec that cannot work is named: %#', async (change, message) => {
  class Coin {
    #cents = 1;
    get cents() {
      return this.#cents;
    }
  }
  const codec = { class: Coin, pack: (coin) => coin.cents, unpack: () => new Coin(), ...change };
  await withContext({ inline: true, codecs: [codec] }, (sc) =>
    expect(
      sc
        .range(0, 1)
        .map(() => new Coin())
        .collect(),
    ).rejects.toThrow(message),
  );
});
