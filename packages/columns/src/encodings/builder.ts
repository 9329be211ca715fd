import { hasOnly, isPlainArray, MAX_TREE_DEPTH } from '#closures/values/snapshot.js';
import { ListLane, MAX_TUPLE_LENGTH, TupleLane } from './arrays.js';
import { type ByteWriter, grown } from './bytes.js';
import { Encoding, type Lane, type LaneContext, type SortField } from './lane.js';
import { counting } from './numbers.js';
import { PackedLane } from './packed.js';
import { RecordLane } from './records.js';
import { ConstantLane, DateLane, NumberLane } from './scalars.js';
import { StringLane } from './strings.js';

/** Past these, objects are being used as dictionaries, and a column per key would cost more than it saves. */
const MAX_SHAPES = 32;
const MAX_RECORD_WIDTH = 512;

/**
 * A column of values of any type. Each type has its lane; only once there are two does the column note which lane
 * each row went to. So a change of type in the middle of a block costs a little space and never a value.
 */
export class ColumnBuilder implements Lane {
  length = 0;
  readonly #context: LaneContext;
  readonly #holdsKeys: boolean;
  readonly #lanes: Lane[] = [];
  #mix: { laneOf: Uint8Array; slotOf: Int32Array } | undefined;
  #numbers: NumberLane | undefined;
  #strings: StringLane | undefined;
  #constants: ConstantLane | undefined;
  #dates: DateLane | undefined;
  #tuples: TupleLane | undefined;
  #lists: ListLane | undefined;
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

  addNumbers(values: Float64Array): void {
    if (this.#lanes.length === 0) this.#numbers = this.#opened(new NumberLane());
    if (this.#mix === undefined && this.#numbers !== undefined) {
      this.#numbers.addAll(values);
      this.length += values.length;
    } else for (const value of values) this.add(value);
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
    const mix = this.#mix;
    if (mix !== undefined) {
      if (this.length === mix.laneOf.length) [mix.laneOf, mix.slotOf] = [grown(mix.laneOf), grown(mix.slotOf)];
      mix.laneOf[this.length] = this.#lanes.indexOf(lane);
      mix.slotOf[this.length] = lane.length - 1;
    }
    this.length++;
    return true;
  }

  #laneFor(value: unknown, depth: number): Lane | undefined {
    if (typeof value === 'number') return (this.#numbers ??= this.#opened(new NumberLane()));
    if (typeof value === 'string') return (this.#strings ??= this.#opened(new StringLane(this.#context)));
    if (typeof value === 'bigint') return this.#packedLane();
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
    if (prototype === Date.prototype) return (this.#dates ??= this.#opened(new DateLane()));
    // These cannot lead back to the row, so they alone are packed.
    if (ArrayBuffer.isView(value) || prototype === RegExp.prototype) return this.#packedLane();
    return prototype !== null && this.#context.classRegistry.isPlainClass(prototype)
      ? this.#recordLane(value, prototype)
      : undefined;
  }

  #packedLane(): Lane {
    return (this.#packed ??= this.#opened(new PackedLane(this.#context)));
  }

  /** The first short array is taken for a tuple. Once one of another length comes, all later ones are lists. */
  #arrayLane(length: number): Lane {
    if (this.#lists !== undefined) return this.#lists;
    if (length > 0 && length <= MAX_TUPLE_LENGTH) this.#tuples ??= this.#opened(new TupleLane(this.#context, length));
    if (this.#tuples?.fields.length === length) return this.#tuples;
    return (this.#lists = this.#opened(new ListLane(this.#context)));
  }

  #recordLane(record: object, prototype: object): Lane | undefined {
    const names = Object.keys(record);
    if (!hasOnly(record, names)) return undefined;
    const shapes = this.#records;
    for (let i = 0; i < shapes.length; i++) if (shapes[i].fits(prototype, names)) return shapes[i];
    if (shapes.length === MAX_SHAPES || names.length > MAX_RECORD_WIDTH) return undefined;
    shapes.push(this.#opened(new RecordLane(this.#context, prototype, names)));
    return shapes.at(-1);
  }

  #opened<L extends Lane>(lane: L): L {
    if (this.#lanes.push(lane) === 2) {
      this.#mix = { laneOf: new Uint8Array(this.length + 8), slotOf: counting(this.length + 8) };
    }
    return lane;
  }

  truncate(length: number): void {
    const mix = this.#mix;
    if (mix === undefined || length === 0) for (const lane of this.#lanes) lane.truncate(length);
    else for (let row = this.length - 1; row >= length; row--) this.#lanes[mix.laneOf[row]].truncate(mix.slotOf[row]);
    this.length = length;
  }

  arrange(order: Int32Array): void {
    if (this.#mix === undefined) this.#lanes[0]?.arrange?.(order);
  }

  write(out: ByteWriter, rows: Int32Array): void {
    if (rows.length === 0) out.word(Encoding.constant);
    else if (this.#mix === undefined) this.#lanes[0].write(out, rows);
    else this.#writeMixed(out, rows, this.#mix.laneOf, this.#mix.slotOf);
  }

  #writeMixed(out: ByteWriter, rows: Int32Array, laneOf: Uint8Array, slotOf: Int32Array): void {
    const counts = new Int32Array(this.#lanes.length);
    for (const row of rows) counts[laneOf[row]]++;
    if (counts.includes(rows.length)) {
      this.#lanes[counts.indexOf(rows.length)].write(
        out,
        rows.map((row) => slotOf[row]),
      );
      return;
    }
    const slots = Array.from(counts, (count) => new Int32Array(count));
    out.word(Encoding.mixed);
    const lanesAt = out.reserve(rows.length, 1);
    const slotsAt = out.reserve(rows.length, 4);
    counts.fill(0);
    for (let i = 0; i < rows.length; i++) {
      const lane = laneOf[rows[i]];
      out.bytes[lanesAt + i] = lane;
      out.words[slotsAt + i] = counts[lane];
      slots[lane][counts[lane]++] = slotOf[rows[i]];
    }
    out.word(slots.length);
    slots.forEach((chosen, lane) => {
      out.word(chosen.length);
      if (chosen.length > 0) this.#lanes[lane].write(out, chosen);
    });
  }

  sortFields(): SortField[] | undefined {
    return this.#mix === undefined ? this.#lanes[0]?.sortFields?.() : undefined;
  }
}
