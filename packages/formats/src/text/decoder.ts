// Turns bytes into text. What cannot be decoded is an error, never U+FFFD.
import { isAscii, isUtf8 } from 'node:buffer';
import { BoundedCache } from '#base/bounded-cache.js';
import type { InputFile } from '../io/input-file.js';
import type { ReadReport } from '../io/read-report.js';
import { decodeUtf8, TextChunk } from './chunk.js';
import { notText } from './encoding.js';
import { decodeWindows1252, firstForeignByte, isEvidentlyWestern } from './windows-1252.js';

/** How much is looked at, from the first chunk that is not ASCII. */
const SAMPLE_BYTES = 128 * 1024;

const NAME_THE_ENCODING =
  "Name its encoding, as in { encoding: 'windows-1252' }, 'windows-1250', 'windows-1251', 'gbk' or 'shift_jis'.";

/** By file version. Without this, each split would search again for the first byte that is not ASCII. */
const guesses = new BoundedCache<string, string>(64);

/** Decodes whole lines of a file whose encoding keeps ASCII as it is. */
export class LineDecoder {
  readonly #file: InputFile;
  readonly #report: ReadReport;
  readonly #isGuessed: boolean;
  #encoding: string | undefined;

  constructor(file: InputFile, encoding: string | undefined, report: ReadReport) {
    this.#file = file;
    this.#report = report;
    this.#encoding = encoding;
    this.#isGuessed = encoding === undefined;
  }

  decode(bytes: Buffer, offset: number): string {
    // Latin-1 is a plain copy, and gives the same text for ASCII.
    if (isAscii(bytes)) return bytes.toString('latin1');
    return this.#decodeUnlessUtf8(bytes, offset) ?? decodeUtf8(bytes);
  }

  /** Takes bytes from `wholeLines`, and copies them only if they are in another encoding. */
  toUtf8(bytes: Buffer, offset: number): TextChunk {
    if (isAscii(bytes)) return new TextChunk(bytes, true);
    const text = this.#decodeUnlessUtf8(bytes, offset);
    return text === undefined ? new TextChunk(bytes, false) : TextChunk.of(text);
  }

  #decodeUnlessUtf8(bytes: Buffer, offset: number): string | undefined {
    this.#encoding ??= this.#guess();
    if (this.#encoding === 'utf-8') {
      if (isUtf8(bytes)) return undefined;
      const problem = 'is not valid UTF-8. The file is binary, damaged, or wholly or partly in another encoding';
      throw this.#badByte(bytes, firstInvalidByte(bytes), offset, problem);
    }
    if (this.#encoding === 'windows-1252') {
      const at = this.#isGuessed ? firstForeignByte(bytes) : -1;
      if (at < 0) return decodeWindows1252(bytes);
      throw this.#badByte(bytes, at, offset, 'does not fit Windows-1252, in which the file begins. It mixes encodings');
    }
    return strictDecoder(this.#encoding, this.#file.path)(bytes);
  }

  /** Depends on the file alone, so all its splits agree. */
  #guess(): string {
    const { version, path } = this.#file;
    const encoding = guesses.get(version, () => guessFrom(sampleOf(this.#file)));
    if (encoding !== 'utf-8') {
      const message = `read ${path} as Windows-1252, since it is not UTF-8. Confirm or correct that with the encoding option.`;
      this.#report.warn('GUESSED_ENCODING', message);
    }
    return encoding;
  }

  #badByte(bytes: Buffer, at: number, offset: number, problem: string): Error {
    const byte = `byte 0x${bytes.toString('hex', at, at + 1)} at byte offset ${offset + at}`;
    return notText(this.#file.path, `${byte} ${problem}. ${NAME_THE_ENCODING}`);
  }
}

/** Gives UTF-8 for an encoding in which line ends cannot be found byte by byte. */
export function* transcoded(chunks: Iterable<Buffer>, encoding: string, path: string): Generator<Buffer> {
  const decode = strictDecoder(encoding, path);
  for (const chunk of chunks) yield Buffer.from(decode(chunk));
  yield Buffer.from(decode(undefined));
}

/** Its function takes the next bytes, or `undefined` at the end. */
function strictDecoder(encoding: string, path: string): (bytes: Buffer | undefined) => string {
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (bytes) => {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch {
      throw notText(path, `it is not valid ${encoding}: it is cut off, or in another encoding. ${NAME_THE_ENCODING}`);
    }
  };
}

function sampleOf(file: InputFile): Buffer {
  let sample = Buffer.alloc(0);
  for (const chunk of file.content()) {
    if (sample.length > 0 || !isAscii(chunk)) sample = Buffer.concat([sample, chunk]);
    if (sample.length < SAMPLE_BYTES) continue;
    // The end of the sample must not cut a character of UTF-8.
    let end = sample.length - 1;
    while (end > sample.length - 4 && (sample[end] & 0xc0) === 0x80) end--;
    return sample.subarray(0, end);
  }
  return sample;
}

function guessFrom(sample: Buffer): string {
  return !isUtf8(sample) && isEvidentlyWestern(sample) ? 'windows-1252' : 'utf-8';
}

/** Decoding and encoding again changes nothing before the first invalid sequence. */
function firstInvalidByte(bytes: Buffer): number {
  const repaired = Buffer.from(bytes.toString('utf8'));
  let at = 0;
  while (bytes[at] === repaired[at]) at++;
  // The sequence may begin like the replacement character does: step back to that character's first byte.
  while ((repaired[at] & 0xc0) === 0x80) at--;
  return at;
}
