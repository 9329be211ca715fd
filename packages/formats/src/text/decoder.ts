// Turns bytes into text. What cannot be decoded becomes U+FFFD only if the user asks for that.
import { isAscii, isUtf8 } from 'node:buffer';
import { BoundedCache } from '#base/bounded-cache.js';
import type { InputFile } from '../io/input-file.js';
import type { ReadReport } from '../io/read-report.js';
import { decodeUtf8, TextChunk } from './chunk.js';
import { decoderOf } from './code-pages.js';
import { DAMAGE, isMostlyDamaged, isMostlyUtf8, markedUtf8, REPLACEMENT } from './damage.js';
import { NAME_THE_ENCODING, notText, OR_REPLACE } from './encoding.js';
import { linesBefore } from './lines.js';
import { decodeWindows1252, firstUtf8Sequence, isEvidentlyWestern, UNASSIGNED } from './windows-1252.js';

/** What happens to bytes that cannot be decoded: an error, U+FFFD, or the mark `DAMAGE`. */
export type InvalidBytes = 'fail' | 'replace' | 'mark';

/** An `unknown` encoding is read as UTF-8, up to the first byte that is not. */
type Guess = 'utf-8' | 'windows-1252' | 'unknown';

interface BadByte {
  readonly at: number;
  readonly problem: string;
}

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
    const text = this.#decodeUnlessUtf8(bytes);
    if (typeof text === 'object') throw this.#errorFor(text, bytes, offset);
    return text ?? decodeUtf8(bytes);
  }

  /**
   * Takes bytes from `wholeLines`, and copies them only if they are in another encoding or damaged. The lines before
   * an error or a warning are given first, so that the size of the chunks cannot be told.
   */
  *chunksOf(bytes: Buffer, offset: number): Generator<TextChunk> {
    if (isAscii(bytes)) return yield new TextChunk(bytes, true);
    if (this.#encoding === undefined && this.#guess() === 'windows-1252') {
      const ascii = linesBefore(bytes, firstWideByte(bytes));
      if (ascii.length > 0) {
        yield new TextChunk(ascii, true);
        return yield* this.chunksOf(bytes.subarray(ascii.length), offset + ascii.length);
      }
    }
    const text = this.#decodeUnlessUtf8(bytes);
    if (text === undefined) return yield new TextChunk(bytes, false);
    if (typeof text === 'object') {
      const before = linesBefore(bytes, text.at);
      if (before.length > 0) yield* this.chunksOf(before, offset);
      throw this.#errorFor(text, bytes, offset);
    }
    const chunk = TextChunk.of(text);
    chunk.isDamaged = this.#invalidBytes === 'mark' && text.includes(DAMAGE);
    yield chunk;
  }

  #decodeUnlessUtf8(bytes: Buffer): string | BadByte | undefined {
    const encoding = (this.#encoding ??= this.#adoptGuess());
    if (encoding === 'windows-1252') return this.#decodeWestern(bytes);
    if (encoding !== 'utf-8' && encoding !== 'unknown') return this.#decodeSingleBytes(bytes, encoding);
    if (isUtf8(bytes)) return undefined;
    if (this.#invalidBytes === 'replace') return bytes.toString();
    if (this.#invalidBytes === 'mark' && encoding === 'utf-8') return markedUtf8(bytes);
    const problem = 'is not valid UTF-8. The file is binary, damaged, or wholly or partly in another encoding';
    return { at: firstInvalidByte(bytes), problem };
  }

  #decodeWestern(bytes: Buffer): string | BadByte {
    const text = decodeWindows1252(bytes);
    if (!this.#isGuessed) return text;
    // UTF-8 is no damage: it shows that the guess may be wrong.
    let at = firstUtf8Sequence(bytes);
    if (at < 0 && this.#invalidBytes === 'mark') return text.replace(UNASSIGNED, DAMAGE);
    if (at < 0) at = text.search(UNASSIGNED);
    return at < 0 ? text : { at, problem: 'does not fit Windows-1252, in which the file begins. It mixes encodings' };
  }

  /** These encodings have no U+FFFD of their own, and a character for each byte. */
  #decodeSingleBytes(bytes: Buffer, encoding: string): string | BadByte {
    const text = decoderOf(encoding, false)(bytes);
    const at = text.indexOf(REPLACEMENT);
    if (at < 0 || this.#invalidBytes === 'replace') return text;
    if (this.#invalidBytes === 'mark') return text.replaceAll(REPLACEMENT, DAMAGE);
    return { at, problem: `is not valid ${encoding}. The file is damaged, or in another encoding` };
  }

  /** Depends on the file alone, so all its splits agree. */
  #guess(): Guess {
    return guesses.get(this.#file.version, () => guessFrom(sampleOf(this.#file)));
  }

  #adoptGuess(): Guess {
    const encoding = this.#guess();
    if (encoding === 'windows-1252') {
      const message = `read ${this.#file.path} as Windows-1252, since it is not UTF-8. Confirm or correct that with the encoding option.`;
      this.#report.warn('GUESSED_ENCODING', message);
    }
    return encoding;
  }

  #errorFor({ at, problem }: BadByte, bytes: Buffer, offset: number): Error {
    const byte = `byte 0x${bytes.toString('hex', at, at + 1)} at byte offset ${offset + at}`;
    return notText(this.#file.path, `${byte} ${problem}. ${NAME_THE_ENCODING} ${OR_REPLACE}`);
  }
}

const firstWideByte = (bytes: Buffer): number => bytes.findIndex((byte) => byte > 0x7f);

/** Starts just before the first byte that is not ASCII, since the guess looks at a byte's neighbours. */
function sampleOf(file: InputFile): Buffer {
  let sample = Buffer.alloc(0);
  for (const chunk of file.content()) {
    if (sample.length === 0 && isAscii(chunk)) continue;
    const start = sample.length > 0 ? 0 : Math.max(0, firstWideByte(chunk) - SAMPLE_LEAD_BYTES);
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
