// The map side of a sort: pairs are buffered in columns, sorted, and written out as a run of small blocks.
import type { BlockSink } from '#columns/blocks/block.js';
import { type Block, blockAt } from '#columns/blocks/block.js';
import { encodeBlock, PairBuffer, type RowBuffer, SelfKeyedBuffer } from '#columns/encodings/buffers.js';
import { grown } from '#columns/encodings/bytes.js';
import { decodeBlock } from '#columns/encodings/decode.js';
import { counting, gathered } from '#columns/encodings/numbers.js';
import type { PairSink } from '#compiler/loops/sink.js';
import { type Compare, compareKeys } from '#core/keys/order.js';
import type { KeySample } from './bounds.js';
import { orderByComparing } from './merge-sort.js';
import { RadixSorter } from './radix-sort.js';
import type { Place } from './scatter.js';
import { orderByFields } from './sort-order.js';
import type { Workspace } from './workspace.js';

export interface Sorting {
  readonly operation: string;
  readonly ascending: boolean;
  /** With the direction applied. */
  readonly order: Compare<unknown>;
  /** Whether that is the default order, which can be had without comparing. */
  readonly natural: boolean;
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
export function sortedOrder(keys: RowBuffer, { ascending, order, natural }: Sorting): Int32Array {
  const fields = natural ? keys.column.sortFields() : undefined;
  if (fields !== undefined) return orderByFields(fields, keys.length, ascending);
  const decoded = decodeBlock(new Uint8Array(encodeBlock(keys, counting(keys.length))), keys.classRegistry).slice(
    0,
    keys.length,
  );
  // Sorting need not look at all of a key, and whether one is refused must not depend on which others share its run.
  if (natural) for (const key of decoded) if (typeof key === 'object') compareKeys(key, key);
  return orderByComparing(decoded, order);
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
  #partitions = new Int32Array(64);
  #run: number;
  #runBytes: number;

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
    this.#blockBytes = runBlockBytes(workspace);
    this.#run = firstRun;
  }

  add(key: unknown, value: unknown): void {
    const selfKeyed = key === value && typeof key === 'object' ? this.#selfKeyed : undefined;
    if (selfKeyed === undefined) this.#usePairs();
    else if (this.#buffer.length === 0) this.#buffer = selfKeyed;
    this.#note(key, this.#buffer.length);
    this.#sample?.offer(key);
    if (this.#buffer === selfKeyed) selfKeyed.keys.column.add(key);
    else this.#pairs.add(key, value);
    this.#flushIfFull();
  }

  #usePairs(): void {
    if (this.#buffer !== this.#pairs && this.#buffer.length > 0) this.#flush();
    this.#buffer = this.#pairs;
  }

  addNumbers(keys: Float64Array, values: Float64Array): void {
    this.#usePairs();
    const buffer = this.#pairs;
    this.#sample?.offerAll(keys);
    for (let from = 0, to = 0; from < keys.length; from = to) {
      const room = Math.ceil((this.#runBytes - buffer.bytes) / BYTES_PER_ROW) - buffer.length;
      to = Math.min(keys.length, from + room);
      if (this.#place !== undefined) for (let i = from; i < to; i++) this.#note(keys[i], buffer.length + i - from);
      buffer.addNumbers(keys.subarray(from, to), values.subarray(from, to));
      this.#flushIfFull();
    }
  }

  #note(key: unknown, row: number): void {
    if (this.#place === undefined) return;
    if (row === this.#partitions.length) this.#partitions = grown(this.#partitions);
    this.#partitions[row] = this.#place(key);
  }

  #flushIfFull(): void {
    if (this.#buffer.bytes + this.#buffer.length * BYTES_PER_ROW >= this.#runBytes) this.#flush();
  }

  #flush(): void {
    const buffer = this.#buffer;
    const order = sortedOrder(buffer.keys, this.#sorting);
    const partitions = this.#place === undefined ? undefined : this.#sortByPartition(order);
    buffer.arrange(order);
    const blockRows = Math.ceil(this.#blockBytes / (16 + buffer.bytes / buffer.length));
    for (let from = 0, to = 0; from < order.length; from = to) {
      const most = Math.min(order.length, from + blockRows);
      if (partitions === undefined) to = most;
      else while (to < most && partitions[to] === partitions[from]) to++;
      const location = this.#sink.put(encodeBlock(buffer, order.subarray(from, to)), to - from);
      this.#blocks.push(blockAt(location, partitions?.[from] ?? 0, this.#run, 0, to - from));
    }
    this.#run++;
    this.#runBytes = Math.min(this.#mostRunBytes, this.#runBytes + RUN_GROWTH_BYTES);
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
    return this.#blocks;
  }
}
