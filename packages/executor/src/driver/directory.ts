import { type BlockTable, TABLE_WIDTH } from '../blocks/block.js';

/** A shuffle's blocks by the partition that reads them, in source order. It grows with the blocks, not with the buckets. */
export class Directory {
  readonly #table: BlockTable;
  readonly #starts: Float64Array;

  /** `outputs` holds a table per map task. Blocks of no partition, such as samples, are left out. */
  constructor(outputs: readonly BlockTable[], partitions: number) {
    const starts = new Float64Array(partitions + 1);
    for (const table of outputs) {
      for (let at = 0; at < table.length; at += TABLE_WIDTH) if (table[at] >= 0) starts[table[at] + 1] += TABLE_WIDTH;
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
  }

  blocksOf(partition: number): BlockTable {
    return this.#table.slice(this.#starts[partition], this.#starts[partition + 1]);
  }
}
