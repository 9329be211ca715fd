import type { Batch } from '#columns/batches/column.js';
import type { WriteFormat } from '#core/plan/file-formats.js';
import type { PartReport, PartWriter } from '../../io/format.js';
import type { PartFile } from '../../io/part-file.js';
import { Shredder } from '../../tables/shredder.js';
import { Vector } from '../../tables/vector.js';
import { ChunkWriter } from './chunk-writer.js';
import { BYTES_PER_VALUE, FieldWriter, type Held } from './field-writer.js';
import { MAGIC, type RowGroup, writeFooter } from './footer.js';
import { partsOf } from './schema.js';

export type ParquetWriteFormat = Extract<WriteFormat, { type: 'parquet' }>;

/** A row group is held in memory until it is written, so wide rows end it early. */
const ROW_GROUP_BYTES = 16 << 20;

/** Each row group is written under the types that are known at its end. */
export class ParquetWriter implements PartWriter {
  readonly #part: PartFile;
  readonly #format: ParquetWriteFormat;
  readonly #held: Held = { bytes: 0 };
  readonly #root: FieldWriter;
  readonly #chunks: ChunkWriter;
  readonly #shredder = new Shredder();
  readonly #groups: RowGroup[] = [];
  readonly #groupBytes: number;
  #rows = 0;

  constructor(part: PartFile, format: ParquetWriteFormat) {
    this.#part = part;
    this.#format = format;
    this.#groupBytes = format.rowGroupBytes ?? ROW_GROUP_BYTES;
    this.#root = FieldWriter.forRows(format.columns, this.#held);
    this.#chunks = new ChunkWriter(part, format.compression);
    part.writeBytes(MAGIC);
  }

  get maxBatchRows(): number {
    // The first row shows the types, which a batch cannot change.
    return this.#rows === 0 && this.#groups.length === 0 ? 1 : this.#format.rowGroupRows - this.#rows;
  }

  write(row: unknown): void {
    this.#root.addRow(row);
    this.#count(1);
  }

  tryWriteBatch(batch: Batch): boolean {
    const shredded = this.#shredder.tryShred(batch);
    if (shredded === undefined || shredded instanceof Vector || !this.#root.takes(shredded)) return false;
    const rows = batch.to - batch.from;
    const textBytes = this.#shredder.vectors.reduce((sum, vector) => sum + vector.textBytes, 0);
    const bytes = this.#held.bytes + rows * this.#root.leaves.length * BYTES_PER_VALUE + textBytes;
    // A row group must end at the same row however the rows were batched.
    if (bytes >= this.#groupBytes) return false;
    this.#root.addShredded(shredded, rows);
    this.#held.bytes = bytes;
    this.#count(rows);
    return true;
  }

  finish(): PartReport {
    if (this.#rows > 0) this.#writeGroup();
    const groups = this.#groups;
    const columns = partsOf(this.#root.type);
    const { leaves } = this.#root;
    // Types only grow, so the first row group tells whether all have the last ones. A struct needs a field.
    const isComplete =
      groups.length === 0 ||
      (groups[0].chunks.length === leaves.length &&
        groups[0].chunks.every(({ place, kind }, i) => place === leaves[i].place && kind === leaves[i].values.kind) &&
        leaves.every(({ values }) => values.kind !== 'struct'));
    if (isComplete) writeFooter(this.#part, columns, groups, this.#format.compression);
    return { inference: { columns, isComplete, layout: groups } };
  }

  #count(rows: number): void {
    this.#rows += rows;
    if (this.#rows === this.#format.rowGroupRows || this.#held.bytes >= this.#groupBytes) this.#writeGroup();
  }

  #writeGroup(): void {
    const { leaves } = this.#root;
    this.#groups.push({ rows: this.#rows, chunks: leaves.map((leaf) => this.#chunks.write(leaf)) });
    for (const leaf of leaves) leaf.clear();
    this.#rows = this.#held.bytes = 0;
  }
}
