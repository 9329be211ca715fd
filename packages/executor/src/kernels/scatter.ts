// Sends rows to many blocks at once. They gather in one buffer, each labelled with its target, and are sorted out
// when it is full, so an empty target costs a counter and no more.

import { BATCH_ROWS, type Batch, type Column, PairColumn } from '#columns/batches/column.js';
import { Int32Column } from '#columns/batches/numbers.js';
import { pairsOf } from '#columns/batches/views.js';
import type { BlockSink } from '#columns/blocks/block.js';
import { type Block, blockAt, UNGROUPED } from '#columns/blocks/block.js';
import { LEAST_BULK_ROWS, tryAddInStretches } from '#columns/blocks/stretches.js';
import { encodeBlock, encodeLabelledBlock, PairBuffer, RowBuffer, type RowSource } from '#columns/encodings/buffers.js';
import { grown } from '#columns/encodings/bytes.js';
import { gathered, leadingIntegers, type Numbers, numberColumn } from '#columns/encodings/numbers.js';
import { inStretches, type Stretch } from '#columns/memory/scratch.js';
import { type PairSink, QUEUE_ROWS, type RowSink } from '#compiler/loops/sink.js';
import { hashPartition } from '#core/keys/hash-code.js';
import { integerHash, tableHash } from '#core/keys/table-hash.js';
import { hashCodes, tableHashes } from '../keys/column-hashes.js';
import { sortByLabel } from './radix-sort.js';
import type { Workspace } from './workspace.js';

const BUFFER_ROWS = 1 << 16;
const LEAST_BUFFER_BYTES = 1 << 20;
const MAX_BUFFER_BYTES = 4 << 20;
/** A smaller output is not worth cutting into buckets. */
const LEAST_BUCKETED_ROWS = 2048;

/** Which partition a key goes to. */
export type Place = (key: unknown) => number;

/** A cut of keys into buckets by `bits` bits of their hash, after the `usedBits` on which they all agree. */
export interface Bucketing {
  readonly usedBits: number;
  readonly bits: number;
  /** Whether a small output may be left uncut. */
  readonly optional?: boolean;
}

export const NO_BUCKETS: Bucketing = { usedBits: 0, bits: 0 };

/** About 64 buckets in all keep each one's table in the processor's cache, and blocks still large. */
export const bucketBitsFor = (partitions: number): number => Math.max(0, 6 - Math.ceil(Math.log2(partitions)));

/** The next cut of keys that did not fit in memory. */
export const finerThan = (usedBits: number): Bucketing => ({ usedBits, bits: Math.min(5, 32 - usedBits) });

export interface Routing {
  readonly partitions: number;
  /** The number that the first of these partitions has in the shuffle. */
  readonly firstPartition?: number;
  /** If it is over 1, so many partitions share each block, and a row is paired with its partition among those. */
  readonly groupSize?: number;
  readonly bucketing: Bucketing;
}

const stretchTargets = new Int32Array(BATCH_ROWS);
const stretchHashes = new Int32Array(BATCH_ROWS);

export class Scatter<Buffer extends RowSource> {
  protected readonly buffer: Buffer;
  readonly #sink: BlockSink;
  readonly #routing: Routing;
  readonly #mostBytes: number;
  readonly #blocks: Block[] = [];
  #targets = new Int32Array(64);
  #rows = 0;

  constructor(workspace: Workspace, buffer: Buffer, sink: BlockSink, routing: Routing) {
    this.buffer = buffer;
    this.#sink = sink;
    this.#routing = routing;
    this.#mostBytes = Math.min(Math.max(workspace.workBytes, LEAST_BUFFER_BYTES), MAX_BUFFER_BYTES);
  }

  /** Labels the row that was just added to the buffer. */
  protected send(target: number): void {
    if (this.#rows === this.#targets.length) this.#targets = grown(this.#targets);
    this.#targets[this.#rows++] = target;
    this.#flushIfFull();
  }

  /** Adds a batch column by column. `label` writes the targets of a stretch of it to `stretchTargets`. */
  protected trySendAll(batch: Batch, label: (from: number, to: number) => void): boolean {
    const { buffer } = this;
    return tryAddInStretches(batch, {
      freeRows: () => Math.min(BUFFER_ROWS - this.#rows, BATCH_ROWS),
      freeBytes: () => this.#mostBytes - buffer.bytes,
      bytesOf: (rows) => buffer.bytesOf(batch.rows, rows),
      add: (rows) => {
        label(rows[0], rows[0] + rows.length);
        const end = this.#rows + rows.length;
        if (end > this.#targets.length) this.#targets = grown(this.#targets, 2 * end);
        this.#targets.set(stretchTargets.subarray(0, rows.length), this.#rows);
        this.#rows = end;
        buffer.addRows(batch.rows, rows);
        this.#flushIfFull();
      },
    });
  }

  /** The same for rows whose targets are known, by position. */
  protected trySendTo(batch: Batch, targets: Int32Array): boolean {
    return this.trySendAll(batch, (from, to) => stretchTargets.set(targets.subarray(from, to)));
  }

  #flushIfFull(): void {
    if (this.#rows >= BUFFER_ROWS || this.buffer.bytes >= this.#mostBytes) this.#flush(this.#routing.bucketing.bits);
  }

  #flush(bits: number): void {
    const { partitions, firstPartition = 0, groupSize = 1 } = this.#routing;
    this.#sink.offerHandles?.(this.#blocks);
    const order = this.#targets.subarray(0, this.#rows);
    const labels = groupSize > 1 ? splitOffLabels(order, groupSize) : undefined;
    const starts = sortByLabel(order, Math.ceil(partitions / groupSize) * 2 ** bits);
    if (labels !== undefined) gathered(labels, order, labels);
    this.buffer.arrange(order);
    for (let target = 0; starts[target] < order.length; target++) {
      const [from, to] = [starts[target], starts[target + 1]];
      if (from === to) continue;
      const rows = order.subarray(from, to);
      const bytes = labels
        ? encodeLabelledBlock(this.buffer, rows, labels.subarray(from, to))
        : encodeBlock(this.buffer, rows);
      const partition = firstPartition + (target >>> bits) * groupSize;
      const bucket = bits === 0 ? UNGROUPED : target % 2 ** bits;
      this.#blocks.push(blockAt(this.#sink.put(bytes, rows.length), partition, bucket, 0, rows.length));
    }
    this.#rows = 0;
    this.buffer.clear();
  }

  /** The handles that the sink has not taken. Those of one target are in source order. */
  finish(): Block[] {
    const { bits, optional } = this.#routing.bucketing;
    const leaveUncut = optional && this.#blocks.length === 0 && this.#rows < LEAST_BUCKETED_ROWS;
    if (leaveUncut) for (let row = 0; row < this.#rows; row++) this.#targets[row] >>>= bits;
    if (this.#rows > 0) this.#flush(leaveUncut ? 0 : bits);
    return this.#blocks;
  }
}

/** Replaces each partition by its group, and gives its place in that. */
function splitOffLabels(targets: Int32Array, groupSize: number): Int32Array {
  const labels = new Int32Array(targets.length);
  for (let row = 0; row < targets.length; row++) {
    const group = (targets[row] / groupSize) | 0;
    labels[row] = targets[row] - group * groupSize;
    targets[row] = group;
  }
  return labels;
}

/** Scatters rows of any kind, to whichever partition `next` names. */
export class RowScatter extends Scatter<RowBuffer> implements RowSink {
  readonly kind = 'rows';
  readonly #next: () => number;

  constructor(workspace: Workspace, sink: BlockSink, routing: Routing, next: () => number) {
    super(workspace, new RowBuffer(workspace.classRegistry), sink, routing);
    this.#next = next;
  }

  add(row: unknown): boolean {
    this.buffer.column.add(row);
    this.send(this.#next());
    return false;
  }

  addPair(key: unknown, value: unknown): boolean {
    this.buffer.column.addOwnPair([key, value]);
    this.send(this.#next());
    return false;
  }

  tryAddBatch(batch: Batch): boolean {
    return this.trySendAll(batch, (from, to) => {
      for (let i = 0; i < to - from; i++) stretchTargets[i] = this.#next();
    });
  }
}

export interface PairRouting extends Routing {
  readonly operation: string;
  /** Left out for the JVM's hash, which then needs no call. */
  readonly place?: Place | undefined;
}

const bucketOf = (hash: number, usedBits: number, bits: number): number =>
  bits === 0 ? 0 : (hash << usedBits) >>> (32 - bits);

/** Replaces the hash codes in `stretchTargets` by their partitions. */
const placeHashCodes: Stretch = (from, to, partitions) => {
  if ((partitions & (partitions - 1)) === 0) for (let i = from; i < to; i++) stretchTargets[i] &= partitions - 1;
  else {
    for (let i = from; i < to; i++) {
      const rest = (stretchTargets[i] % partitions) | 0;
      stretchTargets[i] = rest + (partitions & (rest >> 31));
    }
  }
};

/** Adds to each partition in `stretchTargets` the bucket of its hash in `stretchHashes`. */
const addBuckets: Stretch = (from, to, usedBits, bits) => {
  for (let i = from; i < to; i++)
    stretchTargets[i] = (stretchTargets[i] << bits) | bucketOf(stretchHashes[i], usedBits, bits);
};

/** Replaces the integers in `stretchHashes` by their hashes. */
const hashIntegers: Stretch = (from, to) => {
  for (let i = from; i < to; i++) stretchHashes[i] = integerHash(stretchHashes[i]);
};

const queuedIntegers = new Int32Array(QUEUE_ROWS);

/** Gives a loop's queue to a sink as a batch. */
export function addNumberPairs(sink: Required<PairSink>, keys: Numbers, values: Numbers): void {
  if (keys.length >= LEAST_BULK_ROWS) {
    const integers = leadingIntegers(keys);
    queuedIntegers.set(integers);
    const column = integers.length === keys.length ? new Int32Column(queuedIntegers) : numberColumn(keys);
    if (sink.tryAddBatch({ rows: new PairColumn(column, numberColumn(values)), from: 0, to: keys.length })) return;
  }
  for (let i = 0; i < keys.length; i++) sink.add(keys[i], values[i]);
}

/** Scatters pairs by key, to partitions and to buckets within those. */
export class PairScatter extends Scatter<PairBuffer> implements PairSink {
  readonly kind = 'pairs';
  readonly operation: string;
  readonly #partitions: number;
  readonly #place: Place | undefined;
  readonly #usedBits: number;
  readonly #bits: number;

  constructor(workspace: Workspace, sink: BlockSink, routing: PairRouting) {
    super(workspace, new PairBuffer(workspace.classRegistry), sink, routing);
    const { operation, partitions, place, bucketing } = routing;
    this.operation = operation;
    this.#partitions = partitions;
    this.#place = place;
    this.#usedBits = bucketing.usedBits;
    this.#bits = bucketing.bits;
  }

  add(key: unknown, value: unknown): void {
    this.buffer.add(key, value);
    this.send(this.#targetOf(key));
  }

  addNumbers(keys: Numbers, values: Numbers): void {
    addNumberPairs(this, keys, values);
  }

  tryAddBatch({ rows, from, to }: Batch): boolean {
    const pairs = pairsOf(rows);
    return (
      pairs !== undefined &&
      this.trySendAll({ rows: pairs, from, to }, (start, end) => this.#label(pairs.keys, start, end))
    );
  }

  #label(keys: Column, from: number, to: number): void {
    const count = to - from;
    if (this.#place !== undefined) {
      for (let i = 0; i < count; i++) stretchTargets[i] = this.#targetOf(keys.at(from + i));
      return;
    }
    if (this.#partitions === 1) stretchTargets.fill(0, 0, count);
    else {
      hashCodes(keys, from, to, stretchTargets);
      inStretches(0, count, placeHashCodes, this.#partitions);
    }
    if (this.#bits === 0) return;
    // The commonest keys get a loop over a constant array, which V8 runs several times as fast.
    if (keys instanceof Int32Column) {
      stretchHashes.set(keys.values.subarray(from, to));
      inStretches(0, count, hashIntegers);
    } else tableHashes(keys, from, to, stretchHashes);
    inStretches(0, count, addBuckets, this.#usedBits, this.#bits);
  }

  /** For a value that must come back with its parts shared as they are now. */
  addWhole(key: unknown, value: unknown): void {
    this.buffer.keys.column.add(key);
    if (typeof value === 'object') this.buffer.values.column.addPacked(value);
    else this.buffer.values.column.add(value);
    this.send(this.#targetOf(key));
  }

  #targetOf(key: unknown): number {
    const bits = this.#bits;
    let partition = 0;
    if (this.#place !== undefined) partition = this.#place(key);
    else if (this.#partitions > 1) partition = hashPartition(key, this.#partitions);
    return bits === 0 ? partition : (partition << bits) | bucketOf(tableHash(key), this.#usedBits, bits);
  }
}
