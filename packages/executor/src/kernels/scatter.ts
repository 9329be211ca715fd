// Sends rows to many blocks at once. They gather in one buffer, each labelled with its target, and are sorted out
// when it is full, so an empty target costs a counter and no more.
import type { BlockSink } from '#columns/blocks/block.js';
import { type Block, blockAt, UNGROUPED } from '#columns/blocks/block.js';
import { encodeBlock, PairBuffer, RowBuffer, type RowSource } from '#columns/encodings/buffers.js';
import { grown } from '#columns/encodings/bytes.js';
import { leadingIntegers } from '#columns/encodings/numbers.js';
import { inStretches, type Stretch } from '#columns/memory/scratch.js';
import { type PairSink, QUEUE_ROWS, type RowSink } from '#compiler/loops/sink.js';
import { hashPartition } from '#core/keys/hash-code.js';
import { integerHash, tableHash } from '#core/keys/table-hash.js';
import { sortByLabel } from './radix-sort.js';
import type { Workspace } from './workspace.js';

const BUFFER_ROWS = 1 << 16;
const BUFFER_BYTES = 4 << 20;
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

class Scatter<Buffer extends RowSource> {
  protected readonly buffer: Buffer;
  readonly #sink: BlockSink;
  readonly #partitions: number;
  readonly #bucketing: Bucketing;
  readonly #blocks: Block[] = [];
  #targets = new Int32Array(64);
  #rows = 0;

  constructor(buffer: Buffer, sink: BlockSink, partitions: number, bucketing: Bucketing) {
    this.buffer = buffer;
    this.#sink = sink;
    this.#partitions = partitions;
    this.#bucketing = bucketing;
  }

  /** Labels the row that was just added to the buffer. */
  protected send(target: number): void {
    if (this.#rows === this.#targets.length) this.#targets = grown(this.#targets);
    this.#targets[this.#rows++] = target;
    this.#flushIfFull();
  }

  /** How many rows of numbers fill the buffer. */
  protected get room(): number {
    return BUFFER_ROWS - this.#rows;
  }

  /** Labels the rows that were just added to the buffer. */
  protected sendAll(targets: Int32Array): void {
    const rows = this.#rows + targets.length;
    if (rows > this.#targets.length) this.#targets = grown(this.#targets, 2 * rows);
    this.#targets.set(targets, this.#rows);
    this.#rows = rows;
    this.#flushIfFull();
  }

  #flushIfFull(): void {
    if (this.#rows >= BUFFER_ROWS || this.buffer.bytes >= BUFFER_BYTES) this.#flush(this.#bucketing.bits);
  }

  #flush(bits: number): void {
    const order = this.#targets.subarray(0, this.#rows);
    const starts = sortByLabel(order, this.#partitions * 2 ** bits);
    this.buffer.arrange(order);
    for (let target = 0; starts[target] < order.length; target++) {
      const rows = starts[target + 1] - starts[target];
      if (rows === 0) continue;
      const location = this.#sink.put(
        encodeBlock(this.buffer, order.subarray(starts[target], starts[target + 1])),
        rows,
      );
      this.#blocks.push(blockAt(location, target >>> bits, bits === 0 ? UNGROUPED : target % 2 ** bits, 0, rows));
    }
    this.#rows = 0;
    this.buffer.clear();
  }

  /** All blocks written. Those of one target are in source order. */
  finish(): Block[] {
    const { bits, optional } = this.#bucketing;
    const leaveUncut = optional && this.#blocks.length === 0 && this.#rows < LEAST_BUCKETED_ROWS;
    if (leaveUncut) for (let row = 0; row < this.#rows; row++) this.#targets[row] >>>= bits;
    if (this.#rows > 0) this.#flush(leaveUncut ? 0 : bits);
    return this.#blocks;
  }
}

/** Scatters rows of any kind, to whichever partition `next` names. */
export class RowScatter extends Scatter<RowBuffer> implements RowSink {
  readonly kind = 'rows';
  readonly #next: () => number;

  constructor(workspace: Workspace, sink: BlockSink, partitions: number, next: () => number) {
    super(new RowBuffer(workspace.classRegistry), sink, partitions, NO_BUCKETS);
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
}

export interface PairRouting {
  readonly operation: string;
  readonly partitions: number;
  /** Left out for the JVM's hash, which then needs no call. */
  readonly place?: Place | undefined;
  readonly bucketing: Bucketing;
}

const bucketOf = (hash: number, usedBits: number, bits: number): number =>
  bits === 0 ? 0 : (hash << usedBits) >>> (32 - bits);

const queuedTargets = new Int32Array(QUEUE_ROWS);

/** Replaces the integer keys in `queuedTargets` by their targets. The JVM's hash of an integer is the integer. */
const placeIntegers: Stretch = (from, to, partitions, bits) => {
  const canMask = (partitions & (partitions - 1)) === 0;
  for (let i = from; i < to; i++) {
    const key = queuedTargets[i];
    const rest = canMask ? key & (partitions - 1) : (key % partitions) | 0;
    queuedTargets[i] = ((rest < 0 ? rest + partitions : rest) << bits) | bucketOf(integerHash(key), 0, bits);
  }
};

/** Scatters pairs by key, to partitions and to buckets within those. */
export class PairScatter extends Scatter<PairBuffer> implements PairSink {
  readonly kind = 'pairs';
  readonly operation: string;
  readonly #partitions: number;
  readonly #place: Place | undefined;
  readonly #usedBits: number;
  readonly #bits: number;

  constructor(workspace: Workspace, sink: BlockSink, { operation, partitions, place, bucketing }: PairRouting) {
    super(new PairBuffer(workspace.classRegistry), sink, partitions, bucketing);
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

  addNumbers(keys: Float64Array, values: Float64Array): void {
    for (let from = 0, to = 0; from < keys.length; from = to) {
      to = Math.min(keys.length, from + this.room);
      const targets = this.#targetsOf(keys.subarray(from, to));
      this.buffer.addNumbers(keys.subarray(from, to), values.subarray(from, to));
      this.sendAll(targets);
    }
  }

  #targetsOf(keys: Float64Array): Int32Array {
    const integers = this.#place === undefined && this.#usedBits === 0 ? leadingIntegers(keys) : undefined;
    const placed = integers?.length ?? 0;
    if (integers !== undefined) queuedTargets.set(integers);
    inStretches(0, placed, placeIntegers, this.#partitions, this.#bits);
    for (let i = placed; i < keys.length; i++) queuedTargets[i] = this.#targetOf(keys[i]);
    return queuedTargets.subarray(0, keys.length);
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
