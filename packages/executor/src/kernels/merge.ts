// The reduce side of a sort: a stable merge of sorted runs, holding two blocks of each. It goes a window at a time: all
// rows up to where the first run's open blocks end are sorted together, which for the default order takes no
// comparisons.

import { type Batch, batchesOf, type Column, PairColumn } from '#columns/batches/column.js';
import { Pool } from '#columns/batches/pool.js';
import { withTemporaries } from '#columns/batches/temporary.js';
import type { BlockSink } from '#columns/blocks/block.js';
import { type Block, blockAt, byGroup } from '#columns/blocks/block.js';
import { tryAddInStretches } from '#columns/blocks/stretches.js';
import { encodeAll, PairBuffer } from '#columns/encodings/buffers.js';
import { concatenate, inOrder, keysOf, reordered, rowsInBatches, valuesOf } from '#columns/encodings/concatenation.js';
import { sortFieldsOf } from '#columns/encodings/sort-fields.js';
import { orderByMerging } from './merge-sort.js';
import { orderOfRows, runBlockBytes, type Sorting } from './runs.js';
import { orderByFields } from './sort-order.js';
import { batchesIn, type Workspace } from './workspace.js';

const OPEN_BLOCKS = 2;
/** An open block holds its bytes, their copy in the window, and their text, and its keys may be decoded for sorting. */
const MEMORY_PER_BLOCK_BYTE = 4;
const BYTES_PER_ROW = 16;

/** What is left of a run's open blocks. */
class Cursor {
  #open: Batch[] = [];
  readonly #blocks: Iterator<Block>;
  readonly #workspace: Workspace;

  constructor(workspace: Workspace, run: readonly Block[]) {
    this.#workspace = workspace;
    this.#blocks = run.values();
  }

  /** Opens blocks, and says whether the run has any rows left. With one alone, most of it might be gone already. */
  refill(): boolean {
    while (this.#open.length < OPEN_BLOCKS) {
      const { value: block, done } = this.#blocks.next();
      if (done) break;
      if (block.from < block.to) this.#open.push({ rows: this.#workspace.read(block), from: block.from, to: block.to });
    }
    return this.#open.length > 0;
  }

  get lastKey(): unknown {
    const last = this.#open[this.#open.length - 1];
    return keyAt(last, last.to - 1);
  }

  takeAll(): Batch[] {
    return this.#open.splice(0);
  }

  takeWhile(isWanted: (key: unknown) => boolean): Batch[] {
    const partial = this.#open.findIndex((batch) => !isWanted(keyAt(batch, batch.to - 1)));
    if (partial < 0) return this.takeAll();
    const taken = this.#open.splice(0, partial);
    const [batch] = this.#open;
    let end = batch.from;
    for (let high = batch.to - 1; end < high; ) {
      const middle = (end + high) >>> 1;
      if (isWanted(keyAt(batch, middle))) end = middle + 1;
      else high = middle;
    }
    this.#open[0] = { rows: batch.rows, from: end, to: batch.to };
    return end === batch.from ? taken : [...taken, { rows: batch.rows, from: batch.from, to: end }];
  }
}

const keyAt = ({ rows }: Batch, row: number): unknown => (rows as PairColumn).keys.at(row);

/** By run, the rows up to the earliest of the cursors' last keys. An earlier run wins a tie. */
function takeWindow(cursors: readonly Cursor[], { order }: Sorting): Batch[][] {
  const lastKeys = cursors.map(({ lastKey }) => lastKey);
  const limiting = lastKeys.reduce((least: number, key, run) => (order(key, lastKeys[least]) < 0 ? run : least), 0);
  const bound = lastKeys[limiting];
  return cursors.map((cursor, run) => {
    if (run === limiting) return cursor.takeAll();
    return cursor.takeWhile((key) => (run < limiting ? order(key, bound) <= 0 : order(key, bound) < 0));
  });
}

function orderOfWindow(keys: Column, byRun: readonly Batch[][], sorting: Sorting): Int32Array {
  const { natural, ascending } = sorting;
  const starts = [0];
  for (const batches of byRun) starts.push(starts[starts.length - 1] + rowsInBatches(batches));
  const rows = starts[byRun.length];
  const fields = natural ? sortFieldsOf(keys) : undefined;
  return fields === undefined
    ? orderByMerging(starts, orderOfRows(keys, rows, sorting))
    : orderByFields(fields, rows, ascending);
}

function mergedWindow(byRun: readonly Batch[][], sorting: Sorting): Generator<Batch> {
  const window = byRun.flat();
  const unsorted = concatenate(keysOf(window));
  const order = orderOfWindow(unsorted, byRun, sorting);
  const keys = inOrder(unsorted, order);
  const isSelfKeyed = window.every(({ rows }) => (rows as PairColumn).keys === (rows as PairColumn).values);
  return batchesOf(new PairColumn(keys, isSelfKeyed ? keys : reordered(valuesOf(window), order)), 0, order.length);
}

function* merged(workspace: Workspace, runs: readonly (readonly Block[])[], sorting: Sorting): Generator<Batch> {
  const pool = new Pool();
  let cursors = runs.map((run) => new Cursor(workspace, run));
  while ((cursors = cursors.filter((cursor) => cursor.refill())).length > 0) {
    const byRun = takeWindow(cursors, sorting).filter((taken) => taken.length > 0);
    if (byRun.length > 1) yield* withTemporaries(pool, () => mergedWindow(byRun, sorting));
    else for (const { rows, from, to } of byRun[0]) yield* batchesOf(rows, from, to);
  }
  pool.release();
}

/** The pairs of all runs in `blocks`, in order. If there are too many runs to hold at once, some are merged first. */
export function* mergeRuns(workspace: Workspace, blocks: readonly Block[], sorting: Sorting): Generator<Batch> {
  const blockBytes = runBlockBytes(workspace);
  const fanIn = Math.max(4, Math.floor(workspace.workBytes / (OPEN_BLOCKS * MEMORY_PER_BLOCK_BYTE * blockBytes)));
  const store = workspace.scratch();
  const runs = [...byGroup(blocks).values()];
  // Only neighbours are merged, or ties would leave their source order.
  for (let at = 0; runs.length > fanIn; at = at + 2 < runs.length ? at + 1 : 0) {
    const merging = runs.slice(at, at + Math.min(fanIn, runs.length - fanIn + 1));
    runs.splice(at, merging.length, writeRun(workspace, store, merged(workspace, merging, sorting), sorting));
  }
  yield* runs.length > 1 ? merged(workspace, runs, sorting) : batchesIn(workspace, runs[0] ?? []);
  store.release();
}

export function writeRun(
  workspace: Workspace,
  sink: BlockSink,
  batches: Iterable<Batch>,
  { natural }: Sorting,
): Block[] {
  const buffer = new PairBuffer(workspace.classRegistry, !natural);
  const blockBytes = runBlockBytes(workspace);
  const run: Block[] = [];
  const flush = (): void => {
    run.push(blockAt(sink.put(encodeAll(buffer), buffer.length), 0, 0, 0, buffer.length));
    buffer.clear();
  };
  const freeBytes = (): number => blockBytes - buffer.bytes - BYTES_PER_ROW * buffer.length;
  for (const batch of batches) {
    const pairs = batch.rows as PairColumn;
    const isAdded = tryAddInStretches(batch, {
      freeRows: () => Infinity,
      freeBytes,
      bytesOf: (rows) => buffer.bytesOf(pairs, rows) + BYTES_PER_ROW * rows.length,
      add: (rows) => {
        buffer.addRows(pairs, rows);
        if (freeBytes() <= 0) flush();
      },
    });
    for (let row = batch.from; row < batch.to && !isAdded; row++) {
      buffer.add(pairs.keys.at(row), pairs.values.at(row));
      if (freeBytes() <= 0) flush();
    }
  }
  if (buffer.length > 0) flush();
  return run;
}
