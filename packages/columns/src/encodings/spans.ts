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
    for (let i = 0; i < rows.length; i++) offsets[length + i + 1] = end += ends[rows[i]] - starts[rows[i]];
    this.length += rows.length;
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

/** The `| 0` spares V8 a check for overflow. */
function copyPieces(source: DataView, start: number, target: DataView, at: number, length: number): void {
  const end = (start + length) | 0;
  for (let from = start, to = at; from < end; from = (from + SLACK_BYTES) | 0, to = (to + SLACK_BYTES) | 0) {
    const a = source.getInt32(from, true);
    const b = source.getInt32((from + 4) | 0, true);
    const c = source.getInt32((from + 8) | 0, true);
    const d = source.getInt32((from + 12) | 0, true);
    target.setInt32(to, a, true);
    target.setInt32((to + 4) | 0, b, true);
    target.setInt32((to + 8) | 0, c, true);
    target.setInt32((to + 12) | 0, d, true);
  }
}
