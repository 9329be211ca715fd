// Gives strings with escapes a form as UTF-8, so that they need not be parsed one by one.
import { isAscii } from 'node:buffer';
import { CHUNK_SLACK_BYTES, Utf8Chunk } from '#columns/batches/utf8.js';
import { appendSpan } from '#columns/bytes/append-strings.js';
import { ByteBuffer } from '#columns/bytes/byte-buffer.js';

const BACKSLASH = 0x5c;
/** What the byte after a backslash stands for. */
const ESCAPED = Uint8Array.from({ length: 0x80 }, (_, byte) =>
  ('\b\f\n\r\t'['bfnrt'.indexOf(String.fromCharCode(byte))] ?? String.fromCharCode(byte)).charCodeAt(0),
);

const hexDigit = (byte: number): number => (byte & 0xf) + (byte > 0x39 ? 9 : 0);

/** The code unit of a `\u` escape. */
function unitAt(bytes: Uint8Array, at: number): number {
  let unit = 0;
  for (let i = 2; i < 6; i++) unit = (unit << 4) | hexDigit(bytes[at + i]);
  return unit;
}

/** Gives the position after the character. */
function writeCharacter(bytes: Uint8Array, from: number, code: number): number {
  let at = from;
  const following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  bytes[at++] = following === 0 ? code : (0xff80 >> following) | (code >> (6 * following));
  for (let shift = 6 * following - 6; shift >= 0; shift -= 6) bytes[at++] = 0x80 | ((code >> shift) & 0x3f);
  return at;
}

/** The strings of one field in one batch. */
export class UnescapedText extends ByteBuffer {
  /** Code is compiled for each layout, so this changes only once. */
  #isAscii = true;

  addPlain(source: Utf8Chunk, start: number, end: number): void {
    appendSpan(this, source, start, end);
  }

  /** The escapes must be valid. It adds nothing and gives false for a lone surrogate, which UTF-8 cannot hold. */
  tryAddEscaped({ bytes: source }: Utf8Chunk, start: number, end: number): boolean {
    // No escape is shorter than what it stands for.
    let to = this.reserve(end - start);
    const { bytes } = this;
    for (let at = start; at < end; ) {
      if (source[at] !== BACKSLASH) bytes[to++] = source[at++];
      else if (source[at + 1] !== 0x75) {
        bytes[to++] = ESCAPED[source[at + 1]];
        at += 2;
      } else {
        let code = unitAt(source, at);
        at += 6;
        if ((code & 0xf800) === 0xd800) {
          const low = at < end && source[at] === BACKSLASH && source[at + 1] === 0x75 ? unitAt(source, at) : 0;
          if (code >= 0xdc00 || (low & 0xfc00) !== 0xdc00) return false;
          code = 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff);
          at += 6;
        }
        to = writeCharacter(bytes, to, code);
      }
    }
    this.length = to;
    return true;
  }

  /** It is valid until the next change. */
  toChunk(): Utf8Chunk {
    this.#isAscii &&= isAscii(this.content);
    return new Utf8Chunk(this.bytes.subarray(0, this.length + CHUNK_SLACK_BYTES), this.#isAscii);
  }
}
