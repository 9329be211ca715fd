import { KindlingError } from '#base/errors.js';
import { type Block, blockAt, rowsIn, toTable } from '#columns/blocks/block.js';
import { sliceStart } from '#core/plan/ops.js';
import type { Plan } from '#core/plan/plan.js';
import type { StoredOp } from '../protocol/messages.js';
import type { BlockLease } from './block-lease.js';
import type { Input } from './dispatcher.js';
import type { Run } from './run.js';

export interface StoredPartition extends Input {
  readonly op: StoredOp;
}

/**
 * The stored partitions of one plan: a shuffle, a cache, a checkpoint or the driver's rows. It never holds on to its
 * plan, so that it can be disposed of once nothing else does.
 */
export interface PartitionProvider {
  /** Computes what is missing for a partition. */
  ensure(run: Run, plan: Plan, partition: number): Promise<void>;
  /** Gives `undefined` if the partition is not there, or not any more. */
  open(partition: number): StoredPartition | undefined;
  dispose(): void;
}

/** Rows that the driver handed over, cut into slices by position. */
export class DriverRows implements PartitionProvider {
  readonly #operation: string;
  readonly #lease: BlockLease;
  readonly #blocks: readonly Block[];
  readonly #ends: number[];
  readonly #slices: number;
  #isDisposed = false;

  constructor(plan: Plan, lease: BlockLease, blocks: readonly Block[]) {
    this.#operation = plan.operation;
    this.#slices = plan.count;
    this.#lease = lease;
    this.#blocks = blocks;
    let end = 0;
    this.#ends = blocks.map((block) => (end += rowsIn([block])));
  }

  get holdsInstances(): boolean {
    return this.#lease.rowClasses.classes.size > 0;
  }

  async ensure(): Promise<void> {}

  open(partition: number): StoredPartition | undefined {
    if (this.#isDisposed) return undefined;
    const [from, to] = [partition, partition + 1].map((slice) =>
      sliceStart(slice, this.#ends.at(-1) ?? 0, this.#slices),
    );
    const slice: Block[] = [];
    for (let i = this.#blockOf(from); from < to && i < this.#blocks.length; i++) {
      const block = this.#blocks[i];
      const start = this.#ends[i] - block.to;
      if (start >= to) break;
      slice.push(blockAt(block, 0, block.group, Math.max(0, from - start), Math.min(block.to, to - start)));
    }
    const lose = (problem: string): never => {
      const wayOut = `Call ${this.#operation}() again, with a spillDir that nothing else cleans.`;
      throw new KindlingError(
        'DATA_LOST',
        `${problem} It held the only copy of the rows given to ${this.#operation}(). ${wayOut}`,
      );
    };
    return { lease: this.#lease, op: { kind: 'stored', blocks: toTable(slice) }, lose };
  }

  #blockOf(row: number): number {
    let low = 0;
    for (let high = this.#ends.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.#ends[middle] > row) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  dispose(): void {
    if (!this.#isDisposed) this.#lease.release();
    this.#isDisposed = true;
  }
}
