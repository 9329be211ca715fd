import { hasOnly, isPlainArray } from '#closures/values/snapshot.js';
import type { Column } from '#columns/batches/column.js';
import { RecordColumn, tuplesOf } from '#columns/batches/nested.js';
import { BigIntColumn, Float64Column } from '#columns/batches/numbers.js';
import { temporaryDoubles } from '#columns/batches/temporary.js';
import { grown } from '#columns/encodings/bytes.js';
import { rowsBetween } from '#columns/encodings/selection.js';
import { sizeOf } from '#columns/memory/size.js';
import type { FlatShape, FlatState } from '#compiler/kernels/combiner.js';

/** So many totals stay in the processor's cache. */
const CACHED_TOTALS = 32_768;

/** Keeps the reads of `prefetch` from being optimized away. */
const touched = new Float64Array(1);

/** Combiners of one shape whose fields are all numbers, side by side in one array. */
export class FlatCombiners implements FlatState {
  totals = new Float64Array(256);
  size = 0;
  /** What `sizeOf` gives for a real copy of any of them. */
  readonly bytesOfEach: number;
  readonly #shape: FlatShape;
  readonly #signature: string;
  readonly #names: readonly string[];

  constructor(shape: FlatShape) {
    this.#shape = shape;
    this.#signature = JSON.stringify(shape);
    this.#names = shape.fields.map(([name]) => name);
    this.bytesOfEach = sizeOf(this.get(0));
  }

  hasShape(shape: FlatShape): boolean {
    return shape === this.#shape || JSON.stringify(shape) === this.#signature;
  }

  /** Makes room for so many combiners in all. */
  reserve(count: number): void {
    const length = count * this.#names.length;
    if (length > this.totals.length) this.totals = grown(this.totals, 2 * length);
    // `prefetch` would read fresh memory before it is written, which costs a second page fault.
    this.totals.fill(0, this.size * this.#names.length, length);
  }

  /** Reads both ends of these combiners. In so short a loop, the processor waits for many cache misses at once. */
  prefetch(ids: Int32Array, from: number, to: number): void {
    const { totals } = this;
    const width = this.#names.length;
    if (this.size * width < CACHED_TOTALS) return;
    let sum = 0;
    for (let i = from; i < to; i++) sum += totals[ids[i] * width] + totals[ids[i] * width + width - 1];
    touched[0] = sum;
  }

  /** A real copy of a combiner. */
  get(id: number): unknown {
    const { kind, fields } = this.#shape;
    const parts = fields.map(([, type], i) => {
      const total = this.totals[id * fields.length + i];
      return type === 'bigint' ? BigInt(total) : total;
    });
    return kind === 'scalar'
      ? parts[0]
      : kind === 'tuple'
        ? parts
        : Object.fromEntries(parts.map((part, i) => [this.#names[i], part]));
  }

  /** Sets a combiner or adds the next. It changes nothing and gives false unless `get` would give an equal value. */
  trySet(id: number, value: unknown): boolean {
    const parts = this.#partsOf(value);
    const fits = (part: unknown, i: number): boolean =>
      this.#shape.fields[i][1] === 'number'
        ? typeof part === 'number'
        : typeof part === 'bigint' && Number.isSafeInteger(Number(part));
    if (parts === undefined || !parts.every(fits)) return false;
    this.size = Math.max(this.size, id + 1);
    this.reserve(this.size);
    this.totals.set(parts.map(Number), id * parts.length);
    return true;
  }

  #partsOf(value: unknown): unknown[] | undefined {
    const { kind } = this.#shape;
    if (kind === 'scalar') return [value];
    if (typeof value !== 'object' || value === null || !Object.isExtensible(value)) return undefined;
    const names = Object.keys(value);
    const isPlain = Array.isArray(value)
      ? kind === 'tuple' && isPlainArray(value)
      : kind === 'record' && Object.getPrototypeOf(value) === Object.prototype && hasOnly(value, names);
    const hasSameKeys = names.length === this.#names.length && names.every((name, i) => name === this.#names[i]);
    return isPlain && hasSameKeys ? Object.values(value) : undefined;
  }

  /** A copy of all combiners, by ID or in the given order. */
  toColumn(order: Int32Array | undefined): Column {
    const { kind, fields } = this.#shape;
    const ids = order ?? rowsBetween(0, this.size);
    const columns = fields.map(([, type], field) => {
      const numbers = new Float64Column(everyNth(this.totals.subarray(field), fields.length, ids));
      return type === 'bigint' ? new BigIntColumn(numbers) : numbers;
    });
    return kind === 'scalar'
      ? columns[0]
      : kind === 'tuple'
        ? tuplesOf(columns)
        : new RecordColumn(this.#names, columns);
  }
}

function everyNth(values: Float64Array, stride: number, ids: Int32Array): Float64Array {
  const picked = temporaryDoubles(ids.length);
  for (let i = 0; i < ids.length; i++) picked[i] = values[ids[i] * stride];
  return picked;
}
