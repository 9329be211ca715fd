import { hasOnly, isFlatCollection, isPlainArray, MAX_TREE_DEPTH } from '#closures/values/snapshot.js';
import { ArrayColumn, type Column, RepeatedColumn } from '../batches/column.js';
import { fieldsOf, ListColumn, RecordColumn } from '../batches/nested.js';
import { BigIntColumn, BooleanColumn, DateColumn, isOfNumbers } from '../batches/numbers.js';
import { DictionaryColumn, Utf8Column } from '../batches/utf8.js';
import { NullableColumn, RowState, SelectedColumn } from '../batches/views.js';
import { ListLane, MAX_TUPLE_LENGTH, TupleLane } from './arrays.js';
import type { ByteWriter } from './bytes.js';
import { MapLane, SetLane } from './collections.js';
import { type AnyLane, Encoding, type Lane, type LaneContext, type SortField } from './lane.js';
import { Mix } from './mix.js';
import { isInt32 } from './numbers.js';
import { PackedLane } from './packed.js';
import { MAX_RECORD_WIDTH, MAX_SHAPES, RecordLane } from './records.js';
import { BigIntLane, ConstantLane, DateLane, isSafeBigInt, NumberLane } from './scalars.js';
import { rowsWithValues, stringsAt, valuesAt } from './selection.js';
import { StringColumn, StringLane } from './strings.js';

/**
 * A column of values of any type. Each type has its lane; only once there are two does the column note which lane
 * each row went to. So a change of type in the middle of a block costs a little space and never a value.
 */
export class ColumnBuilder implements AnyLane {
  length = 0;
  readonly #context: LaneContext;
  readonly #holdsKeys: boolean;
  readonly #lanes: Lane[] = [];
  #mix: Mix | undefined;
  #numbers: NumberLane | undefined;
  #strings: StringLane | undefined;
  #constants: ConstantLane | undefined;
  #dates: DateLane | undefined;
  #bigints: BigIntLane | undefined;
  #tuples: TupleLane | undefined;
  #lists: ListLane | undefined;
  #sets: SetLane | undefined;
  #maps: MapLane | undefined;
  #packed: PackedLane | undefined;
  readonly #records: RecordLane[] = [];

  /** An array that is a key is only its elements, so a column that `holdsKeys` does not search it for more. */
  constructor(context: LaneContext, holdsKeys: boolean) {
    this.#context = context;
    this.#holdsKeys = holdsKeys;
  }

  get isMixed(): boolean {
    return this.#mix !== undefined;
  }

  /** Adds any value, or throws if it cannot be copied exactly. */
  add(value: unknown): void {
    if (!this.tryAdd(value, 0)) this.addPacked(value);
  }

  addRows(column: Column, rows: Int32Array): void {
    if (rows.length === 0) return;
    if (isOfNumbers(column)) this.#extend(this.#numberLane(), (lane) => lane.addAll(valuesAt(column.values, rows)));
    else if (column instanceof StringColumn || column instanceof Utf8Column)
      this.#extend(this.#stringLane(), (lane) => lane.addRows(column, rows));
    else if (column instanceof DateColumn) this.#extend(this.#dateLane(), (lane) => lane.addRows(column.times, rows));
    else if (column instanceof BigIntColumn)
      this.#extend(this.#bigintLane(), (lane) => lane.addRows(column.numbers, rows));
    else if (column instanceof DictionaryColumn) this.addRows(column.dictionary.entries, valuesAt(column.codes, rows));
    else if (column instanceof SelectedColumn) this.addRows(column.source, valuesAt(column.rows, rows));
    else if (column instanceof NullableColumn && !(column.values instanceof BooleanColumn))
      this.#addNullables(column, rows);
    else if (column instanceof ListColumn) this.#addLists(column, rows);
    else if (column instanceof RecordColumn) {
      const lane = this.#shapeLane(column.prototype ?? Object.prototype, column.names) as RecordLane;
      this.#addFields(lane, column.fields, rows);
    } else {
      const fields = fieldsOf(column);
      const lane = fields && this.#arrayLane(fields.length);
      if (fields !== undefined && lane instanceof TupleLane) this.#addFields(lane, fields, rows);
      else if (!this.#tryAddAlike(column, rows)) this.#addEach(column, rows);
    }
  }

  #addEach(column: Column, rows: Int32Array): void {
    for (let i = 0; i < rows.length; i++) this.tryAdd(column.at(rows[i]), 0);
  }

  /** For one number in all rows, and for an array of strings. */
  #tryAddAlike(column: Column, rows: Int32Array): boolean {
    if (column instanceof RepeatedColumn && typeof column.value === 'number') {
      const numbers = isInt32(column.value) ? new Int32Array(rows.length) : new Float64Array(rows.length);
      this.#extend(this.#numberLane(), (lane) => lane.addAll(numbers.fill(column.value as number)));
      return true;
    }
    const strings = column instanceof ArrayColumn ? stringsAt(column.values, rows) : undefined;
    if (strings !== undefined) this.#extend(this.#stringLane(), (lane) => lane.addAll(strings));
    return strings !== undefined;
  }

  #addFields(lane: TupleLane | RecordLane, fields: readonly Column[], rows: Int32Array): void {
    this.#extend(lane, () => lane.addFields(rows.length, (field, i) => field.addRows(fields[i], rows)));
  }

  #addLists(lists: ListColumn, rows: Int32Array): void {
    const lane = this.#arrayLane(lists.offsets[rows[0] + 1] - lists.offsets[rows[0]]);
    const { length } = this;
    this.#extend(lane, () =>
      lane instanceof ListLane ? lane.addRows(lists, rows) : lane.addLeadingLists(lists, rows),
    );
    this.addRows(lists, rows.subarray(this.length - length));
  }

  #addNullables(column: NullableColumn, all: Int32Array): void {
    const { values, states } = column;
    let done = 0;
    // Lanes must open in the order of the rows, so the rows go in that order until there is a mix with constants.
    while (done < all.length && (this.#mix === undefined || this.#constants === undefined)) {
      const start = done;
      while (done < all.length && states[all[done]] === RowState.value) done++;
      if (done > start) this.addRows(values, all.subarray(start, done));
      else this.tryAdd(column.at(all[done++]), 0);
    }
    if (this.#mix === undefined) return;
    const rows = all.subarray(done);
    const first = this.length;
    this.addRows(values, rowsWithValues(states, rows));
    const valueCount = this.length - first;
    for (let i = 0; i < rows.length; i++) if (states[rows[i]] !== RowState.value) this.tryAdd(column.at(rows[i]), 0);
    this.#mix.interleave(first, valueCount, states, rows);
  }

  /** Takes the values that `add` puts into a lane as the next rows. */
  #extend<L extends Lane>(lane: L, add: (lane: L) => void): void {
    const firstSlot = lane.length;
    add(lane);
    const end = this.length + lane.length - firstSlot;
    this.#mix?.noteAll(this.length, end, lane);
    this.length = end;
  }

  /** Adds a pair that Kindling made, which needs no checking. */
  addOwnPair(pair: readonly [unknown, unknown]): void {
    if (!this.#addTo(this.#arrayLane(2), pair, 0)) this.addPacked(pair);
  }

  /** Adds a value whole, which keeps cycles and shared parts. */
  addPacked(value: unknown): void {
    this.#addTo(this.#packedLane(), value, 0);
  }

  tryAdd(value: unknown, depth: number): boolean {
    if (this.#mix === undefined) {
      if (typeof value === 'number' && this.#numbers !== undefined) {
        this.length++;
        return this.#numbers.tryAdd(value);
      }
      if (typeof value === 'string' && this.#strings !== undefined) {
        this.length++;
        return this.#strings.tryAdd(value);
      }
    }
    const lane = this.#laneFor(value, depth);
    return lane !== undefined && this.#addTo(lane, value, depth);
  }

  #addTo(lane: Lane, value: unknown, depth: number): boolean {
    if (!lane.tryAdd(value as never, depth)) return false;
    this.#mix?.note(this.length, lane);
    this.length++;
    return true;
  }

  #laneFor(value: unknown, depth: number): Lane | undefined {
    if (typeof value === 'number') return this.#numberLane();
    if (typeof value === 'string') return this.#stringLane();
    if (typeof value === 'bigint')
      return isSafeBigInt(value) && !this.#context.isForFile ? this.#bigintLane() : this.#packedLane();
    if (value === undefined || value === null || typeof value === 'boolean') {
      return (this.#constants ??= this.#opened(new ConstantLane()));
    }
    if (typeof value !== 'object' || depth > MAX_TREE_DEPTH) return undefined;
    if (Array.isArray(value)) {
      // A RegExp match is the one array with more to it that turns up as a key.
      const isPlain = this.#holdsKeys ? value.constructor === Array && !('index' in value) : isPlainArray(value);
      return isPlain ? this.#arrayLane(value.length) : undefined;
    }
    const prototype: object | null = Object.getPrototypeOf(value);
    if (prototype === Object.prototype) return this.#recordLane(value, prototype);
    if (prototype === Date.prototype) return this.#dateLane();
    if (depth === 0 && !this.#context.isForFile && isFlatCollection(value)) {
      if (value instanceof Set) return (this.#sets ??= this.#opened(new SetLane(this.#context)));
      return (this.#maps ??= this.#opened(new MapLane(this.#context)));
    }
    // These cannot lead back to the row, so they alone are packed.
    if (ArrayBuffer.isView(value) || prototype === RegExp.prototype) return this.#packedLane();
    return prototype !== null && this.#context.classRegistry.isPlainClass(prototype)
      ? this.#recordLane(value, prototype)
      : undefined;
  }

  #numberLane(): NumberLane {
    return (this.#numbers ??= this.#opened(new NumberLane()));
  }

  #stringLane(): StringLane {
    return (this.#strings ??= this.#opened(new StringLane(this.#context)));
  }

  #dateLane(): DateLane {
    return (this.#dates ??= this.#opened(new DateLane()));
  }

  #bigintLane(): BigIntLane {
    return (this.#bigints ??= this.#opened(new BigIntLane()));
  }

  #packedLane(): Lane {
    return (this.#packed ??= this.#opened(new PackedLane(this.#context)));
  }

  /** The first short array is taken for a tuple. Once one of another length comes, all later ones are lists. */
  #arrayLane(length: number): TupleLane | ListLane {
    if (this.#lists !== undefined) return this.#lists;
    if (length > 0 && length <= MAX_TUPLE_LENGTH) this.#tuples ??= this.#opened(new TupleLane(this.#context, length));
    if (this.#tuples?.fields.length === length) return this.#tuples;
    return (this.#lists = this.#opened(new ListLane(this.#context)));
  }

  #recordLane(record: object, prototype: object): Lane | undefined {
    const names = Object.keys(record);
    // An instance without fields may have its state elsewhere, which the codec looks into.
    if (names.length === 0 && prototype !== Object.prototype) return undefined;
    return hasOnly(record, names) ? this.#shapeLane(prototype, names) : undefined;
  }

  #shapeLane(prototype: object, names: readonly string[]): RecordLane | undefined {
    const shapes = this.#records;
    for (let i = 0; i < shapes.length; i++) if (shapes[i].fits(prototype, names)) return shapes[i];
    if (shapes.length === MAX_SHAPES || names.length > MAX_RECORD_WIDTH) return undefined;
    shapes.push(this.#opened(new RecordLane(this.#context, prototype, names)));
    this.#context.mostShapes = Math.max(this.#context.mostShapes, shapes.length);
    return shapes.at(-1);
  }

  #opened<L extends Lane>(lane: L): L {
    if (this.#lanes.push(lane) === 2) this.#mix = new Mix(this.#lanes, this.length);
    return lane;
  }

  truncate(length: number): void {
    const mix = this.#mix;
    if (mix === undefined || length === 0) for (const lane of this.#lanes) lane.truncate(length);
    else mix.takeBack(length, this.length);
    this.length = length;
  }

  arrange(order: Int32Array): void {
    if (this.#mix === undefined) this.#lanes[0]?.arrange?.(order);
  }

  write(out: ByteWriter, rows: Int32Array): void {
    if (rows.length === 0) out.word(Encoding.constant);
    else (this.#mix ?? this.#lanes[0]).write(out, rows);
  }

  sortFields(): SortField[] | undefined {
    return this.#mix === undefined ? this.#lanes[0]?.sortFields?.() : undefined;
  }
}
