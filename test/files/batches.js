// Holds given values in any of the classes of column that can hold them, and writes rows or batches into memory.
import { ArrayColumn, RepeatedColumn } from '../../dist/columns/src/batches/column.js';
import { RecordColumn, tuplesOf } from '../../dist/columns/src/batches/nested.js';
import {
  BigIntColumn,
  BooleanColumn,
  DateColumn,
  Float64Column,
  Int32Column,
} from '../../dist/columns/src/batches/numbers.js';
import {
  CHUNK_SLACK_BYTES,
  Dictionary,
  DictionaryColumn,
  Utf8Chunk,
  Utf8Column,
} from '../../dist/columns/src/batches/utf8.js';
import { NullableColumn, RowState, SelectedColumn } from '../../dist/columns/src/batches/views.js';
import { StringColumn } from '../../dist/columns/src/encodings/strings.js';
import { SavedRows } from '../../dist/executor/src/task/saved-rows.js';
import { writerFor } from '../../dist/formats/src/catalog/formats.js';
import { PartFile } from '../../dist/formats/src/io/part-file.js';

function offsetsOf(pieces) {
  let end = 0;
  return Int32Array.from([0, ...pieces.map(({ length }) => (end += length))]);
}

function utf8Column(strings) {
  const pieces = strings.map((text) => Buffer.from(text));
  const offsets = offsetsOf(pieces);
  const chunk = new Utf8Chunk(Buffer.concat([...pieces, Buffer.alloc(CHUNK_SLACK_BYTES, '"')]), false);
  return new Utf8Column(chunk, offsets, offsets.subarray(1));
}

function stringColumn(strings, pick) {
  const distinct = [...new Set(strings)];
  const codes = Int32Array.from(strings, (text) => distinct.indexOf(text));
  const units = () => Uint16Array.from(strings.join('').split(''), (unit) => unit.charCodeAt(0));
  const choice = strings.every((text) => text.isWellFormed()) ? pick(3) : 0;
  if (choice === 0) return new StringColumn(offsetsOf(strings), units());
  if (choice === 1) return utf8Column(strings);
  return new DictionaryColumn(codes, new Dictionary(utf8Column(distinct), distinct.length));
}

const numberColumn = (numbers) =>
  numbers.every((n) => Object.is(n | 0, n))
    ? new Int32Column(Int32Array.from(numbers))
    : new Float64Column(Float64Array.from(numbers));

function typedColumn(values, pick) {
  const [first] = values;
  const all = (test) => values.every(test);
  const fields = () => Object.keys(first).map((key) => values.map((value) => value[key]));
  const sameKeys = (value) => JSON.stringify(Object.keys(value)) === JSON.stringify(Object.keys(first));
  if (all((value) => typeof value === 'string')) return stringColumn(values, pick);
  if (all((value) => typeof value === 'number')) return numberColumn(values);
  if (all((value) => typeof value === 'boolean')) return new BooleanColumn(Uint8Array.from(values));
  if (all((value) => value instanceof Date)) return new DateColumn(numberColumn(values.map(Number)));
  if (all((value) => typeof value === 'bigint' && Number.isSafeInteger(Number(value)))) {
    return new BigIntColumn(numberColumn(values.map(Number)));
  }
  const columns = () => fields().map((field) => columnOf(field, pick));
  if (all((value) => Array.isArray(value) && sameKeys(value))) return tuplesOf(columns());
  if (!all((value) => value.constructor === Object && sameKeys(value))) return new ArrayColumn(values);
  // An object moves a name that is an integer to the front.
  const entries = columns().map((column, i) => [Object.keys(first)[i], column]);
  if (/^\d+$/.test(entries[0]?.[0]) && !/^\d+$/.test(entries[1]?.[0])) entries.push(entries.shift());
  return new RecordColumn(
    entries.map(([name]) => name),
    entries.map(([, column]) => column),
  );
}

/** `pick(n)` gives a number below `n`. */
export function columnOf(values, pick) {
  const choice = pick(10);
  const present = values.find((value) => value !== null && value !== undefined);
  if (choice === 0 || present === undefined) return new ArrayColumn(values);
  if (choice === 1 && values.every((value) => Object.is(value, present))) return new RepeatedColumn(present);
  if (choice === 2) {
    const positions = Int32Array.from(values, (_, i) => values.length - 1 - i);
    return new SelectedColumn(columnOf(values.toReversed(), pick), positions);
  }
  const states = Uint8Array.from(values, (value) => (value === null ? 1 : value === undefined ? 2 : 0));
  if (!states.some(Boolean) && choice !== 3) return typedColumn(values, pick);
  if (choice === 3) states[pick(values.length)] = RowState.other;
  const filled = values.map((value, i) => (states[i] === RowState.value ? value : present));
  return new NullableColumn(columnOf(filled, pick), states, new ArrayColumn(values));
}

/** Gives the bytes and the report, or the error. `feed` gets the sink. `onBatch` hears of each batch that was taken whole. */
export async function written(format, feed, onBatch = () => {}) {
  const pieces = [];
  const part = new PartFile({ write: (bytes) => pieces.push(Buffer.from(bytes)) }, false);
  try {
    const writer = (await writerFor(format))(part);
    const { tryWriteBatch } = writer;
    writer.tryWriteBatch = (batch) => {
      const isTaken = tryWriteBatch.call(writer, batch);
      if (isTaken) onBatch();
      return isTaken;
    };
    const sink = new SavedRows(writer);
    feed(sink);
    const { warnings = [], inference } = writer.finish();
    part.end();
    return { bytes: Buffer.concat(pieces).toString('latin1'), rows: sink.rows, warnings, columns: inference?.columns };
  } catch (error) {
    if (error.code !== 'CANNOT_WRITE') throw error;
    return { error: error.message };
  }
}
