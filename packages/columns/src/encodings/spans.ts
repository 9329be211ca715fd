import { neverInlined } from '#base/compile.js';
import { type ByteWriter, grown } from './bytes.js';

/** Items are copied in pieces of this size, which may run as far past their end. */
export const SLACK_BYTES = 16;
/** For more than this, a native copy is worth its call. */
const MAX_LOOPED_BYTES = 256;
const CACHED_BYTES = 1 << 19;

/** Where each of a lane's values lies in a run of smaller items. */
export class Spans {
  length = 0;
  /** Keeps reads that only warm the cache from being optimized away. */
  touched = 0;
  offsets = new Int32Array(8);

  get end(): number {
    return this.offsets[this.length];
  }

  add(end: number): void {
    if (this.length + 1 === this.offsets.length) this.offsets = grown(this.offsets);
    this.offsets[++this.length] = end;
  }

  /** Makes room for `count` more values. */
  reserve(count: number): void {
    if (this.length + count >= this.offsets.length) this.offsets = grown(this.offsets, 2 * (this.length + count));
  }

  /** Adds values that are as long as the chosen spans. */
  addLengths(starts: Int32Array, ends: Int32Array, rows: Int32Array): void {
    this.reserve(rows.length);
    const { offsets, length } = this;
    let end = offsets[length];
    this.length += rows.length;
    for (let i = 0; i < rows.length; i++) offsets[length + i + 1] = end += ends[rows[i]] - starts[rows[i]];
  }

  /** Writes the offsets that the chosen rows have once they lie together, and gives their total length. */
  write(out: ByteWriter, rows: Int32Array): number {
    const at = out.reserve(rows.length + 1, 4);
    const { words } = out;
    const { offsets } = this;
    let end = 0;
    words[at] = 0;
    for (let i = 0; i < rows.length; i++) {
      end += offsets[rows[i] + 1] - offsets[rows[i]];
      words[at + i + 1] = end;
    }
    return end;
  }

  /** Writes the chosen rows' items, `total` of them, from `source`. It must have `SLACK_BYTES` to spare. */
  writeItems(out: ByteWriter, rows: Int32Array, total: number, source: Uint8Array, itemBytes: number): void {
    const { offsets } = this;
    const from = new DataView(source.buffer, source.byteOffset);
    let at = out.reserve(total * itemBytes + SLACK_BYTES, 1);
    out.position -= SLACK_BYTES;
    const to = new DataView(out.bytes.buffer);
    // Asks for every row's first and last bytes at once, so that the cache misses overlap.
    let touched = 0;
    if (source.length > CACHED_BYTES) {
      for (let i = 0; i < rows.length; i++)
        touched ^= source[offsets[rows[i]] * itemBytes] ^ source[offsets[rows[i] + 1] * itemBytes];
    }
    this.touched = touched;
    for (let i = 0; i < rows.length; i++) {
      const start = offsets[rows[i]] * itemBytes;
      while (i + 1 < rows.length && rows[i + 1] === rows[i] + 1) i++;
      const length = offsets[rows[i] + 1] * itemBytes - start;
      if (length > MAX_LOOPED_BYTES) out.bytes.set(source.subarray(start, start + length), at);
      else copyPieces(from, start, to, at, length);
      at += length;
    }
  }
}

/** Copies the chosen spans of `source` to `target`, one after the other. Both must have `SLACK_BYTES` to spare. */
export function copySpans(
  source: Uint8Array,
  starts: Int32Array,
  ends: Int32Array,
  rows: Int32Array,
  target: Uint8Array,
  first: number,
): void {
  const from = new DataView(source.buffer, source.byteOffset, source.length);
  const to = new DataView(target.buffer, target.byteOffset, target.length);
  for (let i = 0, at = first; i < rows.length; i++) {
    const start = starts[rows[i]];
    const length = ends[rows[i]] - start;
    if (length > MAX_LOOPED_BYTES) target.set(source.subarray(start, start + length), at);
    else copyPieces(from, start, to, at, length);
    at += length;
  }
}

/** A double moves eight bytes at once, and keeps them exactly unless it is NaN. The `| 0` spares V8 a check for overflow. */
function copyPieces(source: DataView, start: number, target: DataView, at: number, length: number): void {
  const end = (start + length) | 0;
  for (let from = start, to = at; from < end; from = (from + SLACK_BYTES) | 0, to = (to + SLACK_BYTES) | 0) {
    const first = source.getFloat64(from, true);
    const second = source.getFloat64((from + 8) | 0, true);
    target.setFloat64(to, first, true);
    target.setFloat64((to + 8) | 0, second, true);
    if (Number.isNaN(first) || Number.isNaN(second)) copyWords(source, from, target, to);
  }
}

const copyWords = neverInlined((source: DataView, from: number, target: DataView, to: number): void => {
  for (let i = 0; i < SLACK_BYTES; i += 4) target.setInt32(to + i, source.getInt32(from + i, true), true);
});
