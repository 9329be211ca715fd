// Shares a split's records between the scanner, which takes the ordinary ones, and the parser, which takes the rest.
import type { Batch } from '#columns/batches/column.js';
import { batchFrom } from '#columns/batches/row-batches.js';
import type { TextChunk } from '../text/chunk.js';
import { CR, LF } from '../text/lines.js';
import type { BatchBuilder } from './batch-builder.js';
import { QUOTE } from './quotes.js';
import type { RowReader } from './rows.js';
import { MAX_CHUNK_BYTES } from './scanner.js';

/** Once the parser has had so many more records than the scanner, it gets all the rest. */
const MAX_PARSER_LEAD = 2000;

function nextLineIn({ bytes, length }: TextChunk, from: number): number {
  let at = from;
  while (at < length && bytes[at] !== LF && bytes[at] !== CR) at++;
  return Math.min(length, bytes[at] === CR && bytes[at + 1] === LF ? at + 2 : at + 1);
}

export class ChunkReader {
  readonly #rows: RowReader;
  readonly #builder: BatchBuilder | undefined;
  #linesToSkip: number;
  #parserLead = 0;
  /** The last row so far or, if the scanner took that, its text. */
  #last: object | string | undefined;

  constructor(rows: RowReader, builder: BatchBuilder | undefined, linesToSkip: number) {
    this.#rows = rows;
    this.#builder = builder;
    this.#linesToSkip = linesToSkip;
  }

  get scans(): boolean {
    return this.#builder !== undefined && this.#parserLead < 0;
  }

  *batchesOf(chunk: TextChunk): Generator<Batch> {
    const builder = this.#builder;
    let at = 0;
    for (; this.#linesToSkip > 0 && at < chunk.length; this.#linesToSkip--) at = nextLineIn(chunk, at);
    this.#rows.looksForDamage ||= chunk.isDamaged;
    if (
      builder === undefined ||
      this.#parserLead > MAX_PARSER_LEAD ||
      chunk.length > MAX_CHUNK_BYTES ||
      chunk.isDamaged
    ) {
      this.#rows.parser.feed(chunk.bytes.toString(chunk.isAscii ? 'latin1' : 'utf8', at, chunk.length));
      yield* batchFrom((rows) => this.#parseInto(rows));
    } else {
      while (at < chunk.length) {
        builder.begin(chunk);
        try {
          at = this.#fill(builder, chunk, at);
        } finally {
          // The rows before an error are given first.
          yield* builder.finish();
        }
      }
    }
    this.#rows.endChunk();
  }

  /** Deals with a last record whose quotes were never closed. */
  end(): Generator<Batch> {
    this.#rows.parser.end();
    return batchFrom((rows) => this.#parseInto(rows));
  }

  /** With all its fields, whichever are wanted. */
  lastRow(): object | undefined {
    return typeof this.#last === 'string' ? this.#rows.rowOf(this.#last) : this.#last;
  }

  #parseInto(rows: unknown[]): void {
    const { parser } = this.#rows;
    while (parser.next()) {
      const row = this.#rows.row();
      if (row !== undefined) rows.push(row);
    }
    this.#last = (rows.at(-1) as object | undefined) ?? this.#last;
  }

  /** Gives the position at which the batch is full or the chunk ends. */
  #fill(builder: BatchBuilder, chunk: TextChunk, from: number): number {
    const { parser } = this.#rows;
    const { passed } = builder;
    let at = from;
    while (at < chunk.length && !builder.isFull) {
      if (parser.waitingBytes === 0) {
        at = builder.addRecords(at);
        parser.line += passed.lines;
        this.#parserLead -= passed.rows;
        if (passed.rows > 0) this.#last = chunk.bytes.toString('utf8', passed.lastStart, at);
        if (at === chunk.length || builder.isFull) break;
      }
      at = this.#parseOne(builder, chunk, at);
    }
    return at;
  }

  /** Gives the parser lines that cannot go beyond the end of a record. An open one lasts at least until the next quote. */
  #parseOne(builder: BatchBuilder, chunk: TextChunk, from: number): number {
    const { parser } = this.#rows;
    const earliestEnd = parser.waitingBytes > 0 ? chunk.bytes.indexOf(QUOTE, from) : from;
    const to = earliestEnd < 0 ? chunk.length : nextLineIn(chunk, earliestEnd);
    parser.feed(chunk.text(from, to));
    if (!parser.next()) return to;
    this.#parserLead++;
    const row = this.#rows.row();
    if (row === undefined) return to;
    builder.addRow(row);
    this.#last = row;
    return to;
  }
}
