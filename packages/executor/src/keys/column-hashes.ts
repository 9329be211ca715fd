// `hashCode` and `tableHash` for a column of keys at a time.
import { type Column, RepeatedColumn } from '#columns/batches/column.js';
import { fieldsOf } from '#columns/batches/nested.js';
import { BigIntColumn, DateColumn, Float64Column, Int32Column } from '#columns/batches/numbers.js';
import { type Dictionary, DictionaryColumn, Utf8Column } from '#columns/batches/utf8.js';
import { NullableColumn, RowState, SelectedColumn } from '#columns/batches/views.js';
import { rowsBetween, rowsWithValues } from '#columns/encodings/selection.js';
import { StringColumn } from '#columns/encodings/strings.js';
import {
  avalanche,
  fieldHash,
  hashCode,
  longHash,
  murmurStep,
  numberFieldHash,
  numberHashCode,
  tupleSeed,
} from '#core/keys/hash-code.js';
import { BIGINT_SALT, DATE_SALT, numberHash, seededHash, TABLE_SEED } from '#core/keys/table-hash.js';
import { resolved, select } from './selection.js';
import { hashCodesOfSpans, hashCodesOfUnits, tableHashesOfSpans, tableHashesOfUnits } from './text-hashes.js';

/** Writes the hash of each row to `out[row - from]`. */
type Loop<Source, Rest extends unknown[] = []> = (
  source: Source,
  from: number,
  to: number,
  out: Int32Array,
  ...rest: Rest
) => void;

/** What numbers stand for. Each is its salt in `tableHash`. */
const Meaning = { number: 0, bigint: BIGINT_SALT, date: DATE_SALT } as const;

/** What the two hashes differ in. `depth` counts the tuples that a column lies in. */
interface Hash {
  readonly integers: Loop<Int32Array, [meaning: number]>;
  readonly doubles: Loop<Float64Array, [meaning: number, depth: number]>;
  readonly spans: Loop<Utf8Column>;
  readonly units: Loop<StringColumn>;
  readonly values: Loop<Column, [depth: number]>;
  readonly entries: WeakMap<Dictionary, Int32Array>;
  tupleSeed(arity: number): number;
}

const HASH_CODE: Hash = {
  integers(values, from, to, out, meaning) {
    if (meaning === Meaning.date) for (let row = from; row < to; row++) out[row - from] = longHash(values[row]);
    else out.set(values.subarray(from, to));
  },
  doubles(values, from, to, out, meaning, depth) {
    if (meaning === Meaning.date) for (let row = from; row < to; row++) out[row - from] = longHash(timeOf(values[row]));
    else if (depth > 0) for (let row = from; row < to; row++) out[row - from] = numberFieldHash(values[row]);
    else for (let row = from; row < to; row++) out[row - from] = numberHashCode(values[row]);
  },
  spans: hashCodesOfSpans,
  units: hashCodesOfUnits,
  values(column, from, to, out, depth) {
    for (let row = from; row < to; row++)
      out[row - from] = depth === 0 ? hashCode(column.at(row)) : fieldHash(column.at(row), depth);
  },
  entries: new WeakMap(),
  tupleSeed,
};

const TABLE_HASH: Hash = {
  integers(values, from, to, out, meaning) {
    const seed = TABLE_SEED ^ meaning;
    for (let row = from; row < to; row++) out[row - from] = avalanche(values[row] ^ seed);
  },
  doubles(values, from, to, out, meaning) {
    const seed = TABLE_SEED ^ meaning;
    for (let row = from; row < to; row++)
      out[row - from] = numberHash(seed, meaning === Meaning.date ? timeOf(values[row]) : values[row]);
  },
  spans: tableHashesOfSpans,
  units: tableHashesOfUnits,
  values(column, from, to, out, depth) {
    for (let row = from; row < to; row++) out[row - from] = seededHash(TABLE_SEED, column.at(row), depth);
  },
  entries: new WeakMap(),
  tupleSeed: () => TABLE_SEED,
};

/** What `new Date(milliseconds).getTime()` gives. */
export const timeOf = (milliseconds: number): number =>
  Math.abs(milliseconds) <= 8.64e15 ? Math.trunc(milliseconds) + 0 : Number.NaN;

/** Writes `hashCode(column.at(row))` to `out[row - from]`. */
export const hashCodes: Loop<Column> = (column, from, to, out) => hashRows(HASH_CODE, column, from, to, out);

/** Writes `tableHash(column.at(row))` to `out[row - from]`. */
export const tableHashes: Loop<Column> = (column, from, to, out) => hashRows(TABLE_HASH, column, from, to, out);

function hashRows(hash: Hash, column: Column, from: number, to: number, out: Int32Array): void {
  try {
    if (from < to) hashColumn(hash, column, from, to, out, 0);
  } catch {
    // Fields are hashed one after the other, but the error must be that of the first bad row.
    hash.values(column, from, to, out, 0);
  }
}

function hashColumn(hash: Hash, column: Column, from: number, to: number, out: Int32Array, depth: number): void {
  const meaning =
    column instanceof DateColumn ? Meaning.date : column instanceof BigIntColumn ? Meaning.bigint : Meaning.number;
  const numbers =
    column instanceof DateColumn ? column.times : column instanceof BigIntColumn ? column.numbers : column;
  const fields = fieldsOf(column);
  const selected = column instanceof SelectedColumn ? resolved(column, from, to) : undefined;
  if (numbers instanceof Int32Column) hash.integers(numbers.values, from, to, out, meaning);
  else if (numbers instanceof Float64Column) hash.doubles(numbers.values, from, to, out, meaning, depth);
  else if (column instanceof Utf8Column) hash.spans(column, from, to, out);
  else if (column instanceof StringColumn) hash.units(column, from, to, out);
  else if (column instanceof DictionaryColumn)
    lookUp(entryHashes(hash, column.dictionary), column.codes, from, to, out);
  else if (column instanceof NullableColumn) hashNullables(hash, column, from, to, out, depth);
  else if (fields !== undefined) hashTuples(hash, fields, from, to, out, depth);
  else if (selected !== undefined) hashColumn(hash, selected, 0, to - from, out, depth);
  else if (column instanceof RepeatedColumn) out.fill(hashOfValue(hash, column.value, depth), 0, to - from);
  else hash.values(column, from, to, out, depth);
}

const oneHash = new Int32Array(1);

function hashOfValue(hash: Hash, value: unknown, depth: number): number {
  hash.values(new RepeatedColumn(value), 0, 1, oneHash, depth);
  return oneHash[0];
}

function entryHashes(hash: Hash, dictionary: Dictionary): Int32Array {
  let hashes = hash.entries.get(dictionary);
  if (hashes === undefined) {
    hashes = new Int32Array(dictionary.size);
    hash.spans(dictionary.entries, 0, dictionary.size, hashes);
    hash.entries.set(dictionary, hashes);
  }
  return hashes;
}

function lookUp(hashes: Int32Array, codes: Int32Array, from: number, to: number, out: Int32Array): void {
  for (let row = from; row < to; row++) out[row - from] = hashes[codes[row]];
}

function hashTuples(hash: Hash, fields: readonly Column[], from: number, to: number, out: Int32Array, depth: number) {
  const count = to - from;
  const ofField = new Int32Array(count);
  out.fill(hash.tupleSeed(fields.length), 0, count);
  for (const field of fields) {
    hashColumn(hash, field, from, to, ofField, depth + 1);
    for (let i = 0; i < count; i++) out[i] = murmurStep(out[i], ofField[i]);
  }
  for (let i = 0; i < count; i++) out[i] = avalanche(out[i] ^ fields.length);
}

function hashNullables(hash: Hash, column: NullableColumn, from: number, to: number, out: Int32Array, depth: number) {
  const { states } = column;
  const rows = rowsWithValues(states, rowsBetween(from, to));
  if (rows.length === to - from) return hashColumn(hash, column.values, from, to, out, depth);
  if (rows.length > 0) hashColumn(hash, select(column.values, rows), 0, rows.length, out, depth);
  const [ofNull, ofUndefined] = [hashOfValue(hash, null, depth), hashOfValue(hash, undefined, depth)];
  // Backwards, so that no hash is overwritten before it has moved to its row.
  for (let row = to - 1, left = rows.length; row >= from; row--) {
    const state = states[row];
    if (state === RowState.value) out[row - from] = out[--left];
    else if (state === RowState.other) out[row - from] = hashOfValue(hash, column.at(row), depth);
    else out[row - from] = state === RowState.null ? ofNull : ofUndefined;
  }
}
