import type { Batch } from '#columns/batches/column.js';
import type { RowSink } from '#compiler/loops/sink.js';
import type { PartWriter } from '#formats/io/format.js';

export interface OpenFile {
  readonly rows: SavedRows;
  finish(): void;
}

/** Counts rows on their way to a file, which has no blocks to count them by. */
export class SavedRows implements RowSink {
  readonly kind = 'rows';
  rows = 0;
  readonly #writer: PartWriter;

  constructor(writer: PartWriter) {
    this.#writer = writer;
  }

  add(row: unknown): boolean {
    this.rows++;
    this.#writer.write(row);
    return false;
  }

  addPair(key: unknown, value: unknown): boolean {
    return this.add([key, value]);
  }

  tryAddBatch({ rows, from, to }: Batch): boolean {
    const writer = this.#writer;
    if (writer.tryWriteBatch === undefined) return false;
    for (let start = from, end = from; start < to; start = end) {
      end = Math.min(to, start + (writer.maxBatchRows ?? Infinity));
      if (writer.tryWriteBatch({ rows, from: start, to: end })) this.rows += end - start;
      else for (let row = start; row < end; row++) this.add(rows.at(row));
    }
    return true;
  }

  /** Writes as many of a batch's first rows as need not go through `add`, and gives their number. It refuses none. */
  addLeading({ rows, from, to }: Batch): number {
    const writer = this.#writer;
    let start = from;
    while (start < to) {
      const end = Math.min(to, start + (writer.maxBatchRows ?? Infinity));
      if (!writer.tryWriteBatch?.({ rows, from: start, to: end })) break;
      start = end;
    }
    this.rows += start - from;
    return start - from;
  }
}
