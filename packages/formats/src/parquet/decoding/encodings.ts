// Decodes the values of a page, a batch at a time.
import type { Encoding, SchemaElement } from 'hyparquet';
import type * as Alp from 'hyparquet/src/alp.js';
import { load } from '#base/lazy.js';
import type { Pool } from '#columns/batches/pool.js';
import { CHUNK_SLACK_BYTES } from '#columns/batches/utf8.js';
import { Cursor, pastTheEnd } from './cursor.js';
import { DeltaDecoder } from './delta.js';
import { HybridDecoder } from './hybrid.js';
import { Stored, VARIABLE, widthOf } from './stored.js';

/** Gives the next values. They lie in the page or in the pool. Only zeros lie between their spans. */
export type Decode = (count: number, pool: Pool) => Stored;

/** `total` is the number of values that the page holds. */
export function decoderFor(encoding: Encoding, cursor: Cursor, element: SchemaElement, total: number): Decode {
  const { type } = element;
  const width = widthOf(element);
  if (type === 'BOOLEAN') {
    if (encoding === 'PLAIN') return plainBooleans(cursor, total);
    if (encoding === 'RLE') return hybridBooleans(cursor);
  } else if (encoding === 'PLAIN') {
    return width === VARIABLE ? (count, pool) => plainSpans(cursor, count, pool) : plainFixed(cursor, width);
  }
  if (encoding === 'DELTA_BINARY_PACKED' && (type === 'INT32' || type === 'INT64')) return deltas(cursor, width);
  if (encoding === 'DELTA_LENGTH_BYTE_ARRAY' && width === VARIABLE) return deltaLengths(cursor);
  if (encoding === 'DELTA_BYTE_ARRAY' && type?.endsWith('BYTE_ARRAY')) return deltaPrefixes(cursor, width);
  if (encoding === 'BYTE_STREAM_SPLIT' && width !== VARIABLE) return byteStreams(cursor, width, total);
  if (encoding === 'ALP' && (type === 'FLOAT' || type === 'DOUBLE')) return plainFixed(alp(cursor, type, total), width);
  throw new Error(`parquet unsupported encoding: ${encoding}`);
}

function plainFixed(cursor: Cursor, width: number): Decode {
  return (count) => new Stored(count, width, cursor.padded(count * width));
}

/** Each value follows its length, which is cleared so that all of the bytes can be checked as text at once. */
function plainSpans(cursor: Cursor, count: number, pool: Pool): Stored {
  const { view, at: first } = cursor;
  const room = cursor.end - first;
  if (4 * count > room) throw pastTheEnd();
  const starts = pool.integers(count);
  const ends = pool.integers(count);
  let at = 0;
  for (let i = 0; i < count; i++) {
    const length = view.getInt32(first + at, true);
    if (length < 0 || length > room - at - 4) throw pastTheEnd();
    view.setInt32(first + at, 0);
    starts[i] = at + 4;
    at += 4 + length;
    ends[i] = at;
  }
  return new Stored(count, VARIABLE, cursor.padded(at), starts, ends);
}

function plainBooleans(cursor: Cursor, total: number): Decode {
  const bits = cursor.padded(Math.ceil(total / 8));
  let next = 0;
  return (count, pool) => {
    const bytes = pool.padded(count);
    for (let i = 0, bit = next; i < count; i++, bit++) bytes[i] = (bits[bit >> 3] >> (bit & 7)) & 1;
    next += count;
    return new Stored(count, 1, bytes);
  };
}

function hybridBooleans(cursor: Cursor): Decode {
  const decoder = new HybridDecoder(cursor.sized(), 1, 2);
  return (count, pool) => {
    const values = pool.integers(count);
    const bytes = pool.padded(count);
    decoder.read(values);
    bytes.set(values);
    return new Stored(count, 1, bytes);
  };
}

function deltas(cursor: Cursor, width: number): Decode {
  const decoder = new DeltaDecoder(cursor);
  return (count, pool) => {
    const bytes = pool.padded(count * width);
    decoder.read(new Int32Array(bytes.buffer, bytes.byteOffset, (count * width) / 4), width / 4);
    return new Stored(count, width, bytes);
  };
}

/** Makes lengths into the offsets at which their values end. The first of `offsets` is for the start. */
function accumulate(offsets: Int32Array): number {
  let sum = 0;
  offsets[0] = 0;
  for (let i = 1; i < offsets.length; i++) {
    sum += offsets[i];
    if (offsets[i] < 0 || sum >= 2 ** 31) throw pastTheEnd();
    offsets[i] = sum;
  }
  return sum;
}

function deltaLengths(cursor: Cursor): Decode {
  const lengths = DeltaDecoder.passedOver(cursor);
  return (count, pool) => {
    const offsets = pool.integers(count + 1);
    const ends = offsets.subarray(1);
    lengths.read(ends, 1);
    return new Stored(count, VARIABLE, cursor.padded(accumulate(offsets)), offsets.subarray(0, count), ends);
  };
}

/** Each value is a prefix of the one before, and a suffix of its own. */
function deltaPrefixes(cursor: Cursor, width: number): Decode {
  const prefixLengths = DeltaDecoder.passedOver(cursor);
  const readSuffixes = deltaLengths(cursor);
  let last: Buffer = Buffer.alloc(0);
  return (count, pool) => {
    const prefixes = pool.integers(count);
    prefixLengths.read(prefixes, 1);
    const suffixes = readSuffixes(count, pool);
    const offsets = pool.integers(count + 1);
    for (let i = 0, before = last.length; i < count; i++) {
      if (prefixes[i] < 0 || prefixes[i] > before) throw new Error('a prefix is longer than the value before it');
      before = prefixes[i] + suffixes.ends[i] - suffixes.starts[i];
      if (width !== VARIABLE && before !== width) throw new Error('a value has the wrong length');
      offsets[i + 1] = before;
    }
    const bytes = pool.padded(accumulate(offsets));
    const stored = new Stored(count, width, bytes, offsets.subarray(0, count), offsets.subarray(1));
    last.copy(bytes, 0, 0, prefixes[0]);
    for (let i = 0; i < count; i++) {
      if (i > 0) copyWords(stored.view, offsets[i - 1], stored.view, offsets[i], prefixes[i]);
      const from = suffixes.starts[i];
      copyWords(suffixes.view, from, stored.view, offsets[i] + prefixes[i], suffixes.ends[i] - from);
    }
    last = Buffer.from(stored.bytesAt(count - 1));
    return stored;
  };
}

/** Copies up to three bytes too many, which the next copy overwrites. */
function copyWords(source: DataView, from: number, target: DataView, to: number, length: number): void {
  for (let i = 0; i < length; i += 4) target.setInt32(to + i, source.getInt32(from + i, true), true);
}

/** The first bytes of all values come first, then their second bytes, and so on. */
function byteStreams(cursor: Cursor, width: number, total: number): Decode {
  if (cursor.end - cursor.at !== total * width) throw new Error('its byte streams have the wrong length');
  const streams = cursor.padded(total * width);
  let next = 0;
  return (count, pool) => {
    const bytes = pool.padded(count * width);
    for (let byte = 0; byte < width; byte++) interleave(streams, byte * total + next, count, bytes, byte, width);
    next += count;
    return new Stored(count, width, bytes);
  };
}

function interleave(source: Buffer, from: number, count: number, target: Buffer, to: number, step: number): void {
  for (let i = 0; i < count; i++) target[to + i * step] = source[from + i];
}

/** The library decodes this rare encoding, a page at a time. */
function alp({ bytes, at, end }: Cursor, type: 'FLOAT' | 'DOUBLE', total: number): Cursor {
  const view = new DataView(bytes.buffer, bytes.byteOffset + at, end - at);
  const decoded = (load('hyparquet/src/alp.js') as typeof Alp).alpDecode({ view, offset: 0 }, total, type);
  const { buffer } = (type === 'FLOAT' ? Float32Array : Float64Array).from(decoded as ArrayLike<number>);
  return new Cursor(Buffer.concat([new Uint8Array(buffer), Buffer.alloc(CHUNK_SLACK_BYTES)]));
}
