import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { layoutOf, plus, sharedCounters, upTo } from './helpers.js';

const context = useContext();
const range = (end, slices = 2) => context().range(0, end, 1, slices);

describe('mapAsync', () => {
  test('keeps the order of rows when later calls finish first', async () => {
    const rdd = range(20).mapAsync(async (x) => {
      for (let turns = 20 - x; turns > 0; turns--) await nextTurn();
      return x;
    });
    expect(await rdd.collect()).toEqual(upTo(20));
  });

  test.each([1, 4])('has %i calls under way when told to', async (concurrency) => {
    const calls = { running: 0 };
    const watch = async () => {
      const running = ++calls.running;
      await nextTurn();
      calls.running--;
      return running;
    };
    expect(await range(40).mapAsync(watch, { concurrency }).max()).toBe(concurrency);
  });

  test('feeds shuffles and synchronous partition functions', async () => {
    const doubled = range(4).mapAsync(async (x) => x * 2);
    expect(await doubled.mapPartitions((rows) => [[...rows].reduce(plus)]).collect()).toEqual([2, 10]);
    expect(await doubled.sortBy((x) => -x).collect()).toEqual([6, 4, 2, 0]);
  });
});

describe('partition functions', () => {
  async function* slowly(rows) {
    for (const row of rows) yield await nextTurn(row);
  }

  test.each([
    ['a promise of an array', async (rows) => nextTurn([...rows])],
    ['an async generator', slowly],
    ['a promise of an async generator', async (rows) => slowly(rows)],
    ['a stream', (rows) => Readable.from(rows)],
  ])('may return %s', async (_, f) => {
    const rdd = range(4)
      .mapPartitions(f)
      .mapPartitionsWithIndex((_index, rows) => f(rows));
    expect(await layoutOf(rdd.zipPartitions(rdd, f))).toEqual([
      [0, 1],
      [2, 3],
    ]);
  });

  test('get an iterator that goes on after a header is taken from it', async () => {
    const rdd = range(6).mapPartitions((rows) => {
      const [header] = rows;
      return [[header, rows.next().value, ...rows]];
    });
    expect(await rdd.collect()).toEqual([
      [0, 1, 2],
      [3, 4, 5],
    ]);
  });

  test('foreach and foreachPartition await their functions', async () => {
    const total = context().accumulator(0);
    await range(5).foreach(async (x) => total.add(await nextTurn(x)));
    await range(5).foreachPartition(async (rows) => total.add(100 * (await nextTurn([...rows].length))));
    expect(total.value).toBe(510);
  });
});

describe('fromAsync', () => {
  test('reads a stream into even slices, for any number of actions', async () => {
    const rdd = await context().fromAsync(Readable.from(upTo(6)), { slices: 3 });
    expect([await layoutOf(rdd), await rdd.count()]).toEqual([
      [
        [0, 1],
        [2, 3],
        [4, 5],
      ],
      6,
    ]);
  });

  test("passes on its source's error", async () => {
    async function* broken() {
      yield 1;
      throw new RangeError('cut off');
    }
    await expect(context().fromAsync(broken())).rejects.toThrow('cut off');
  });

  test('can be cancelled while its source is silent', async () => {
    const controller = new AbortController();
    const reading = context().fromAsync(new Readable({ read() {} }), { signal: controller.signal });
    controller.abort();
    await expect(reading).rejects.toMatchObject({ code: 'CANCELLED' });
  });
});

describe('for await', () => {
  test('computes only a little ahead of its reader, and nothing after a break', async () => {
    const computed = sharedCounters(context());
    const rdd = range(100, 100).filter(() => Atomics.add(computed.value, 0, 1) >= 0);
    const seen = [];
    for await (const row of rdd) {
      // Any task that had been queued would run before this job's.
      await range(2).count();
      expect(computed.value[0]).toBeLessThanOrEqual(row + 3);
      if (seen.push(row) === 10) break;
    }
    await range(2).count();
    expect(seen).toEqual(upTo(10));
    expect(computed.value[0]).toBeLessThanOrEqual(12);
  });

  test('gives the rows before a failing partition, and then fails', async () => {
    const seen = [];
    const read = async () => {
      for await (const row of range(6, 6).map((x) => (x === 4 ? x.missing.field : x))) seen.push(row);
    };
    await expect(read()).rejects.toMatchObject({ partitionId: 4 });
    expect(seen).toEqual(upTo(4));
  });
});
