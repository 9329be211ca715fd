// Random trees of every kind of column, made from a seed.
import { ArrayColumn, Column, RangeColumn, RepeatedColumn } from '../../dist/columns/src/batches/column.js';
import { ListColumn, RecordColumn, tuplesOf } from '../../dist/columns/src/batches/nested.js';
import {
  BigIntColumn,
  BooleanColumn,
  DateColumn,
  Float64Column,
  Int32Column,
} from '../../dist/columns/src/batches/numbers.js';
import { Dictionary, DictionaryColumn, Utf8Chunk, Utf8Column } from '../../dist/columns/src/batches/utf8.js';
import { NullableColumn, SelectedColumn } from '../../dist/columns/src/batches/views.js';
import { StringColumn } from '../../dist/columns/src/encodings/strings.js';
import { avalanche } from '../../dist/core/src/keys/hash-code.js';
import { Point } from '../properties/arbitraries.js';

/** `below(n)` gives a whole number under `n`. */
export function randomOf(seed) {
  let count = avalanche(seed);
  const below = (limit) => (avalanche(count++) >>> 0) % limit;
  return { below, pick: (choices) => choices[below(choices.length)] };
}

class OpaqueColumn extends Column {
  at(row) {
    return new Map([[row, row]]);
  }
}

const ALPHABETS = ['ab', 'ab\0', 'aaaaé', 'aaaaaaaaaaaaaaaĀ', 'a€😀\u{10ffff}'].map((letters) => [...letters]);
const DOUBLES = [
  [1, 2, -3],
  [0, -0, 0.5, Number.NaN, Infinity, 2 ** 31],
  [1.5e12, -1, 8.64e15, 8.65e15],
];

function offsetsOf(lengths) {
  const offsets = new Int32Array(lengths.length + 1);
  for (const [i, length] of lengths.entries()) offsets[i + 1] = offsets[i] + length;
  return offsets;
}

function utf8Of(strings) {
  const text = strings.join('');
  const bytes = Buffer.from(text + ' '.repeat(16));
  const offsets = offsetsOf(strings.map((string) => Buffer.byteLength(string)));
  return new Utf8Column(
    new Utf8Chunk(bytes, bytes.length === text.length + 16),
    offsets.slice(0, -1),
    offsets.slice(1),
  );
}

function unitsOf(strings) {
  const text = strings.join('');
  const units = /[\u0100-\uffff]/.test(text)
    ? new Uint16Array(new Uint8Array(Buffer.from(text, 'utf16le')).buffer)
    : new Uint8Array(Buffer.from(text, 'latin1'));
  return new StringColumn(offsetsOf(strings.map(({ length }) => length)), units);
}

/**
 * A column of `rows` rows. One that is `sortable` has a default order. Now and then a string is `longest` letters long.
 */
export function randomColumn(random, rows, { sortable = false, longest = 20, depth = 3 } = {}) {
  const { below, pick } = random;
  const each = (make, length = rows) => Array.from({ length }, make);
  const inner = (length = rows) => randomColumn(random, length, { sortable, longest, depth: depth - 1 });
  const drawn = (choices) => each(() => pick(choices));
  const strings = (length = rows, letters = pick(ALPHABETS)) =>
    each(
      () => each(() => pick(letters), below(3)).join('') + (below(8) === 0 ? 'x'.repeat(below(longest)) : ''),
      length,
    );
  const integers = () => new Int32Column(Int32Array.from(each(() => below(100) - 50)));
  const doubles = (choices) => new Float64Column(Float64Array.from(drawn(choices)));
  const leaves = [
    integers,
    () => doubles(pick(DOUBLES)),
    () => new RangeColumn(-3, pick([1, 0.5])),
    () => new DateColumn(pick([integers, () => doubles(pick(DOUBLES)), () => new RepeatedColumn(5)])()),
    () => new BigIntColumn(below(2) ? integers() : doubles([-0, 7, 2 ** 53 - 1, -(2 ** 40)])),
    () => new BooleanColumn(Uint8Array.from(drawn([0, 1]))),
    () => utf8Of(strings()),
    () => unitsOf(strings(rows, pick([...ALPHABETS, ['a', '\ud800']]))),
    () => new DictionaryColumn(Int32Array.from(drawn([0, 1, 4])), new Dictionary(utf8Of(strings(5)), 5)),
    () => new RepeatedColumn(pick([1, 'é', null, undefined, true, 3n, [1]])),
    () =>
      new ArrayColumn(
        sortable
          ? strings()
          : drawn(
              pick([
                [1, 'a', null, 2n],
                [...each(() => 'Ā', 99), 2n ** 53n, [1]],
              ]),
            ),
      ),
  ];
  const nested = [
    () => tuplesOf(each(() => inner(), pick([1, 2, 2, 3, 9]))),
    () => new SelectedColumn(inner(rows + 1), Int32Array.from(each(() => below(rows + 1)))),
    () => new NullableColumn(inner(), Uint8Array.from(drawn(pick([[0], [1], [0, 1], [0, 0, 0, 0, 1, 2]])))),
    () => {
      const offsets = offsetsOf(drawn(pick([[2], [0], [0, 1, 2], [2, 2, 2, 2, 2, 2, 9]])));
      return new ListColumn(offsets, inner(offsets[rows]));
    },
  ];
  const record = () => {
    const names = pick([['a'], ['b', 'a'], ['x', 'y', '__proto__'], ['a', '1'], ['a', 'a'], []]);
    return new RecordColumn(
      names,
      names.map(() => inner()),
      pick([undefined, undefined, Point.prototype]),
    );
  };
  const withOthers = () => new NullableColumn(inner(), Uint8Array.from(each(() => (below(50) === 0 ? 3 : 0))), inner());
  if (!sortable) nested.push(record, record, pick([withOthers, () => new OpaqueColumn()]));
  return pick(depth > 0 && below(3) > 0 ? nested : leaves)();
}

/** The rows as batches of random lengths. */
export function randomBatches({ pick }, rows, length) {
  const batches = [];
  for (let from = 0; from < length; from = batches.at(-1).to)
    batches.push({ rows, from, to: Math.min(length, from + pick([1, 16, 17, 40, 300, 5000])) });
  return batches;
}
