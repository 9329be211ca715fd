import { beforeEach, expect, test, vi } from 'vitest';
import { useContext } from '../support/contexts.js';

const context = useContext({ parallelism: 2, inline: true });
let warn;
beforeEach(() => {
  warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  return () => warn.mockRestore();
});
const named = () => warn.mock.calls.map(([message]) => /`(.*?)`/.exec(message)[1]);

test('a foreach that pushes into a captured array warns once, and still runs', async () => {
  const results = [];
  const calls = context().accumulator(0);
  for (let i = 0; i < 3; i++)
    await context()
      .range(0, 4)
      .foreach((n) => calls.add(Math.sign(results.push(n))));
  expect(named()).toEqual(['results']);
  expect(warn.mock.calls[0][0]).toMatch(/foreach\(\).*own copy.*collect\(\)/);
  expect([results, calls.value]).toEqual([[], 12]);
});

test('so do Maps, Sets, objects and containers inside them', async () => {
  const [byKey, seen, counts, state, slots] = [new Map(), new Set(), {}, { items: [] }, []];
  const groups = new Map([[0, []]]);
  const rdd = context().range(0, 1);
  await rdd.foreach((n) => byKey.set(n, n));
  await rdd.foreach((n) => seen.add(n));
  await rdd.foreach((n) => counts[n]++);
  await rdd.foreach((n) => state.items.push(n));
  await rdd.foreach((n) => groups.get(n).push(n));
  await rdd.foreachPartition((rows) => {
    slots[0] = [...rows];
  });
  expect(named()).toEqual(['byKey', 'seen', 'counts', 'state.items', 'groups', 'slots']);
});

test('reading, local arrays, accumulators, other classes and a memo in map do not warn', async () => {
  class Client {
    push() {}
  }
  const [table, list, client, total] = [new Map([[0, 1]]), [1], new Client(), context().accumulator(0)];
  await context()
    .range(0, 2)
    .map((n) => table.set(n, 1).size)
    .foreach((n) => {
      const local = [];
      local.push(table.get(n), list.includes(n), list[0]);
      client.push(local);
      total.add(1);
    });
  expect([named(), total.value]).toEqual([[], 2]);
});
