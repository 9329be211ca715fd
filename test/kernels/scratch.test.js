// The kernels that work in scratch memory, against plain loops, on both sides of each size at which they change course.
import { describe, expect, test } from 'vitest';
import { counting, gathered, leadingIntegers } from '../../dist/columns/src/encodings/numbers.js';
import { SCRATCH_CAPACITY } from '../../dist/columns/src/memory/scratch.js';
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
