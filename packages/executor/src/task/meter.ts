// Counts what a task reads, a batch or a block at a time, and publishes it for the progress bars.
import { performance } from 'node:perf_hooks';
import { BATCH_ROWS, type Batch } from '#columns/batches/column.js';
import type { Block } from '#columns/blocks/block.js';
import { bytesInSplit, type FileSplit, sliceStart } from '#core/plan/ops.js';
import { totalsOf } from '../blocks/block-index.js';
import type { GarbageLimit } from '../memory/garbage-limit.js';
import { GAUGE, type TaskNode, type Work } from '../protocol/messages.js';

/** Puts files and rows on one scale, for a task that reads both. */
const BYTES_PER_ROW = 64;
/** While bars are shown, batches are cut so that each takes about this long at most. */
const MS_PER_STEP = 40;

const bytesIn = (split: FileSplit): number => bytesInSplit(split) || 0;

/** A source's rows, or for files a guess at them. */
function sizeOf({ op, partition }: TaskNode): number {
  if (op.kind === 'range')
    return sliceStart(partition + 1, op.size, op.count) - sliceStart(partition, op.size, op.count);
  if (op.kind === 'stored' || op.kind === 'runs') return totalsOf(op).rows;
  return op.kind === 'files' ? op.splits.reduce((sum, split) => sum + bytesIn(split), 0) / BYTES_PER_ROW : 0;
}

export class Meter {
  rows = 0;
  compiledRows = 0;
  slowRows = 0;
  readonly #gauge: Float64Array | undefined;
  /** Input blocks that a kernel has yet to read. What it writes and reads back is not counted again. */
  readonly #unread = new Set<Block>();
  readonly #garbage: GarbageLimit;
  readonly #size: number;
  #done = 0;
  #isClosed = false;

  constructor(work: Work, gauge: Float64Array | undefined, garbage: GarbageLimit) {
    this.#garbage = garbage;
    this.#gauge = gauge;
    this.#size = gauge && work.kind === 'compute' ? work.nodes.reduce((sum, node) => sum + sizeOf(node), 0) : 0;
  }

  /** The rows of these blocks count as they are read. */
  expect(blocks: Block[]): Block[] {
    for (const block of blocks) this.#unread.add(block);
    return blocks;
  }

  noteRead(block: Block): void {
    if (this.#unread.delete(block)) this.#advance(block.to - block.from, 1);
  }

  /** Passes on a source's batches. For files, `report` tells how far their reader has got. */
  *count(batches: Iterable<Batch>, report?: { readonly bytesRead: number }): Generator<Batch> {
    let bytesCounted = 0;
    let step = 1;
    for (const batch of batches) {
      this.#garbage.passed((batch.to - batch.from) * BYTES_PER_ROW);
      if (this.#gauge === undefined) {
        this.rows += batch.to - batch.from;
        yield batch;
        continue;
      }
      // With a slow function one batch may be the whole task, and the bar would not move.
      const weight = report ? (report.bytesRead - bytesCounted) / BYTES_PER_ROW / (batch.to - batch.from || 1) : 1;
      bytesCounted = report?.bytesRead ?? 0;
      for (let from = batch.from; from < batch.to; ) {
        const to = step >= BATCH_ROWS ? batch.to : Math.min(batch.to, from + step);
        const started = performance.now();
        this.#advance(to - from, weight);
        yield { ...batch, from, to };
        const fitting = Math.floor(((to - from) * MS_PER_STEP) / (performance.now() - started));
        step = Math.max(1, Math.min(fitting, 16 * step, BATCH_ROWS)) | 0;
        from = to;
      }
    }
  }

  /** An inline task that was given up may run on, while the gauge already shows the next. */
  close(): void {
    this.#isClosed = true;
  }

  #advance(rows: number, weight: number): void {
    this.rows += rows;
    if (this.#gauge === undefined || this.#isClosed || this.#size === 0) return;
    this.#done += rows * weight;
    this.#gauge[GAUGE.rows] = this.rows;
    this.#gauge[GAUGE.fraction] = this.#done / this.#size;
  }
}
