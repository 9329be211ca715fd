import { KindlingError } from '#base/errors.js';
import type { TextSettings } from '#core/plan/file-formats.js';
import type { FileSplit } from '#core/plan/ops.js';
import { CHUNK_BYTES, type Fill, type InputFile, SCANNED_CHUNK_BYTES } from '../io/input-file.js';
import type { ReadReport } from '../io/read-report.js';
import type { TextChunk } from './chunk.js';
import { transcoded } from './code-pages.js';
import { type InvalidBytes, LineDecoder } from './decoder.js';
import { keepsAscii, refuseIfNotText, signatureOf } from './encoding.js';
import { type ChunkSizes, CR, fillFrom, LF, splitLines, wholeLines } from './lines.js';

/** Enough to find the end of most lines in one read. */
const PROBE_BYTES = 4096;
/** Lines before this offset are counted even for a row that is only skipped. */
const CHEAP_COUNT_BYTES = 4 << 20;

/** The stretch between two line starts. */
export interface LineRange {
  readonly from: number;
  readonly to: number;
}

/** Makes lines of text that has none, by changing ASCII bytes in place. */
export interface LineMaker {
  fillFrom(fill: Fill): Fill;
  tooLong(): Error;
}

export interface ChunkTaker {
  /** Whether it leaves the rows in the chunk's bytes for now, and does not build them all at once. */
  readonly scans: boolean;
}

/** A file as text, in chunks of whole lines. One that is compressed or in a wide encoding is read only as a whole. */
export class TextInput {
  readonly file: InputFile;
  readonly isSplittable: boolean;
  /** Where the first line starts: after a byte-order mark. */
  readonly firstByte: number;
  readonly #maxLineBytes: number;
  /** The encoding, if it must become UTF-8 before lines can be found. */
  readonly #wideEncoding: string | undefined;
  readonly #invalidBytes: InvalidBytes;
  readonly #decoder: LineDecoder;
  readonly #report: ReadReport;

  constructor(file: InputFile, settings: TextSettings & { readonly skipsBadRows?: boolean }, report: ReadReport) {
    // Every split looks at the file's beginning, so that the error is the same whichever task fails first.
    const head = file.contentHead();
    refuseIfNotText(head, file.path);
    const { encoding, markLength } = signatureOf(head, settings.encoding);
    this.file = file;
    this.#report = report;
    this.#maxLineBytes = settings.maxLineBytes;
    this.#wideEncoding = keepsAscii(encoding) ? undefined : encoding;
    this.#invalidBytes = settings.replacesInvalidBytes ? 'replace' : settings.skipsBadRows ? 'mark' : 'fail';
    this.#decoder = new LineDecoder(file, this.#wideEncoding ? 'utf-8' : encoding, this.#invalidBytes, report);
    this.isSplittable = file.codec === undefined && this.#wideEncoding === undefined;
    // A wide encoding's mark is dropped by its decoder.
    this.firstByte = this.#wideEncoding ? 0 : markLength;
  }

  /** The lines that a split owns. Neighbours ask the same about their boundary, so none is lost or read twice. */
  rangeOf({ start, end }: FileSplit): LineRange | undefined {
    if (!this.isSplittable) return start === 0 ? { from: this.firstByte, to: Infinity } : undefined;
    const from = start === 0 ? this.firstByte : this.lineStartAfter(start, end);
    if (start > 0 && from > end) return undefined;
    return { from, to: end === Infinity ? end : this.lineStartAfter(end) };
  }

  all(): Generator<string> {
    return this.read({ from: this.firstByte, to: Infinity });
  }

  *read(range: LineRange): Generator<string> {
    let offset = range.from;
    for (const bytes of this.bytes(range)) {
      yield this.#decoder.decode(bytes, offset);
      offset += bytes.length;
    }
  }

  /** The same chunks as UTF-8. Each is valid until the next is asked for, and no other reader shares its memory. */
  *chunks(range: LineRange, reader: ChunkTaker, maker?: LineMaker): Generator<TextChunk> {
    const sizes = this.#usualSizes();
    let offset = range.from;
    for (const bytes of this.bytes(range, maker, sizes)) {
      if (this.isSplittable) this.#report.bytesRead += bytes.length;
      yield* this.#decoder.chunksOf(bytes, offset);
      offset += bytes.length;
      sizes.chunkBytes = reader.scans ? SCANNED_CHUNK_BYTES : CHUNK_BYTES;
    }
  }

  #usualSizes(): { chunkBytes: number; maxLineBytes: number } {
    return { chunkBytes: CHUNK_BYTES, maxLineBytes: this.#maxLineBytes };
  }

  /** The same chunks, not decoded. Each is valid until the next is asked for. */
  *bytes({ from, to }: LineRange, maker?: LineMaker, sizes: ChunkSizes = this.#usualSizes()): Generator<Buffer> {
    const tooLong = (offset: number): Error => maker?.tooLong() ?? this.#lineTooLong(from + offset);
    const content = this.isSplittable ? undefined : this.#wholeContent();
    const fill = content ? fillFrom(content) : this.file.fillBetween(from, to);
    try {
      yield* wholeLines(maker?.fillFrom(fill) ?? fill, sizes, tooLong);
    } finally {
      content?.return(undefined);
    }
  }

  /** The first bytes of the text, as Latin-1, however long its lines are. They tell what kind of file it is. */
  head(): string {
    let head = '';
    for (const bytes of this.#wholeContent()) {
      if ((head += bytes.toString('latin1')).length >= CHUNK_BYTES) break;
    }
    return head;
  }

  /**
   * The first offset beyond `offset` where a line starts, or else the end of the file.
   * Gives up somewhere past `limit`, or each split inside one huge line would scan all the rest of it.
   */
  lineStartAfter(offset: number, limit = offset + this.#maxLineBytes + 1): number {
    let position = offset;
    while (position <= limit) {
      // One byte more, to see whether LF follows a CR.
      const probe = this.file.read(position, PROBE_BYTES + 1);
      const length = Math.min(probe.length, PROBE_BYTES);
      if (length === 0) break;
      for (let i = 0; i < length; i++) {
        if (probe[i] === LF || probe[i] === CR) return position + i + (probe[i] === CR && probe[i + 1] === LF ? 2 : 1);
      }
      position += length;
    }
    return position;
  }

  /** Names the line that is `index` lines after the one at `from`, for a message. */
  placeOf(from: number, index: number, cheaply: boolean): string {
    if (cheaply && from > CHEAP_COUNT_BYTES) return `line ${index + 1} from byte offset ${from}`;
    let before = 0;
    if (from > this.firstByte) {
      for (const bytes of this.bytes({ from: this.firstByte, to: from })) {
        before += splitLines(bytes.toString('latin1')).length;
      }
    }
    return `line ${before + index + 1}`;
  }

  *#wholeContent(): Generator<Buffer> {
    if (this.#wideEncoding) return yield* transcoded(this.file, this.#wideEncoding, this.#invalidBytes !== 'fail');
    let mark = this.firstByte;
    for (const chunk of this.file.content()) {
      yield chunk.subarray(mark);
      mark = Math.max(0, mark - chunk.length);
    }
  }

  #lineTooLong(offset: number): KindlingError {
    const wayOut = /^\s*\[/.test(this.head())
      ? 'If the file is one JSON array, read it with jsonFile(). Otherwise write'
      : 'Write';
    return new KindlingError(
      'TOO_LARGE',
      `Cannot read ${this.file.path} as text: the line at byte offset ${offset} is longer than ` +
        `${this.#maxLineBytes} bytes. ${wayOut} the file with one record on each line, or raise the option maxLineBytes.`,
    );
  }
}
