import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { RowBuffer } from '../../dist/columns/src/encodings/buffers.js';
import { RadixSorter } from '../../dist/executor/src/kernels/radix-sort.js';
import { orderByFields } from '../../dist/executor/src/kernels/sort-order.js';
import { sortKeys } from './sort-keys.js';
import { sortingOf, workspaceOf } from './workspace.js';

/** Either side of where insertion gives way to narrow digits, and those to wide ones. */
const SIZES = [1, 2, 13, 32, 33, 300, 2047, 2048];

describe.each([true, false])('ascending: %s', (ascending) => {
  test.each(sortKeys)('%s sort as a stable comparison sort has them', (_, arbitrary) => {
    const { order } = sortingOf(ascending);
    for (const size of SIZES) {
      const pool = fc.sample(arbitrary, { seed: size, numRuns: Math.min(size, 400) });
      const keys = Array.from({ length: size }, (_, i) => pool[i % pool.length]);
      const buffer = new RowBuffer(workspaceOf(0).classRegistry, true);
      for (const key of keys) buffer.column.add(key);
      const expected = keys.map((_, row) => row).sort((a, b) => order(keys[a], keys[b]));
      expect([...orderByFields(buffer.column.sortFields(), size, ascending)]).toEqual(expected);
    }
  });
});

test('a stretch is sorted by unsigned words, and the rest is left alone', () => {
  const sorts = (words, a, b) => {
    const [from, to] = [a % (words.length + 1), b % (words.length + 1)].sort((x, y) => x - y);
    const rows = words.map((_, row) => row);
    const sorter = new RadixSorter(Int32Array.from(rows));
    sorter.words.set(words);
    sorter.sort(from, to);
    const stretch = rows.slice(from, to).sort((x, y) => (words[x] >>> 0) - (words[y] >>> 0));
    const expected = rows.toSpliced(from, to - from, ...stretch);
    expect([[...sorter.order], [...sorter.words]]).toEqual([expected, expected.map((row) => words[row])]);
  };
  const lists = fc.array(fc.integer(), { maxLength: 200, size: 'max' });
  fc.assert(fc.property(lists, fc.nat(), fc.nat(), sorts), { seed: 1 });
});
