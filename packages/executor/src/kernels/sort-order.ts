// Sorts keys without comparing them: each is cut into 32-bit words that sort as it does, and a later word is looked
// at only among keys whose earlier words tie.

import { temporaryIntegers } from '#columns/batches/temporary.js';
import type { SortField, Texts } from '#columns/encodings/lane.js';
import { countInto, counting, gathered } from '#columns/encodings/numbers.js';
import { withSlack } from '#columns/encodings/transcoding.js';
import { SpanTable } from '../keys/span-table.js';
import { STRETCH_ROWS, stagedIds } from '../keys/stretches.js';
import { RadixSorter, sortByLabel } from './radix-sort.js';

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** The rows in the default order of their keys, ties in source order. */
export function orderByFields(fields: readonly SortField[], rows: number, ascending: boolean): Int32Array {
  const sorter = new RadixSorter(countInto(temporaryIntegers(rows)), temporaryIntegers(rows));
  const flip = ascending ? 0 : -1;
  // Each pass is stable, so the most significant field goes last.
  for (const given of fields.toReversed()) {
    const field = 'units' in given ? (ranksOf(given, rows) ?? given) : given;
    if (field instanceof Int32Array) sortIntegers(sorter, field, flip);
    else if (field instanceof Float64Array) sortNumbers(sorter, field, flip);
    else sortStrings(sorter, field, flip);
  }
  return sorter.order;
}

function sortIntegers(sorter: RadixSorter, values: Int32Array, flip: number): void {
  const { order, words } = sorter;
  gathered(values.subarray(0, order.length), order, words);
  sorter.sort(0, order.length, (1 << 31) ^ flip);
}

function sortNumbers(sorter: RadixSorter, values: Float64Array, flip: number): void {
  const { order, words } = sorter;
  const least = leastOfCloseIntegers(values, order.length);
  if (least !== undefined) {
    for (let i = 0; i < order.length; i++) words[i] = (values[order[i]] - least) ^ flip;
    sorter.sort(0, order.length);
    return;
  }
  const sortByHalf = (half: number, from: number, to: number): void => {
    for (let i = from; i < to; i++) words[i] = orderedHalf(values[order[i]], half) ^ flip;
    sorter.sort(from, to);
  };
  sortByHalf(1, 0, order.length);
  sorter.eachTie(0, order.length, (from, to) => sortByHalf(0, from, to));
}

/** The least value, if all are whole numbers whose distance from it fits one word. */
function leastOfCloseIntegers(values: Float64Array, rows: number): number | undefined {
  let least = Infinity;
  let most = -Infinity;
  for (let row = 0; row < rows; row++) {
    const value = values[row];
    if (Math.floor(value) !== value) return undefined;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return most - least < 2 ** 32 ? least : undefined;
}

/** Half of a double's bits, changed so that they sort unsigned. `-0` ties with `0`, and `NaN` is last. */
function orderedHalf(value: number, half: number): number {
  if (Number.isNaN(value)) return -1;
  double[0] = value === 0 ? 0 : value;
  if (value < 0) return ~halves[half];
  return half === 1 ? halves[1] ^ (1 << 31) : halves[0];
}

/** Fewer rows do not make up for preparing a table. */
const LEAST_RANKED_ROWS = 1024;
const LEAST_ROWS_PER_RANK = 16;

/** Each string's place among the distinct ones, if those are few. Sorting would read each again for every four bytes. */
function ranksOf({ units, offsets }: Texts, rows: number): Int32Array | undefined {
  if (rows < LEAST_RANKED_ROWS) return undefined;
  const isWide = units instanceof Uint16Array;
  const bytes = withSlack(new Uint8Array(units.buffer, units.byteOffset, offsets[rows] * units.BYTES_PER_ELEMENT));
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const starts = isWide ? offsets.subarray(0, rows + 1).map((offset) => 2 * offset) : offsets;
  const ends = starts.subarray(1);
  const table = new SpanTable();
  const ids = temporaryIntegers(rows);
  for (let from = 0; from < rows; from += STRETCH_ROWS) {
    const count = Math.min(STRETCH_ROWS, rows - from);
    if (table.lookUp(view, starts, ends, from, count, true) < count) return undefined;
    if (table.size * LEAST_ROWS_PER_RANK > rows) return undefined;
    ids.set(stagedIds.subarray(0, count), from);
  }
  const distinct = isWide
    ? {
        units: new Uint16Array(table.text.buffer, 0, table.text.length >> 1),
        offsets: table.offsets.map((at) => at / 2),
      }
    : { units: new Uint8Array(table.text.buffer), offsets: table.offsets };
  const sorter = new RadixSorter(counting(table.size));
  sortStrings(sorter, distinct, 0);
  // Sorting a permutation inverts it.
  sortByLabel(sorter.order, table.size);
  return gathered(sorter.order, ids, ids);
}

function sortStrings(sorter: RadixSorter, { units, offsets }: Texts, flip: number): void {
  const { order } = sorter;
  const unitsPerWord = 4 / units.BYTES_PER_ELEMENT;
  // Stretches still to sort, as from, to and the number of code units on which they agree. Not recursion: a shared
  // prefix can be very long.
  const pending = [0, order.length, 0];
  let depth = 0;
  const sortLater = (from: number, to: number): number => pending.push(from, to, depth + unitsPerWord);
  while (pending.length > 0) {
    depth = pending.pop() as number;
    const to = pending.pop() as number;
    const from = pending.pop() as number;
    const anyLeft = hasUnitsLeft(order, offsets, from, to, depth);
    // If none has, they differ at most in trailing NULs.
    if (!anyLeft) fillLengths(sorter, offsets, from, to);
    else if (units instanceof Uint8Array) fillNarrow(sorter, units, offsets, from, to, depth);
    else fillWide(sorter, units, offsets, from, to, depth);
    sorter.sort(from, to, flip);
    if (anyLeft) sorter.eachTie(from, to, sortLater);
  }
}

function hasUnitsLeft(order: Int32Array, offsets: Int32Array, from: number, to: number, depth: number): boolean {
  for (let i = from; i < to; i++) if (offsets[order[i]] + depth < offsets[order[i] + 1]) return true;
  return false;
}

function fillLengths({ order, words }: RadixSorter, offsets: Int32Array, from: number, to: number): void {
  for (let i = from; i < to; i++) words[i] = offsets[order[i] + 1] - offsets[order[i]];
}

/** Packs each string's next code units into its word. */
type Fill<Units> = (
  sorter: RadixSorter,
  units: Units,
  offsets: Int32Array,
  from: number,
  to: number,
  depth: number,
) => void;

const fillNarrow: Fill<Uint8Array> = ({ order, words }, units, offsets, from, to, depth) => {
  for (let i = from; i < to; i++) {
    const end = offsets[order[i] + 1];
    let word = 0;
    for (let at = offsets[order[i]] + depth, shift = 24; shift >= 0 && at < end; shift -= 8)
      word |= units[at++] << shift;
    words[i] = word;
  }
};

const fillWide: Fill<Uint16Array> = ({ order, words }, units, offsets, from, to, depth) => {
  for (let i = from; i < to; i++) {
    const end = offsets[order[i] + 1];
    const at = offsets[order[i]] + depth;
    words[i] = (at < end ? units[at] << 16 : 0) | (at + 1 < end ? units[at + 1] : 0);
  }
};
