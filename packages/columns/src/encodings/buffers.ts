// Rows on their way into blocks. Each is copied as it is added, so its maker may reuse it.

import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import type { Column, PairColumn } from '../batches/column.js';
import { writeTuples } from './arrays.js';
import { ColumnBuilder } from './builder.js';
import { ByteWriter } from './bytes.js';
import { Encoding, type LaneContext } from './lane.js';
import { counting } from './numbers.js';
import { storedBytes } from './stored-size.js';

export interface RowSource {
  readonly length: number;
  /** Roughly the memory held. */
  readonly bytes: number;
  /** See `storedBytes`. */
  bytesOf(column: Column, rows: Int32Array): number;
  addRows(column: Column, rows: Int32Array): void;
  /** See `Lane`. */
  arrange(order: Int32Array): void;
  write(out: ByteWriter, rows: Int32Array): void;
  clear(): void;
}

export class RowBuffer implements RowSource, LaneContext {
  readonly classRegistry: ClassRegistry;
  readonly isForFile: boolean;
  bytes = 0;
  mostShapes = 0;
  texts: LaneContext['texts'] = [];
  column: ColumnBuilder;
  readonly #holdsKeys: boolean;

  constructor(classRegistry: ClassRegistry, holdsKeys = false, isForFile = false) {
    this.classRegistry = classRegistry;
    this.isForFile = isForFile;
    this.#holdsKeys = holdsKeys;
    this.column = this.newColumn();
  }

  get length(): number {
    return this.column.length;
  }

  /** What `bytes` leaves out for text that takes two bytes a unit. It is slow to find. */
  get wideBytes(): number {
    return this.texts.reduce((sum, { wideUnits }) => sum + wideUnits, 0);
  }

  bytesOf(column: Column, rows: Int32Array): number {
    return this.isForFile ? Number.NaN : storedBytes(this, column, rows);
  }

  addRows(column: Column, rows: Int32Array): void {
    this.column.addRows(column, rows);
  }

  newColumn(): ColumnBuilder {
    return new ColumnBuilder(this, this.#holdsKeys);
  }

  arrange(order: Int32Array): void {
    this.column.arrange(order);
  }

  write(out: ByteWriter, rows: Int32Array): void {
    this.column.write(out, rows);
  }

  clear(): void {
    // A mixed column starts afresh, or one odd value would slow down every later block.
    if (this.column.isMixed) [this.column, this.texts, this.mostShapes] = [this.newColumn(), [], 0];
    else this.column.truncate(0);
    this.bytes = 0;
  }
}

export class PairBuffer implements RowSource {
  readonly keys: RowBuffer;
  readonly values: RowBuffer;

  /** A user's comparator may look at anything in a key, where equality and the default order see only its elements. */
  constructor(classRegistry: ClassRegistry, keepsWholeKeys = false) {
    this.keys = new RowBuffer(classRegistry, !keepsWholeKeys);
    this.values = new RowBuffer(classRegistry);
  }

  get length(): number {
    return this.keys.length;
  }

  get bytes(): number {
    return this.keys.bytes + this.values.bytes;
  }

  get wideBytes(): number {
    return this.keys.wideBytes + this.values.wideBytes;
  }

  bytesOf({ keys, values }: PairColumn, rows: Int32Array): number {
    return this.keys.bytesOf(keys, rows) + this.values.bytesOf(values, rows);
  }

  addRows({ keys, values }: PairColumn, rows: Int32Array): void {
    this.keys.addRows(keys, rows);
    this.values.addRows(values, rows);
  }

  add(key: unknown, value: unknown): void {
    this.keys.column.add(key);
    this.values.column.add(value);
  }

  arrange(order: Int32Array): void {
    this.keys.arrange(order);
    this.values.arrange(order);
  }

  write(out: ByteWriter, rows: Int32Array): void {
    writeTuples(out, [this.keys.column, this.values.column], rows);
  }

  clear(): void {
    this.keys.clear();
    this.values.clear();
  }
}

/** Pairs whose key is their value, as when rows are sorted by a comparator. Each is stored once. */
export class SelfKeyedBuffer implements RowSource {
  /** They are values too, so all that there is to them is kept. */
  readonly keys: RowBuffer;

  constructor(classRegistry: ClassRegistry) {
    this.keys = new RowBuffer(classRegistry);
  }

  get length(): number {
    return this.keys.length;
  }

  get bytes(): number {
    return this.keys.bytes;
  }

  get wideBytes(): number {
    return this.keys.wideBytes;
  }

  bytesOf({ keys }: PairColumn, rows: Int32Array): number {
    return this.keys.bytesOf(keys, rows);
  }

  addRows({ keys }: PairColumn, rows: Int32Array): void {
    this.keys.addRows(keys, rows);
  }

  arrange(order: Int32Array): void {
    this.keys.arrange(order);
  }

  write(out: ByteWriter, rows: Int32Array): void {
    out.word(Encoding.selfKeyed);
    this.keys.write(out, rows);
  }

  clear(): void {
    this.keys.clear();
  }
}

const MAX_IDLE_SCRATCH_BYTES = 16 << 20;
let scratch = new ByteWriter();

/** A block of the chosen rows, in the order given. The bytes are valid until the next call. */
export function encodeBlock(source: Pick<RowSource, 'write'>, rows: Int32Array): Uint8Array {
  const out = scratch;
  out.position = 0;
  out.word(rows.length);
  source.write(out, rows);
  if (out.bytes.length > MAX_IDLE_SCRATCH_BYTES) scratch = new ByteWriter();
  return out.written();
}

/** The same, as pairs of a label and a row. There is a label for each of `rows`. */
export function encodeLabelledBlock(source: RowSource, rows: Int32Array, labels: Int32Array): Uint8Array {
  const writeLabels = (out: ByteWriter): void => {
    out.word(Encoding.int32);
    const at = out.reserve(labels.length, 4);
    out.words.set(labels, at);
  };
  return encodeBlock({ write: (out) => writeTuples(out, [{ write: writeLabels }, source], rows) }, rows);
}

/** A block of all rows, as they were added. The source must be cleared next. */
export function encodeAll(source: RowSource): Uint8Array {
  const order = counting(source.length);
  source.arrange(order);
  return encodeBlock(source, order);
}
