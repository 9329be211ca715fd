import { type BlockTable, joinTables, TABLE_WIDTH, type Totals } from '#columns/blocks/block.js';
import { ALL_SLOTS, type StoredBlocks, slotAt, type WrittenBlocks } from '../blocks/block-index.js';

/** A smaller partition is not worth a search for its hot key. */
const LEAST_SKEWED_ROWS = 1000;

/** The rows and bytes of each partition of a shuffle, summed as its tasks end. */
export class PartitionTotals {
  readonly partitions: number;
  readonly #totals: Float64Array;
  readonly #counted = new Set<number>();

  constructor(partitions: number) {
    this.partitions = partitions;
    this.#totals = new Float64Array(2 * partitions);
  }

  /** A task that is run again writes the same, and counts once. */
  add(task: number, { blocks, slotTotals }: WrittenBlocks): void {
    if (this.#counted.has(task)) return;
    this.#counted.add(task);
    const totals = this.#totals;
    if (slotTotals !== undefined) {
      for (let at = 0; at < slotTotals.length; at++) totals[at] += slotTotals[at];
      return;
    }
    for (let at = 0; at < blocks.length; at += TABLE_WIDTH) {
      totals[2 * blocks[at]] += blocks[at + 3] - blocks[at + 2];
      totals[2 * blocks[at] + 1] += blocks[at + 6];
    }
  }

  of(partition: number): Totals {
    return { rows: this.#totals[2 * partition], bytes: this.#totals[2 * partition + 1] };
  }
}

/** Where the blocks of each partition of a finished shuffle are. */
export class Directory {
  /** The blocks of all partitions. */
  readonly whole: StoredBlocks;
  readonly #totals: PartitionTotals;
  readonly #blocksOf: (partition: number) => StoredBlocks;
  /** From how many rows on a partition is among the largest, and twice the others' average. */
  readonly #skewedFrom: number;

  /**
   * `outputs` holds a table per task. With a `groupSize` they list indexes, and if it is over 1, each task has written
   * one group of so many partitions.
   */
  constructor(outputs: readonly BlockTable[], totals: PartitionTotals, groupSize: number | undefined) {
    const { partitions } = totals;
    const sum = { rows: 0, bytes: 0 };
    let most = 0;
    for (let partition = 0; partition < partitions; partition++) {
      const { rows, bytes } = totals.of(partition);
      sum.rows += rows;
      sum.bytes += bytes;
      most = Math.max(most, rows);
    }
    this.#totals = totals;
    this.#skewedFrom =
      partitions < 2 ? Infinity : Math.max(LEAST_SKEWED_ROWS, most / 2, (2 * sum.rows) / (partitions + 1));
    if (groupSize === undefined) {
      const { blocks, starts } = byPartition(outputs, partitions);
      this.whole = { blocks };
      this.#blocksOf = (partition) => ({ blocks: blocks.slice(starts[partition], starts[partition + 1]) });
      return;
    }
    // All waiting tasks share this table. A copy for each would grow with the tasks times the partitions.
    const indexes = joinTables(outputs);
    this.whole = { blocks: indexes, slots: ALL_SLOTS, totals: sum };
    this.#blocksOf = (partition) => ({
      blocks: groupSize === 1 ? indexes : outputs[Math.floor(partition / groupSize)],
      slots: slotAt(partition),
      totals: totals.of(partition),
    });
  }

  isSkewed(partition: number): boolean {
    return this.#totals.of(partition).rows >= this.#skewedFrom;
  }

  /** They are in source order. */
  blocksOf(partition: number): StoredBlocks {
    return this.#blocksOf(partition);
  }
}

/** Sorts the handles of tasks that wrote no index, and gives where each partition's start. */
function byPartition(outputs: readonly BlockTable[], partitions: number): { blocks: BlockTable; starts: Float64Array } {
  const starts = new Float64Array(partitions + 1);
  for (const table of outputs)
    for (let at = 0; at < table.length; at += TABLE_WIDTH) starts[table[at] + 1] += TABLE_WIDTH;
  for (let partition = 0; partition < partitions; partition++) starts[partition + 1] += starts[partition];
  const blocks = new Float64Array(starts[partitions]);
  const next = starts.slice();
  for (const table of outputs) {
    for (let at = 0; at < table.length; at += TABLE_WIDTH)
      for (let field = 0; field < TABLE_WIDTH; field++) blocks[next[table[at]]++] = table[at + field];
  }
  return { blocks, starts };
}
