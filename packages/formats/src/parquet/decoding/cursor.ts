import { CHUNK_SLACK_BYTES } from '#columns/batches/utf8.js';
import { viewOf } from '../../compression/copies.js';

export const pastTheEnd = (): Error => new Error('a page ends before its values do');

/** A position in a part of a page. At least `CHUNK_SLACK_BYTES` can be read beyond its end. */
export class Cursor {
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly end: number;
  at: number;

  constructor(padded: Buffer, at = 0, end = padded.length - CHUNK_SLACK_BYTES) {
    this.bytes = padded;
    this.view = viewOf(padded);
    this.at = at;
    this.end = end;
  }

  /** Moves on, and gives the position before. */
  skip(length: number): number {
    const { at } = this;
    if (!(length >= 0 && length <= this.end - at)) throw pastTheEnd();
    this.at = at + length;
    return at;
  }

  byte(): number {
    return this.bytes[this.skip(1)];
  }

  /** An unsigned number of up to 32 bits, seven to a byte. */
  varint(): number {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value >>> 0;
    }
    throw new Error('a number in a page is too long');
  }

  /** The next bytes, with slack after them. */
  padded(length: number): Buffer {
    const at = this.skip(length);
    return this.bytes.subarray(at, at + length + CHUNK_SLACK_BYTES);
  }

  /** The next part, which follows its length. */
  sized(): Cursor {
    return this.part(this.view.getUint32(this.skip(4), true));
  }

  part(length: number): Cursor {
    return new Cursor(this.bytes, this.skip(length), this.at);
  }

  copy(): Cursor {
    return new Cursor(this.bytes, this.at, this.end);
  }
}

/** The 32 bits from bit `shift` of the byte at `at` on. */
export function wordAt(view: DataView, at: number, shift: number): number {
  return (view.getInt32(at, true) >>> shift) | ((view.getUint8(at + 4) << 24) << (8 - shift));
}

export const maskOf = (bits: number): number => (bits >= 32 ? -1 : ~(-1 << bits));
