import { BATCH_ROWS, type Batch, Column, PairColumn, RepeatedColumn } from '#columns/batches/column.js';
import { fieldsOf, ListColumn, RecordColumn } from '#columns/batches/nested.js';
import {
  BigIntColumn,
  BooleanColumn,
  DateColumn,
  Float64Column,
  Int32Column,
  isOfNumbers,
} from '#columns/batches/numbers.js';
import { NullableColumn, RowState, SelectedColumn } from '#columns/batches/views.js';
import { StringColumn } from '#columns/encodings/strings.js';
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
const MAX_UNSHARED_BYTES = 2048;

export const isShared = (value: unknown): boolean => sizeOf(value) > MAX_UNSHARED_BYTES;

/**
 * One side's values. Each use gets its own copy, unless the value is large and all its uses follow one another. That
 * must not depend on how often a row is asked for, as compiled code may pass over a row, or start it again.
 */
class JoinSide extends Column {
  readonly #source: Column;
  readonly #isRepeated: Uint8Array;
  #lastRow = MISSING;
  #shared: unknown;

  constructor(source: Column, isRepeated: Uint8Array) {
    super();
    this.#source = source;
    this.#isRepeated = isRepeated;
  }

  at(row: number): unknown {
    if (row === this.#lastRow && this.#shared !== undefined) return this.#shared;
    const value = this.#source.at(row);
    if (row !== this.#lastRow && this.#isRepeated[row] === 1) {
      this.#lastRow = row;
      this.#shared = isShared(value) ? value : undefined;
    }
    return value;
  }
}

/** Marks the values that stand in several neighbouring rows. Right values take turns, unless their key has only one. */
function repeatedIn({ order, offsets }: GroupedValues, other: GroupedValues, isLeft: boolean): Uint8Array {
  const isRepeated = new Uint8Array(order.reduce((most, row) => Math.max(most, row + 1), 0));
  for (let key = 0; key < offsets.length - 1; key++) {
    if (other.offsets[key + 1] - other.offsets[key] < 2 || !(isLeft || offsets[key + 1] - offsets[key] === 1)) continue;
    for (let at = offsets[key]; at < offsets[key + 1]; at++) isRepeated[order[at]] = 1;
  }
  return isRepeated;
}

/** A stored string is sliced, which takes the same time at any length. */
const SCALAR_COLUMNS = [
  Int32Column,
  Float64Column,
  StringColumn,
  DateColumn,
  BigIntColumn,
  BooleanColumn,
  RepeatedColumn,
];

/** The most numbers, strings and other scalars that one row's value is made of, if the column's class tells. */
function mostScalarsIn(column: Column): number {
  if (SCALAR_COLUMNS.some((kind) => column instanceof kind)) return 1;
  if (column instanceof NullableColumn) return column.others ? Infinity : mostScalarsIn(column.values);
  if (column instanceof ListColumn) return 1 + Math.max(1, longestIn(column.offsets)) * mostScalarsIn(column.items);
  const fields = column instanceof RecordColumn ? column.fields : fieldsOf(column);
  return fields?.reduce((sum, field) => sum + mostScalarsIn(field), 1) ?? Infinity;
}

function longestIn(offsets: Int32Array): number {
  let longest = 0;
  for (let i = 1; i < offsets.length; i++) longest = Math.max(longest, offsets[i] - offsets[i - 1]);
  return longest;
}

/** The rows of one key share it, so that a large one is made only once. */
class SharedKeys extends SelectedColumn {
  #lastRow = MISSING;
  #last: unknown;

  override at(row: number): unknown {
    if (this.rows[row] !== this.#lastRow) this.#last = this.source.at((this.#lastRow = this.rows[row]));
    return this.#last;
  }
}

/** The values of key `k` are at the positions in `order` from `offsets[k]` to `offsets[k + 1]`. */
export interface GroupedValues {
  readonly values: Column;
  readonly order: Int32Array;
  readonly offsets: Int32Array;
}

/** One side of a batch of joined rows. */
class Matches {
  readonly order: Int32Array;
  readonly offsets: Int32Array;
  readonly rows: Int32Array;
  readonly column: Column;
  readonly #states: Uint8Array | undefined;

  constructor(own: GroupedValues, other: GroupedValues, isLeft: boolean, capacity: number, type: JoinType) {
    const { values, order, offsets } = own;
    const mayLack = type === 'full' || type === (isLeft ? 'right' : 'left');
    this.order = order;
    this.offsets = offsets;
    this.rows = new Int32Array(capacity);
    this.#states = mayLack ? new Uint8Array(capacity) : undefined;
    // Compiled functions cannot see through a `JoinSide`, so it is left out where it would share nothing.
    const mayShare = longestIn(other.offsets) > 1 && 8 * mostScalarsIn(values) > MAX_UNSHARED_BYTES;
    const present = new SelectedColumn(
      mayShare ? new JoinSide(values, repeatedIn(own, other, isLeft)) : values,
      this.rows,
    );
    if (order.length === 0) this.column = new RepeatedColumn(undefined);
    else this.column = this.#states === undefined ? present : new NullableColumn(present, this.#states);
  }

  /** Turns the rows that are `MISSING` into states. */
  markMissing(count: number): void {
    const { rows } = this;
    const states = this.#states;
    for (let i = 0; states !== undefined && i < count; i++) {
      states[i] = rows[i] === MISSING ? RowState.undefined : RowState.value;
      rows[i] = Math.max(0, rows[i]);
    }
  }
}

/** Walks the combinations of grouped values, left values in the outer loop, building no group. */
class Combinations {
  readonly #left: Matches;
  readonly #right: Matches;
  readonly #keyRows: Int32Array;
  #key = 0;
  /** How far the current key has got on each side. */
  #leftDone = 0;
  #rightDone = 0;

  constructor(left: Matches, right: Matches, keyRows: Int32Array) {
    this.#left = left;
    this.#right = right;
    this.#keyRows = keyRows;
  }

  /** Writes the positions of the next batch, and gives its length. */
  fill(): number {
    const { offsets: leftStarts, order: leftOrder, rows: leftRows } = this.#left;
    const { offsets: rightStarts, order: rightOrder, rows: rightRows } = this.#right;
    const keyRows = this.#keyRows;
    let key = this.#key;
    let leftDone = this.#leftDone;
    let rightDone = this.#rightDone;
    let count = 0;
    while (count < keyRows.length && key < leftStarts.length - 1) {
      const left = leftStarts[key];
      const right = rightStarts[key];
      const lefts = leftStarts[key + 1] - left;
      const rights = rightStarts[key + 1] - right;
      do {
        keyRows[count] = key;
        leftRows[count] = lefts === 0 ? MISSING : leftOrder[left + leftDone];
        rightRows[count++] = rights === 0 ? MISSING : rightOrder[right + rightDone];
        if (++rightDone < rights) continue;
        rightDone = 0;
        if (++leftDone < lefts) continue;
        leftDone = 0;
        key++;
        break;
      } while (count < keyRows.length);
    }
    this.#key = key;
    this.#leftDone = leftDone;
    this.#rightDone = rightDone;
    return count;
  }
}

/** The rows of a join. Each of the keys gives at least one. */
export function* joinedRows(keys: Column, left: GroupedValues, right: GroupedValues, type: JoinType): Generator<Batch> {
  const capacity = Math.min(BATCH_ROWS, 4 * (left.order.length + right.order.length));
  const keyRows = new Int32Array(capacity);
  const lefts = new Matches(left, right, true, capacity, type);
  const rights = new Matches(right, left, false, capacity, type);
  const values = type === 'anti' ? lefts.column : new PairColumn(lefts.column, rights.column);
  const areNumbers = isOfNumbers(keys);
  const rows = new PairColumn(new (areNumbers ? SelectedColumn : SharedKeys)(keys, keyRows), values);
  const combinations = new Combinations(lefts, rights, keyRows);
  for (let count = combinations.fill(); count > 0; count = combinations.fill()) {
    lefts.markMissing(count);
    rights.markMissing(count);
    yield { rows, from: 0, to: count };
  }
}
