import { hasOnly, isPlainArray } from '#closures/values/snapshot.js';
import { ArrayColumn, type Column } from '#columns/batches/column.js';
import { RecordColumn, tuplesOf } from '#columns/batches/nested.js';
import { BigIntColumn, BooleanColumn, DateColumn, Float64Column } from '#columns/batches/numbers.js';
import { temporaryDoubles } from '#columns/batches/temporary.js';
import { grown } from '#columns/encodings/bytes.js';
import { rowsBetween } from '#columns/encodings/selection.js';
import { sizeOf } from '#columns/memory/size.js';
import type { FieldType, FlatShape, FlatState } from '#compiler/kernels/combiner.js';

/** So many totals stay in the processor's cache. */
const CACHED_TOTALS = 32_768;

/** Keeps the reads of `prefetch` from being optimized away. */
const touched = new Float64Array(1);

/** How a field that is no string lies in the array of totals. */
interface NumericType {
  readonly value: (total: number) => unknown;
  readonly column: (totals: Float64Array) => Column;
  /** Whether `value` gives this back exactly. */
  readonly holds: (part: unknown) => boolean;
}

const NUMERIC_TYPES: Record<Exclude<FieldType, 'string'>, NumericType> = {
  number: { value: Number, column: (totals) => new Float64Column(totals), holds: (part) => typeof part === 'number' },
  bigint: {
    value: BigInt,
    column: (totals) => new BigIntColumn(new Float64Column(totals)),
    holds: (part) => typeof part === 'bigint' && Number.isSafeInteger(Number(part)),
  },
  boolean: {
    value: Boolean,
    column: (totals) => new BooleanColumn(new Uint8Array(totals)),
    holds: (part) => typeof part === 'boolean',
  },
  // Something else may hold a real Date too, and could tell it from a copy.
  date: {
    value: (time) => new Date(time),
    column: (totals) => new DateColumn(new Float64Column(totals)),
    holds: () => false,
  },
};

/** Combiners of one flat shape, side by side. */
export class FlatCombiners implements FlatState {
  totals = new Float64Array(256);
  readonly strings: string[] = [];
  size = 0;
  /** It is missing if they have strings, and so differ in size. */
  readonly #bytesOfEach: number | undefined;
  readonly #shape: FlatShape;
  readonly #signature: string;
  readonly #names: readonly string[];

  constructor(shape: FlatShape) {
    this.#shape = shape;
    this.#signature = JSON.stringify(shape);
    this.#names = shape.fields.map(([name]) => name);
    this.#bytesOfEach = shape.fields.some(([, type]) => type === 'string') ? undefined : sizeOf(this.get(0));
  }

  /** What `sizeOf` gives for a real copy. */
  bytesAt(id: number): number {
    return this.#bytesOfEach ?? sizeOf(this.get(id));
  }

  clear(): void {
    this.size = this.strings.length = 0;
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
    if (this.#bytesOfEach === undefined) while (this.strings.length < length) this.strings.push('');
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
      const at = id * fields.length + i;
      return type === 'string' ? this.strings[at] : NUMERIC_TYPES[type].value(this.totals[at]);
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
    const { fields } = this.#shape;
    const fits = (part: unknown, i: number): boolean => {
      const [, type] = fields[i];
      return type === 'string' ? typeof part === type : NUMERIC_TYPES[type].holds(part);
    };
    if (parts === undefined || !parts.every(fits)) return false;
    this.size = Math.max(this.size, id + 1);
    this.reserve(this.size);
    for (const [i, part] of parts.entries()) {
      if (typeof part === 'string') this.strings[id * parts.length + i] = part;
      else this.totals[id * parts.length + i] = Number(part);
    }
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
    const columns = fields.map(([, type], field) =>
      type === 'string'
        ? new ArrayColumn(Array.from(ids, (id) => this.strings[id * fields.length + field]))
        : NUMERIC_TYPES[type].column(everyNth(this.totals.subarray(field), fields.length, ids)),
    );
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
