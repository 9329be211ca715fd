// Drops the rows of a join's larger side whose keys the other side lacks, before they are shuffled.
import { BATCH_ROWS, type Batch, type PairColumn } from '#columns/batches/column.js';
import { pairsOf, SelectedColumn } from '#columns/batches/views.js';
import type { Block } from '#columns/blocks/block.js';
import { PairBuffer } from '#columns/encodings/buffers.js';
import { rowsBetween } from '#columns/encodings/selection.js';
import type { PairSink } from '#compiler/loops/sink.js';
import { keyTypeOf } from '#core/keys/key-type.js';
import { tableHash } from '#core/keys/table-hash.js';
import { tableHashes } from '../keys/column-hashes.js';
import { KeyFilter } from '../keys/key-filter.js';
import { addNumberPairs } from './scatter.js';
import { batchesIn, type Workspace } from './workspace.js';

/** After each trial of so many rows, the filter rests for many more unless it has dropped enough of them. */
export const TRIAL_ROWS = 1 << 13;
const RESTING_ROWS = 31 * TRIAL_ROWS;
const LEAST_DROPPED_SHARE = 0.3;
const MAX_DISCARDED_ROWS = 1024;
const MAX_DISCARDED_BYTES = 1 << 20;

const hashes = new Int32Array(BATCH_ROWS);

/** A filter of the keys in some blocks of pairs. */
export function filterOfKeys(workspace: Workspace, blocks: readonly Block[], bytes: number): Uint8Array {
  const filter = new KeyFilter(new Uint8Array(bytes));
  for (const { rows, from, to } of batchesIn(workspace, blocks)) {
    tableHashes((rows as PairColumn).keys, from, to, hashes);
    filter.addAll(hashes, to - from);
  }
  return filter.bytes;
}

const isSurelyStorable = (value: unknown): boolean =>
  typeof value !== 'object' && typeof value !== 'function' && typeof value !== 'symbol';

/**
 * Which rows it drops follows from their keys and positions alone, never from how they were batched, as a map task
 * that is run again must write the same blocks. A row that the shuffle would refuse raises the same error here.
 */
export class FilteredPairs implements PairSink {
  readonly kind = 'pairs';
  readonly operation: string;
  /** The type of the first dropped key that has one. */
  droppedType: string | undefined;
  readonly #filter: KeyFilter;
  readonly #sink: Required<PairSink>;
  /** Dropped objects are stored here and never read, only to see that they can be. */
  readonly #discarded: PairBuffer;
  readonly #passing = new Int32Array(BATCH_ROWS);
  #isResting = false;
  /** The rows until the trial or the rest ends. */
  #rowsLeft = TRIAL_ROWS;
  #dropped = 0;

  constructor(workspace: Workspace, filter: Uint8Array, sink: Required<PairSink>) {
    this.operation = sink.operation;
    this.#filter = new KeyFilter(filter);
    this.#sink = sink;
    this.#discarded = new PairBuffer(workspace.classRegistry);
  }

  add(key: unknown, value: unknown): void {
    if (this.#isResting || this.#mayMatch(key)) this.#sink.add(key, value);
    else this.#discard(key, value);
    this.#advance(1);
  }

  #mayMatch(key: unknown): boolean {
    try {
      return this.#filter.mayHold(tableHash(key));
    } catch {
      // The shuffle says what is wrong with the key.
      return true;
    }
  }

  #discard(key: unknown, value: unknown): void {
    this.#dropped++;
    this.droppedType ??= keyTypeOf(key);
    if (isSurelyStorable(key) && isSurelyStorable(value)) return;
    const discarded = this.#discarded;
    discarded.add(key, value);
    if (discarded.length === MAX_DISCARDED_ROWS || discarded.bytes > MAX_DISCARDED_BYTES) discarded.clear();
  }

  #advance(rows: number): void {
    if ((this.#rowsLeft -= rows) > 0) return;
    this.#isResting = !this.#isResting && this.#dropped < LEAST_DROPPED_SHARE * TRIAL_ROWS;
    this.#rowsLeft = this.#isResting ? RESTING_ROWS : TRIAL_ROWS;
    this.#dropped = 0;
  }

  addNumbers(keys: Float64Array, values: Float64Array): void {
    addNumberPairs(this, keys, values);
  }

  tryAddBatch(batch: Batch): boolean {
    const { from, to } = batch;
    if (this.#isResting && to - from <= this.#rowsLeft) {
      const isAdded = this.#sink.tryAddBatch(batch);
      if (isAdded) this.#advance(to - from);
      return isAdded;
    }
    const pairs = pairsOf(batch.rows);
    // Rows that can be stored column by column raise no error.
    if (pairs === undefined || Number.isNaN(this.#discarded.bytesOf(pairs, rowsBetween(from, to)))) return false;
    for (let start = from, end = from; start < to; start = end) {
      end = Math.min(to, start + this.#rowsLeft, start + BATCH_ROWS);
      this.#pass(this.#isResting ? { rows: pairs, from: start, to: end } : this.#passingOf(pairs, start, end));
      this.#advance(end - start);
    }
    return true;
  }

  #passingOf(pairs: PairColumn, from: number, to: number): Batch {
    tableHashes(pairs.keys, from, to, hashes);
    const count = this.#filter.listPassing(hashes, from, to, this.#passing);
    this.#dropped += to - from - count;
    // A key that passed would be seen in the blocks, so any key of a batch that lost rows will do.
    for (let row = from; count < to - from && row < to && !this.droppedType; row++)
      this.droppedType = keyTypeOf(pairs.keys.at(row));
    return { rows: new SelectedColumn(pairs, this.#passing), from: 0, to: count };
  }

  #pass(batch: Batch): void {
    if (this.#sink.tryAddBatch(batch)) return;
    const { keys, values } = pairsOf(batch.rows) as PairColumn;
    for (let row = batch.from; row < batch.to; row++) this.#sink.add(keys.at(row), values.at(row));
  }
}
