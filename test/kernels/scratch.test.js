// The kernels that work in scratch memory, against plain loops, on both sides of each size at which they change course.
import { describe, expect, test } from 'vitest';
import { counting, gathered, leadingIntegers } from '../../dist/columns/src/encodings/numbers.js';
import { SCRATCH_CAPACITY } from '../../dist/columns/src/memory/scratch.js';
import { tableHash } from '../../dist/core/src/keys/table-hash.js';
import { identifyIntegers } from '../../dist/executor/src/kernels/integer-keys.js';
import { RadixSorter, sortByLabel } from '../../dist/executor/src/kernels/radix-sort.js';

const scrambled = (length, bound = 2 ** 32) =>
  new Int32Array(length).map((_, i) => (Math.imul(i + 1, 0x9e3779b1) >>> 0) % bound);
const firstWhere = (length, isWrong) => new Uint8Array(length).findIndex((_, i) => isWrong(i));

describe.each([0, 1, 32, 33, 63, 64, 256, 257, 2048, 5000, SCRATCH_CAPACITY, SCRATCH_CAPACITY + 1])(
  '%i items',
  (length) => {
    test('are counted', () => {
      const numbers = counting(length, 5);
      expect([numbers.length, firstWhere(length, (i) => numbers[i] !== i + 5)]).toEqual([length, -1]);
    });

    test.each([Int32Array, Float64Array])('are gathered in place', (Numbers) => {
      const [values, order] = [new Numbers(length).map((_, i) => -i / 2), scrambled(length, length)];
      const moved = values.slice();
      gathered(moved, order, moved);
      expect(firstWhere(length, (i) => !Object.is(moved[i], values[order[i]]))).toBe(-1);
    });

    test('are taken for integers up to the first that is none', () => {
      const values = new Float64Array(scrambled(length));
      const integers = leadingIntegers(values);
      expect([integers.length, firstWhere(length, (i) => integers[i] !== values[i])]).toEqual([length, -1]);
      for (const odd of [-0, 0.5, 2 ** 31, Number.NaN]) {
        values[length - 1] = odd;
        expect(leadingIntegers(values).length).toBe(Math.max(0, length - 1));
      }
    });

    test.each([0, -1, 1 << 31])('are sorted stably by words flipped with %i', (flip) => {
      const words = scrambled(length).map((word) => word & 0xf0300410);
      const sorter = new RadixSorter(counting(length), words.slice());
      sorter.sort(0, length, flip);
      const rank = (i) => ((words[sorter.order[i]] ^ flip) >>> 0) * 2 ** 21 + sorter.order[i];
      expect(firstWhere(length, (i) => i > 0 && !(rank(i - 1) < rank(i)))).toBe(-1);
    });

    test('are sorted stably by label', () => {
      const labels = scrambled(length, 700);
      const order = labels.slice();
      const starts = sortByLabel(order, 701);
      const isMisplaced = (i) => !(starts[labels[order[i]]] <= i && i < starts[labels[order[i]] + 1]);
      const isOutOfTurn = (i) => i > 0 && labels[order[i - 1]] === labels[order[i]] && order[i - 1] >= order[i];
      expect([starts[701], firstWhere(length, (i) => isMisplaced(i) || isOutOfTurn(i))]).toEqual([length, -1]);
    });
  },
);

describe('identifying integers', () => {
  test.each([1, 5000, 200_000])('gives %i keys in hash order, and each row the ID of its key', (keys) => {
    const sides = [
      scrambled(keys),
      scrambled(keys)
        .reverse()
        .subarray(keys >> 1),
      new Int32Array([0, -1, 0]),
    ];
    const rows = sides.map((side) => side.slice());
    const found = identifyIntegers(rows);
    const distinct = [...new Set(sides.flatMap((side) => [...side]))];
    expect([...found.keys].join()).toBe(distinct.sort((a, b) => (tableHash(a) >>> 0) - (tableHash(b) >>> 0)).join());
    const keyById = new Map([...found.ids].map((id, rank) => [id, found.keys[rank]]));
    sides.forEach((side, s) => {
      expect(firstWhere(side.length, (i) => keyById.get(rows[s][i]) !== side[i])).toBe(-1);
    });
  });

  test('leaves nothing behind for the next call, wherever in the table the keys land', () => {
    for (let salt = 0; salt < 40; salt++) {
      const keys = scrambled(8192).map((key) => key + salt);
      for (const side of [keys.slice(), keys.slice()]) {
        identifyIntegers([side]);
        expect(firstWhere(side.length, (i) => side[i] !== i)).toBe(-1);
      }
    }
  });

  test('gives up on too many keys', () => {
    expect(identifyIntegers([scrambled(600_000)])).toBeUndefined();
  });
});
