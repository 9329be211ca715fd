import { BATCH_ROWS, type Batch, Column, PairColumn } from '#columns/batches/column.js';
import type { ListColumn } from '#columns/batches/nested.js';
import { SelectedColumn } from '#columns/batches/views.js';
import { sizeOf } from '#columns/memory/size.js';
import type { Pairing } from '#core/plan/ops.js';

export type JoinType = Exclude<Pairing, 'group' | 'cogroup'>;

/** Whether a key with so many values on each side gives any rows. */
export function joins(type: JoinType, lefts: number, rights: number): boolean {
  if (lefts === 0) return type === 'right' || type === 'full';
  return rights === 0 ? type !== 'inner' && type !== 'right' : type !== 'anti';
}

const MISSING = -1;

/** Decoding a larger value again for each of its matches would make a join quadratic. */
export const MAX_UNSHARED_BYTES = 2048;

/** One side's values. Each use gets its own copy, unless the value is large and was also the last one used. */
export class JoinSide extends Column {
  readonly #source: Column;
  #lastRow = MISSING;
  #repeats = 0;
  #shared: unknown;

  constructor(source: Column) {
    super();
    this.#source = source;
  }

  at(row: number): unknown {
    if (row === MISSING) return undefined;
    if (row !== this.#lastRow) {
      this.#lastRow = row;
      this.#repeats = 0;
      this.#shared = undefined;
    } else if (++this.#repeats === 1) {
      const value = this.#source.at(row);
      if (sizeOf(value) > MAX_UNSHARED_BYTES) this.#shared = value;
      return value;
    }
    return this.#shared ?? this.#source.at(row);
  }
}

/** Walks the combinations of grouped values a batch at a time, left values in the outer loop, building no group. */
export class JoinedRows {
  readonly #left: Int32Array;
  readonly #right: Int32Array;
  readonly #type: JoinType;
  readonly #keyRows: Int32Array;
  readonly #leftRows: Int32Array;
  readonly #rightRows: Int32Array;
  readonly #rows: Column;
  #key = 0;
  /** How far the current key has got on each side. */
  #leftDone = 0;
  #rightDone = 0;

  constructor(keys: Column, left: ListColumn, right: ListColumn, type: JoinType) {
    this.#left = left.offsets;
    this.#right = right.offsets;
    this.#type = type;
    const capacity = Math.min(BATCH_ROWS, 4 * ((left.offsets.at(-1) as number) + (right.offsets.at(-1) as number)));
    this.#keyRows = new Int32Array(capacity);
    this.#leftRows = new Int32Array(capacity);
    this.#rightRows = new Int32Array(capacity);
    const lefts = new SelectedColumn(new JoinSide(left.items), this.#leftRows);
    const values =
      type === 'anti' ? lefts : new PairColumn(lefts, new SelectedColumn(new JoinSide(right.items), this.#rightRows));
    this.#rows = new PairColumn(new SelectedColumn(keys, this.#keyRows), values);
  }

  next(): Batch | undefined {
    const left = this.#left;
    const right = this.#right;
    let count = 0;
    while (count < this.#keyRows.length && this.#key < left.length - 1) {
      const key = this.#key;
      const lefts = left[key + 1] - left[key];
      const rights = right[key + 1] - right[key];
      if (joins(this.#type, lefts, rights)) {
        this.#keyRows[count] = key;
        this.#leftRows[count] = lefts === 0 ? MISSING : left[key] + this.#leftDone;
        this.#rightRows[count++] = rights === 0 ? MISSING : right[key] + this.#rightDone;
        if (++this.#rightDone < rights) continue;
        this.#rightDone = 0;
        if (++this.#leftDone < lefts) continue;
        this.#leftDone = 0;
      }
      this.#key++;
    }
    return count === 0 ? undefined : { rows: this.#rows, from: 0, to: count };
  }
}
