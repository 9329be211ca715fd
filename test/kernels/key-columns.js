// Lists of keys of one kind, and the many columns that can hold each.
import fc from 'fast-check';
import { ArrayColumn, RepeatedColumn } from '../../dist/columns/src/batches/column.js';
import { tuplesOf } from '../../dist/columns/src/batches/nested.js';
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
import { keys as anyKeys, numbers } from '../properties/arbitraries.js';

const characters = fc.constantFrom(...'\0ab\x7f\x80é\u07ff\u0800排\ufeff\ufffd\uffff😀\u{10ffff}');
const SHARED_START = 'the same start of many keys';
const texts = fc.oneof(
  fc.string({ unit: characters }),
  fc.string({ maxLength: 40, size: 'max' }),
  fc
    .tuple(fc.nat(SHARED_START.length), fc.string({ unit: characters, maxLength: 2 }), fc.constantFrom('', ' and end'))
    .map(([length, middle, end]) => SHARED_START.slice(0, length) + middle + end),
);
const plainNumbers = numbers.map((value) => value + 0);
const scalars = [
  fc.integer({ min: -2, max: 300 }),
  fc.integer(),
  plainNumbers,
  texts,
  texts,
  fc.boolean(),
  fc.oneof(
    fc.date(),
    fc.integer({ min: -3, max: 3 }).map((time) => new Date(time)),
  ),
  fc.integer({ min: -3, max: 3 }).map(BigInt),
  fc.maxSafeInteger().map(BigInt),
];
const orMissing = (keys) => fc.oneof({ weight: 4, arbitrary: keys }, fc.constantFrom(null, undefined));

/** Kinds of keys, each an arbitrary. */
export const { kinds } = fc.letrec((tie) => ({
  kinds: fc
    .tuple(
      fc.oneof(
        { maxDepth: 2 },
        { weight: 2, arbitrary: fc.constantFrom(...scalars) },
        fc.array(tie('kinds'), { minLength: 2, maxLength: 3 }).map((fields) => fc.tuple(...fields)),
      ),
      fc.nat(2),
    )
    .map(([keys, draw]) => (draw === 0 ? orMissing(keys) : keys)),
}));

/** Gives whole numbers below its argument. */
export function drawsFrom(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.floor(((state >>> 0) / 2 ** 32) * bound);
  };
}

/** Lists in which a few keys of one kind repeat. */
export const keyLists = fc.tuple(kinds, fc.nat()).map(([kind, seed]) => {
  const draw = drawsFrom(seed);
  const pool = fc.sample(kind, { seed, numRuns: 1 + draw(60) });
  return Array.from({ length: 1 + draw(draw(4) === 0 ? 700 : 60) }, () => pool[draw(pool.length)]);
});

const oddKeys = fc.oneof(anyKeys, fc.constantFrom(-0, [-0, -0], [0, 0], '\ud800', `${'long '.repeat(9)}\udc00`));
export const listsWithOddKeys = fc
  .tuple(keyLists, fc.array(fc.tuple(fc.nat(), oddKeys), { maxLength: 3 }))
  .map(([list, odd]) => odd.reduce((keys, [at, key]) => keys.with(at % keys.length, key), list));

/** Node tells two invalid Dates apart. */
export const comparable = (key) =>
  key instanceof Date ? { time: key.getTime() } : Array.isArray(key) ? key.map(comparable) : key;

function numberColumn(values, draw) {
  const fits = values.every((value) => Object.is(value, value | 0)) && draw(4) > 0;
  return fits ? new Int32Column(Int32Array.from(values)) : new Float64Column(Float64Array.from(values));
}

function spanColumn(strings) {
  const [starts, ends] = [new Int32Array(strings.length), new Int32Array(strings.length)];
  let end = 0;
  const parts = strings.map((text, row) => {
    const gap = Buffer.alloc(row % 3, 0xf0 + (row % 7));
    starts[row] = end + gap.length;
    ends[row] = end = starts[row] + Buffer.byteLength(text);
    return [gap, Buffer.from(text)];
  });
  const bytes = Buffer.concat([...parts.flat(), Buffer.alloc(CHUNK_SLACK_BYTES, 0xff)]);
  return new Utf8Column(new Utf8Chunk(bytes, false), starts, ends);
}

function stringColumn(strings, draw) {
  const form = strings.every((text) => text.isWellFormed()) ? draw(3) : 0;
  if (form === 1) return spanColumn(strings);
  if (form === 2) {
    const distinct = [...new Set(strings)].reverse();
    const codes = Int32Array.from(strings, (text) => 1 + distinct.indexOf(text) + draw(2) * distinct.length);
    const entries = ['unused', ...distinct, ...distinct];
    return new DictionaryColumn(codes, new Dictionary(spanColumn(entries), entries.length));
  }
  const offsets = new Int32Array(strings.length + 1);
  for (const [row, text] of strings.entries()) offsets[row + 1] = offsets[row] + text.length;
  const units = Uint16Array.from(strings.join('').split(''), (unit) => unit.charCodeAt(0));
  return new StringColumn(offsets, units.some((unit) => unit > 0xff) ? units : Uint8Array.from(units));
}

function typeOf(key) {
  if (Array.isArray(key)) return key.length > 0 && Object.keys(key).length === key.length ? key.length : undefined;
  if (key instanceof Date) return Object.keys(key).length === 0 ? 'date' : undefined;
  if (typeof key === 'bigint') return Number.isSafeInteger(Number(key)) ? 'bigint' : undefined;
  return ['number', 'string', 'boolean'].find((type) => type === typeof key);
}

function typedColumn(keys, type, draw) {
  if (type === 'number') return numberColumn(keys, draw);
  if (type === 'string') return stringColumn(keys, draw);
  if (type === 'date') return new DateColumn(numberColumn(keys.map(Number), draw));
  if (type === 'bigint') return new BigIntColumn(numberColumn(keys.map(Number), draw));
  if (type === 'boolean') return new BooleanColumn(Uint8Array.from(keys, Number));
  const fields = Array.from({ length: type }, (_, field) => keys.map((key) => key[field]));
  return tuplesOf(fields.map((values) => columnOf(values, draw)));
}

/** A column of these keys, of classes that `draw` chooses. */
export function columnOf(keys, draw) {
  const typed = keys.filter((key) => typeOf(key) !== undefined);
  const form = draw(8);
  if (form > 3 && keys.every((key) => Object.is(key, keys[0]))) return new RepeatedColumn(keys[0]);
  if (form === 0 || typed.length === 0) return new ArrayColumn(keys);
  if (form === 1) {
    const rows = Int32Array.from(keys, (_, row) => keys.length - 1 - row);
    return new SelectedColumn(columnOf(keys.toReversed(), draw), rows);
  }
  const type = typeOf(typed[0]);
  const fitting = typed.filter((key) => typeOf(key) === type);
  if (fitting.length === keys.length && form > 2) return typedColumn(keys, type, draw);
  const states = Uint8Array.from(keys, (key) => {
    if (key === null || key === undefined) return RowState[String(key)];
    return typeOf(key) === type && draw(20) > 0 ? RowState.value : RowState.other;
  });
  const values = keys.map((key, row) => (states[row] === RowState.value ? key : fitting[draw(fitting.length)]));
  return new NullableColumn(typedColumn(values, type, draw), states, new ArrayColumn(keys));
}
