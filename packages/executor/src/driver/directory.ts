import { type BlockTable, TABLE_WIDTH } from '#columns/blocks/block.js';

/** A smaller partition is not worth a search for its hot key. */
const LEAST_SKEWED_ROWS = 1000;

/**
 * A shuffle's blocks by the partition that reads them, in source order. It grows with the blocks, not with the buckets.
 */
export class Directory {
  readonly #table: BlockTable;
  readonly #starts: Float64Array;
  readonly #rows: Float64Array;
  /** From how many rows on a partition is among the largest, and twice the others' average. */
  readonly #skewedFrom: number;

  /** `outputs` holds a table per map task. Blocks of no partition, such as samples, are left out. */
  constructor(outputs: readonly BlockTable[], partitions: number) {
    const starts = new Float64Array(partitions + 1);
    const rows = new Float64Array(partitions);
    for (const table of outputs) {
      for (let at = 0; at < table.length; at += TABLE_WIDTH) {
        if (table[at] < 0) continue;
        starts[table[at] + 1] += TABLE_WIDTH;
        rows[table[at]] += table[at + 3] - table[at + 2];
      }
    }
    for (let partition = 0; partition < partitions; partition++) starts[partition + 1] += starts[partition];
    const sorted = new Float64Array(starts[partitions]);
    const next = starts.slice();
    for (const table of outputs) {
      for (let at = 0; at < table.length; at += TABLE_WIDTH) {
        const partition = table[at];
        if (partition >= 0)
          for (let field = 0; field < TABLE_WIDTH; field++) sorted[next[partition]++] = table[at + field];
      }
    }
    this.#table = sorted;
    this.#starts = starts;
    this.#rows = rows;
    const total = rows.reduce((sum, count) => sum + count, 0);
    const most = rows.reduce((a, b) => Math.max(a, b), 0);
    this.#skewedFrom =
      partitions < 2 ? Infinity : Math.max(LEAST_SKEWED_ROWS, most / 2, (2 * total) / (partitions + 1));
  }

  isSkewed(partition: number): boolean {
    return this.#rows[partition] >= this.#skewedFrom;
  }

  blocksOf(partition: number): BlockTable {
    return this.#table.slice(this.#starts[partition], this.#starts[partition + 1]);
  }
}
