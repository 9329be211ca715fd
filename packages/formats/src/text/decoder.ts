// Turns bytes into text. What cannot be decoded becomes U+FFFD only if the user asks for that.
import { isAscii, isUtf8 } from 'node:buffer';
import { BoundedCache } from '#base/bounded-cache.js';
import type { InputFile } from '../io/input-file.js';
import type { ReadReport } from '../io/read-report.js';
import { decodeUtf8, TextChunk } from './chunk.js';
import { decoderOf } from './code-pages.js';
import { DAMAGE, isMostlyDamaged, isMostlyUtf8, markedUtf8, REPLACEMENT } from './damage.js';
import { NAME_THE_ENCODING, notText, OR_REPLACE } from './encoding.js';
import { decodeWindows1252, firstUtf8Sequence, isEvidentlyWestern, UNASSIGNED } from './windows-1252.js';

/** What happens to bytes that cannot be decoded: an error, U+FFFD, or the mark `DAMAGE`. */
export type InvalidBytes = 'fail' | 'replace' | 'mark';

/** An `unknown` encoding is read as UTF-8, up to the first byte that is not. */
type Guess = 'utf-8' | 'windows-1252' | 'unknown';

/** How much is looked at, from the first chunk that is not ASCII. */
const SAMPLE_BYTES = 128 * 1024;
const SAMPLE_LEAD_BYTES = 1024;

/** By file version. Without this, each split would search again for the first byte that is not ASCII. */
const guesses = new BoundedCache<string, Guess>(64);

/** Decodes whole lines of a file whose encoding keeps ASCII as it is. */
export class LineDecoder {
  readonly #file: InputFile;
  readonly #report: ReadReport;
  readonly #isGuessed: boolean;
  readonly #invalidBytes: InvalidBytes;
  #encoding: string | undefined;

  constructor(file: InputFile, encoding: string | undefined, invalidBytes: InvalidBytes, report: ReadReport) {
    this.#file = file;
    this.#report = report;
    this.#invalidBytes = invalidBytes;
    // ASCII with a damaged byte cannot be told from Windows-1252, and the user has said which to expect.
    this.#encoding = encoding ?? (invalidBytes === 'replace' ? 'utf-8' : undefined);
    this.#isGuessed = this.#encoding === undefined;
  }

  decode(bytes: Buffer, offset: number): string {
    // Latin-1 is a plain copy, and gives the same text for ASCII.
    if (isAscii(bytes)) return bytes.toString('latin1');
    return this.#decodeUnlessUtf8(bytes, offset) ?? decodeUtf8(bytes);
  }

  /** Takes bytes from `wholeLines`, and copies them only if they are in another encoding or damaged. */
  toUtf8(bytes: Buffer, offset: number): TextChunk {
    if (isAscii(bytes)) return new TextChunk(bytes, true);
    const text = this.#decodeUnlessUtf8(bytes, offset);
    if (text === undefined) return new TextChunk(bytes, false);
    const chunk = TextChunk.of(text);
    chunk.isDamaged = this.#invalidBytes === 'mark' && text.includes(DAMAGE);
    return chunk;
  }

  #decodeUnlessUtf8(bytes: Buffer, offset: number): string | undefined {
    const encoding = (this.#encoding ??= this.#guess());
    if (encoding === 'windows-1252') return this.#decodeWestern(bytes, offset);
    if (encoding !== 'utf-8' && encoding !== 'unknown') return this.#decodeSingleBytes(bytes, offset, encoding);
    if (isUtf8(bytes)) return undefined;
    if (this.#invalidBytes === 'replace') return bytes.toString();
    if (this.#invalidBytes === 'mark' && encoding === 'utf-8') return markedUtf8(bytes);
    const problem = 'is not valid UTF-8. The file is binary, damaged, or wholly or partly in another encoding';
    throw this.#badByte(bytes, firstInvalidByte(bytes), offset, problem);
  }

  #decodeWestern(bytes: Buffer, offset: number): string {
    const text = decodeWindows1252(bytes);
    if (!this.#isGuessed) return text;
    // UTF-8 is no damage: it shows that the guess may be wrong.
    let at = firstUtf8Sequence(bytes);
    if (at < 0 && this.#invalidBytes === 'mark') return text.replace(UNASSIGNED, DAMAGE);
    if (at < 0) at = text.search(UNASSIGNED);
    if (at < 0) return text;
    throw this.#badByte(bytes, at, offset, 'does not fit Windows-1252, in which the file begins. It mixes encodings');
  }

  /** These encodings have no U+FFFD of their own, and a character for each byte. */
  #decodeSingleBytes(bytes: Buffer, offset: number, encoding: string): string {
    const text = decoderOf(encoding, false)(bytes);
    const at = text.indexOf(REPLACEMENT);
    if (at < 0 || this.#invalidBytes === 'replace') return text;
    if (this.#invalidBytes === 'mark') return text.replaceAll(REPLACEMENT, DAMAGE);
    throw this.#badByte(bytes, at, offset, `is not valid ${encoding}. The file is damaged, or in another encoding`);
  }

  /** Depends on the file alone, so all its splits agree. */
  #guess(): Guess {
    const { version, path } = this.#file;
    const encoding = guesses.get(version, () => guessFrom(sampleOf(this.#file)));
    if (encoding === 'windows-1252') {
      const message = `read ${path} as Windows-1252, since it is not UTF-8. Confirm or correct that with the encoding option.`;
      this.#report.warn('GUESSED_ENCODING', message);
    }
    return encoding;
  }

  #badByte(bytes: Buffer, at: number, offset: number, problem: string): Error {
    const byte = `byte 0x${bytes.toString('hex', at, at + 1)} at byte offset ${offset + at}`;
    return notText(this.#file.path, `${byte} ${problem}. ${NAME_THE_ENCODING} ${OR_REPLACE}`);
  }
}

/** Starts just before the first byte that is not ASCII, since the guess looks at a byte's neighbours. */
function sampleOf(file: InputFile): Buffer {
  let sample = Buffer.alloc(0);
  for (const chunk of file.content()) {
    if (sample.length === 0 && isAscii(chunk)) continue;
    const start = sample.length > 0 ? 0 : Math.max(0, chunk.findIndex((byte) => byte > 0x7f) - SAMPLE_LEAD_BYTES);
    sample = Buffer.concat([sample, chunk.subarray(start)]);
    if (sample.length < SAMPLE_BYTES) continue;
    // The end of the sample must not cut a character of UTF-8.
    let end = SAMPLE_BYTES - 1;
    while (end > SAMPLE_BYTES - 4 && (sample[end] & 0xc0) === 0x80) end--;
    return sample.subarray(0, end);
  }
  return sample;
}

function guessFrom(sample: Buffer): Guess {
  if (isUtf8(sample)) return 'utf-8';
  const marked = markedUtf8(sample);
  if (isMostlyUtf8(marked)) return 'utf-8';
  if (isEvidentlyWestern(sample)) return 'windows-1252';
  return isMostlyDamaged(marked) ? 'unknown' : 'utf-8';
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
