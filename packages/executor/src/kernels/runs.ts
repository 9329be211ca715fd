// The map side of a sort: pairs are buffered in columns, sorted, and written out as a run of small blocks.

import type { Batch, Column, PairColumn } from '#columns/batches/column.js';
import { fieldsOf, ListColumn, RecordColumn } from '#columns/batches/nested.js';
import { DateColumn } from '#columns/batches/numbers.js';
import { Pool } from '#columns/batches/pool.js';
import { withTemporaries } from '#columns/batches/temporary.js';
import { pairsOf, SelectedColumn } from '#columns/batches/views.js';
import type { BlockSink } from '#columns/blocks/block.js';
import { type Block, blockAt } from '#columns/blocks/block.js';
import { tryAddInStretches } from '#columns/blocks/stretches.js';
import { encodeBlock, PairBuffer, type RowBuffer, SelfKeyedBuffer } from '#columns/encodings/buffers.js';
import { grown } from '#columns/encodings/bytes.js';
import { decodeBlock } from '#columns/encodings/decode.js';
import { counting, gathered, type Numbers } from '#columns/encodings/numbers.js';
import { sortFieldsOf } from '#columns/encodings/sort-fields.js';
import type { CompiledComparator } from '#compiler/kernels/comparator.js';
import type { PairSink } from '#compiler/loops/sink.js';
import { type Compare, compareKeys } from '#core/keys/order.js';
import type { KeySample } from './bounds.js';
import { orderByComparing } from './merge-sort.js';
import { RadixSorter } from './radix-sort.js';
import { addNumberPairs, type Place } from './scatter.js';
import { orderByFields } from './sort-order.js';
import type { Workspace } from './workspace.js';

export interface Sorting {
  readonly operation: string;
  readonly ascending: boolean;
  /** With the direction applied. */
  readonly order: Compare<unknown>;
  /** Whether that is the default order, which can be had without comparing. */
  readonly natural: boolean;
  /** The user's comparator, without the direction. */
  readonly compiled?: CompiledComparator | undefined;
}

/** Longer runs fall out of the processor's cache, and cost more to sort than they save in the merge. */
const LEAST_RUN_BYTES = 4 << 20;
const MAX_RUN_BYTES = 32 << 20;
/** Runs grow by this much each, and start this much longer per map task, so that a large sort has not too many. */
const RUN_GROWTH_BYTES = 1 << 19;
/** A key, a value and the sorter's four arrays. */
const BYTES_PER_ROW = 32;

/** A merge holds one block of each run, so less memory means smaller blocks. */
export const runBlockBytes = (workspace: Workspace): number =>
  Math.min(Math.max(workspace.workBytes / 512, 16 << 10), 64 << 10);

/** The rows of `keys` in sorted order, ties in source order. */
export function sortedOrder(keys: RowBuffer, sorting: Sorting): Int32Array {
  const { ascending, natural } = sorting;
  const fields = natural ? keys.column.sortFields() : undefined;
  if (fields !== undefined) return orderByFields(fields, keys.length, ascending);
  const column = decodeBlock(new Uint8Array(encodeBlock(keys, counting(keys.length))), keys.classRegistry);
  const withNulls = natural ? sortFieldsOf(column) : undefined;
  if (withNulls !== undefined) return orderByFields(withNulls, keys.length, ascending);
  if (!natural) return orderByComparing(keys.length, orderOfRows(column, keys.length, sorting));
  const decoded = column.slice(0, keys.length);
  // Sorting need not look at all of a key, and whether one is refused must not depend on which others share its run.
  for (const key of decoded) if (typeof key === 'object') compareKeys(key, key);
  return orderByComparing(keys.length, (a, b) => sorting.order(decoded[a], decoded[b]));
}

/** Compares two rows by their keys. The real comparator may change the keys, so once it is needed it does all the rest. */
export function orderOfRows(keys: Column, count: number, { ascending, order, compiled }: Sorting): Compare<number> {
  const quick = compiled?.over(keys, ['row', 'row']);
  let decoded: unknown[] | undefined;
  return (a, b) => {
    if (decoded === undefined) {
      const result = quick === undefined ? Number.NaN : quick(ascending ? a : b, ascending ? b : a);
      if (!Number.isNaN(result)) return result;
      decoded = keys.slice(0, count);
    }
    return order(decoded[a], decoded[b]);
  };
}

function holdsOnlyObjects(column: Column): boolean {
  if (column instanceof SelectedColumn) return holdsOnlyObjects(column.source);
  return (
    [RecordColumn, ListColumn, DateColumn].some((kind) => column instanceof kind) || fieldsOf(column) !== undefined
  );
}

export interface RunOptions {
  /** The number of the first run. Runs that meet in a merge must differ in theirs. */
  readonly firstRun: number;
  /** How many writers' runs meet there. */
  readonly sources?: number;
  readonly place?: Place | undefined;
  readonly sample?: KeySample | undefined;
}

export class RunWriter implements PairSink {
  readonly kind = 'pairs';
  readonly operation: string;
  readonly #pairs: PairBuffer;
  readonly #selfKeyed: SelfKeyedBuffer | undefined;
  /** The one that the current run is in. */
  #buffer: PairBuffer | SelfKeyedBuffer;
  readonly #sink: BlockSink;
  readonly #sorting: Sorting;
  readonly #place: Place | undefined;
  readonly #sample: KeySample | undefined;
  readonly #mostRunBytes: number;
  readonly #blockBytes: number;
  readonly #blocks: Block[] = [];
  readonly #pool = new Pool();
  #partitions = new Int32Array(64);
  #run: number;
  #runBytes: number;
  /** The bytes at which the run ends. Halfway there, they are lowered for the wide text that has come. */
  #limit: number;
  #isHalfway = false;

  constructor(
    workspace: Workspace,
    sink: BlockSink,
    sorting: Sorting,
    { firstRun, sources = 1, place, sample }: RunOptions,
  ) {
    this.operation = sorting.operation;
    this.#buffer = this.#pairs = new PairBuffer(workspace.classRegistry, !sorting.natural);
    this.#selfKeyed = sorting.natural ? undefined : new SelfKeyedBuffer(workspace.classRegistry);
    this.#sink = sink;
    this.#sorting = sorting;
    this.#place = place;
    this.#sample = sample;
    this.#mostRunBytes = Math.min(workspace.workBytes, MAX_RUN_BYTES);
    this.#runBytes = Math.min(this.#mostRunBytes, LEAST_RUN_BYTES + sources * RUN_GROWTH_BYTES);
    this.#limit = this.#runBytes / 2;
    this.#blockBytes = runBlockBytes(workspace);
    this.#run = firstRun;
  }

  add(key: unknown, value: unknown): void {
    this.#chooseBuffer(key === value && typeof key === 'object');
    this.#note(key, this.#buffer.length);
    this.#sample?.offer(key);
    if (this.#buffer === this.#pairs) this.#pairs.add(key, value);
    else this.#buffer.keys.column.add(key);
    this.#flushIfFull();
  }

  #chooseBuffer(keyIsValue: boolean): void {
    if (keyIsValue && this.#selfKeyed !== undefined) {
      if (this.#buffer.length === 0) this.#buffer = this.#selfKeyed;
    } else if (this.#buffer !== this.#pairs) {
      if (this.#buffer.length > 0) this.#flush();
      this.#buffer = this.#pairs;
    }
  }

  addNumbers(keys: Numbers, values: Numbers): void {
    addNumberPairs(this, keys, values);
  }

  tryAddBatch(batch: Batch): boolean {
    const pairs = pairsOf(batch.rows);
    if (pairs === undefined) return false;
    if (pairs.keys !== pairs.values || this.#selfKeyed === undefined) return this.#tryAddPairs(pairs, batch, false);
    if (holdsOnlyObjects(pairs.keys) && this.#tryAddPairs(pairs, batch, true)) return true;
    // The caller would make two objects of each row, which would then be stored twice.
    for (let row = batch.from; row < batch.to; row++) {
      const key = pairs.keys.at(row);
      this.add(key, key);
    }
    return true;
  }

  #tryAddPairs(pairs: PairColumn, { from, to }: Batch, keyIsValue: boolean): boolean {
    const buffer = keyIsValue ? (this.#selfKeyed as SelfKeyedBuffer) : this.#pairs;
    if (this.#buffer.length === 0) this.#buffer = buffer;
    if (this.#buffer !== buffer) return false;
    const isAdded = tryAddInStretches(
      { rows: pairs, from, to },
      {
        freeRows: () => Infinity,
        freeBytes: () => this.#freeBytes,
        bytesOf: (rows) => buffer.bytesOf(pairs, rows) + BYTES_PER_ROW * rows.length,
        add: (rows) => {
          if (this.#place !== undefined)
            for (let i = 0; i < rows.length; i++) this.#note(pairs.keys.at(rows[i]), buffer.length + i);
          buffer.addRows(pairs, rows);
          this.#flushIfFull();
        },
      },
    );
    if (isAdded) this.#sample?.offerAll({ rows: pairs.keys, from, to });
    return isAdded;
  }

  #note(key: unknown, row: number): void {
    if (this.#place === undefined) return;
    if (row === this.#partitions.length) this.#partitions = grown(this.#partitions);
    this.#partitions[row] = this.#place(key);
  }

  get #freeBytes(): number {
    return this.#limit - this.#buffer.bytes - this.#buffer.length * BYTES_PER_ROW;
  }

  #flushIfFull(): void {
    if (this.#freeBytes > 0) return;
    if (!this.#isHalfway) [this.#isHalfway, this.#limit] = [true, this.#runBytes - 2 * this.#buffer.wideBytes];
    if (this.#freeBytes <= 0) this.#flush();
  }

  #flush(): void {
    this.#sink.offerHandles?.(this.#blocks);
    const buffer = this.#buffer;
    const order = withTemporaries(this.#pool, () => sortedOrder(buffer.keys, this.#sorting));
    const partitions = this.#place === undefined ? undefined : this.#sortByPartition(order);
    buffer.arrange(order);
    const blockRows = Math.ceil(this.#blockBytes / (16 + (buffer.bytes + buffer.wideBytes) / buffer.length));
    for (let from = 0, to = 0; from < order.length; from = to) {
      const most = Math.min(order.length, from + blockRows);
      if (partitions === undefined) to = most;
      else while (to < most && partitions[to] === partitions[from]) to++;
      const location = this.#sink.put(encodeBlock(buffer, order.subarray(from, to)), to - from);
      this.#blocks.push(blockAt(location, partitions?.[from] ?? 0, this.#run, 0, to - from));
    }
    this.#run++;
    this.#runBytes = Math.min(this.#mostRunBytes, this.#runBytes + RUN_GROWTH_BYTES);
    [this.#isHalfway, this.#limit] = [false, this.#runBytes / 2];
    buffer.clear();
  }

  /** Brings each partition's rows together in `order`, and gives the partition at each position. */
  #sortByPartition(order: Int32Array): Int32Array {
    const sorter = new RadixSorter(order, gathered(this.#partitions, order, new Int32Array(order.length)));
    sorter.sort(0, order.length);
    return sorter.words;
  }

  finish(): Block[] {
    if (this.#buffer.length > 0) this.#flush();
    this.#pool.release();
    return this.#blocks;
  }
}
