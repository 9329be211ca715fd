import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import v8 from 'node:v8';
import currency from 'currency.js';
import dayjs from 'dayjs';
import Decimal from 'decimal.js';
import { DateTime } from 'luxon';
import moment from 'moment';
import { Temporal } from 'temporal-polyfill';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod/v3';
import { useContext } from '../support/contexts.js';
import { scratchFolder, scratchProject } from '../support/scratch.js';
import { valueTypes } from './value-types.js';

const context = useContext({ parallelism: 2 });

// As texts, 10 and 11 would come before 2.
const NUMBERS = [10, 2, 11, 1];

describe.each(valueTypes)('$name', ({ classes, make, text, show, use, saved = text }) => {
  const made = () =>
    context()
      .parallelize(NUMBERS, 2)
      .map((n) => make(n));

  test('is a row', async () => {
    const rows = await made()
      .union(context().parallelize([make(3)], 1))
      .repartition(1)
      .collect();
    expect(rows.map((row) => show(row))).toEqual([...NUMBERS, 3].map(text));
    for (const row of rows) expect(Object.getPrototypeOf(row)).toBe(Object.getPrototypeOf(make(1)));
  });

  test('is a key, whatever it has cached', async () => {
    const used = made().map((value) => {
      use(value);
      return [value, 'used'];
    });
    const fresh = context().parallelize(
      [2, 3, 10].map((n) => [make(n), n]),
      1,
    );
    const joined = await used.join(fresh, 2).collectAsMap();
    expect(joined.size).toBe(2);
    expect([2, 3, 10].map((n) => joined.get(make(n)))).toEqual([['used', 2], undefined, ['used', 10]]);
  });

  test('is a sort key', async () => {
    const sorted = await context()
      .parallelize(NUMBERS, 2)
      .sortBy((n) => make(n))
      .collect();
    expect(sorted).toEqual([1, 2, 10, 11]);
  });

  test('is captured', async () => {
    const captured = make(7);
    expect(
      await context()
        .parallelize([0], 1)
        .map(() => show(captured))
        .first(),
    ).toBe(text(7));
  });

  test('is a saved column', async () => {
    const sc = context();
    const folder = scratchFolder();
    const path = (format) => join(folder, format);
    const rows = sc.parallelize(
      NUMBERS.map((n) => ({ value: make(n) })),
      1,
    );
    const cells = NUMBERS.map((n) => ({ value: saved(n) }));
    await Promise.all([
      rows.saveAsParquet(path('parquet')),
      rows.saveAsJsonLines(path('json')),
      rows.saveAsCsv(path('csv')),
      rows.saveAsObjectFile(path('objects')),
    ]);
    expect(await sc.parquetFile(path('parquet'), 1).collect()).toEqual(cells);
    expect(await sc.jsonLines(path('json'), 1).collect()).toEqual(cells);
    const asText = ({ value }) => ({ value: typeof value === 'string' ? value : JSON.stringify(value) });
    expect(await sc.csvFile(path('csv'), 1).collect()).toEqual(cells.map(asText));
    const revived = await sc.objectFile(path('objects'), { classes, minPartitions: 1 }).collect();
    expect(revived.map(({ value }) => show(value))).toEqual(NUMBERS.map(text));
  });
});

describe('keys', () => {
  const inline = useContext({ parallelism: 2, inline: true });
  const countOf = (keys) => inline().parallelize(keys, 2).distinct().count();
  const at = (zone) => DateTime.fromISO('2025-03-03T10:00', { zone });
  const id = Symbol.for('id');
  class Word {
    constructor(text) {
      this.text = text;
    }
    get length() {
      return (this.known ??= this.text.length);
    }
  }
  class Marked {
    constructor(n) {
      this[id] = n;
    }
  }
  class Account {
    constructor(owner, pin) {
      Object.assign(this, { owner, pin });
    }
    toJSON() {
      return this.owner;
    }
  }
  class Route {
    stops = ['a'];
    toString() {
      return this.stops.join();
    }
    equals(other) {
      return this.stops === other.stops;
    }
  }
  const read = (value, name) => {
    Reflect.get(value, name);
    return value;
  };

  test.each([
    ['decimals however written', () => ['1.50', '15e-1', 1.5].map((x) => new Decimal(x))],
    ['zeros of both signs', () => [new Decimal(0), new Decimal(-0)]],
    ['decimals that are no number', () => [new Decimal(NaN), new Decimal(NaN)]],
    ['amounts however made', () => [currency(1.5), currency('$1.50'), currency(150, { fromCents: true })]],
    ['moments however parsed', () => [moment.utc('2025-03-03'), moment.utc([2025, 2, 3])]],
    ['invalid dates', () => [DateTime.invalid('a'), DateTime.invalid('a')]],
    ['sets of dates', () => [new Set([at('utc')]), new Set([read(at('utc'), 'weekday')])]],
    ['copies whose own test goes by identity', () => [new Route(), new Route()]],
    ['instances whose getter caches', () => [new Word('a'), read(new Word('a'), 'length')]],
  ])('%s are one key', async (_, make) => {
    expect(await countOf(make())).toBe(1);
  });

  test.each([
    ['zones with one offset', () => [at('Europe/Paris'), at('Europe/Berlin')]],
    ['sets of those', () => [new Set([at('Europe/Paris')]), new Set([at('Europe/Berlin')])]],
    ['currencies', () => [currency(1), currency(1, { symbol: '€' })]],
    ['a value and its text', () => [new Decimal(1), '1']],
    ['times a millisecond apart', () => [dayjs(1), dayjs(2)]],
    ['durations in other units', () => ['PT1S', { milliseconds: 1000 }].map((x) => Temporal.Duration.from(x))],
    ['fields under a symbol', () => [new Marked(1), new Marked(2)]],
    ['fields that toJSON leaves out', () => [new Account('a', 1), new Account('a', 2)]],
  ])('%s are two keys', async (_, make) => {
    expect(await countOf(make())).toBe(2);
  });

  test('a decimal that is no number sorts last, and different types have no order', async () => {
    const sorted = (keys) =>
      inline()
        .parallelize(keys, 1)
        .sortBy((key) => key)
        .collect();
    expect((await sorted([NaN, 10, -2].map((x) => new Decimal(x)))).join()).toBe('-2,10,NaN');
    await expect(sorted([new Decimal(1), dayjs(1)])).rejects.toMatchObject({ code: 'NO_ORDER' });
  });
});

test("a package's date fills a column that is declared to hold dates", async () => {
  const path = join(scratchFolder(), 'out');
  const times = [dayjs(5), moment(5), DateTime.fromMillis(5), Temporal.Instant.fromEpochMilliseconds(5)];
  await context()
    .parallelize(
      times.map((at) => ({ at })),
      1,
    )
    .saveAsParquet(path, { columns: { at: 'date' } });
  expect(await context().parquetFile(path).collect()).toEqual(times.map(() => ({ at: new Date(5) })));
});

test('an object file of version 2 opens', async () => {
  const path = new URL('../files/fixtures/version-2.objects', import.meta.url);
  const [row] = await context()
    .objectFile(path, { classes: [Temporal.PlainDate] })
    .collect();
  expect([row.day.dayOfWeek, row.error.name]).toEqual([1, 'AbortError']);
});

test("a package's state is copied or refused, wherever it hides", async () => {
  const dir = scratchProject({
    'node_modules/hiding/index.js': `
      const key = Symbol.for('slots');
      globalThis[key] = new WeakMap();
      exports.Far = class Far {
        constructor(n) { globalThis[key].set(this, n); }
        get n() { return globalThis[key].get(this); }
      };
      const inner = { slots: new WeakMap() };
      const fill = (target, n) => inner.slots.set(target, { n });
      exports.Partly = function Partly(n) { this.unit = 'm'; fill(this, n); };
      const secret = Symbol('secret');
      exports.Keyed = class Keyed {
        constructor(n) { this[secret] = n; }
        get n() { return this[secret]; }
      };
      exports.Counter = class Counter {
        constructor() { const seen = []; this.add = (n) => seen.push(n); this.count = () => seen.length; }
      };`,
    'main.mjs': `
      import { createContext } from 'kindling-rdd';
      import hiding from 'hiding';
      const rows = createContext({ parallelism: 1 }).parallelize([1]);
      for (const Type of Object.values(hiding))
        console.log(await rows.map((n) => new Type(n)).first().then((row) => row.n, (error) => error.code));`,
  });
  expect(execFileSync(process.execPath, ['main.mjs'], { cwd: dir, encoding: 'utf8' })).toBe(
    'CANNOT_COPY\nCANNOT_COPY\n1\nCANNOT_COPY\n',
  );
});

test('a Zod 3 schema is captured without a heap snapshot', async () => {
  const snapshots = vi.spyOn(v8, 'getHeapSnapshot');
  onTestFinished(() => snapshots.mockRestore());
  const schema = z.object({ n: z.number().int().optional() });
  const rows = context().parallelize([{ n: 1 }, { n: 0.5 }, 1], 1);
  const problems = rows.map((row) => schema['~standard'].validate(row).issues?.[0].message);
  expect(await problems.collect()).toEqual([
    undefined,
    'Expected integer, received float',
    'Expected object, received number',
  ]);
  expect(snapshots).not.toHaveBeenCalled();
});

test('an instance may hold its own class, as those of a bundled decimal package do', async () => {
  function Amount(n) {
    this.constructor = Amount;
    this.n = n;
  }
  Amount.prototype = {
    doubled() {
      return new this.constructor(2 * this.n);
    },
  };
  const amounts = context()
    .parallelize([1], 1)
    .map((n) => new Amount(n));
  const [amount] = await amounts
    .repartition(2)
    .map((each) => each.doubled())
    .collect();
  expect([amount.n, amount.constructor]).toEqual([2, Amount]);
});
