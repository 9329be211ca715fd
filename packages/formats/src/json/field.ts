// What the scanner notes of one wanted path in each row, and the column that is made of that.
import { Column } from '#columns/batches/column.js';
import { StringInterner } from '#columns/batches/interner.js';
import { ListColumn, RecordColumn } from '#columns/batches/nested.js';
import { BooleanColumn, Float64Column, Int32Column } from '#columns/batches/numbers.js';
import { type Utf8Chunk, Utf8Column } from '#columns/batches/utf8.js';
import { NullableColumn, RowState } from '#columns/batches/views.js';
import { type FieldProjection, isOfList } from '#core/plan/projection.js';
import { UnescapedText } from './escapes.js';

/** What a row has at a path. `other` is valid JSON that has no typed form, and `unscanned` marks the whole row. */
export const Kind = {
  missing: 0,
  null: 1,
  string: 2,
  integer: 3,
  double: 4,
  boolean: 5,
  record: 6,
  list: 7,
  /** A string with escapes. */
  escaped: 8,
  other: 9,
  unscanned: 10,
} as const;

/** A column's type is the set of the kinds that it holds, with a bit for each. */
const STRINGS = (1 << Kind.string) | (1 << Kind.escaped);
const NUMBERS = (1 << Kind.integer) | (1 << Kind.double);
const BOOLEANS = 1 << Kind.boolean;
const RECORDS = 1 << Kind.record;
const LISTS = 1 << Kind.list;
const TYPES = [RECORDS, LISTS, STRINGS, NUMBERS, BOOLEANS];

export type Parse = (json: string) => unknown;

/** Values that are parsed when they are asked for. */
export class ParsedColumn extends Column {
  declare readonly texts: Column;
  declare readonly parse: Parse;

  constructor(texts: Column, parse: Parse) {
    super();
    this.texts = texts;
    this.parse = parse;
  }

  at(row: number): unknown {
    return this.parse(this.texts.at(row) as string);
  }
}

/** The rows that were scanned, and where they lie. */
export interface Scanned {
  readonly chunk: Utf8Chunk;
  readonly from: number;
  readonly to: number;
  readonly parse: Parse;
}

/** The fields that share their rows: those of the lines, or those of the items of one wanted array. */
export class Level {
  /** The first is that of the line or the item itself. */
  readonly fields: Field[] = [];
  /** For items, how many there are, and for each the row of its array. */
  rows = 0;
  owners = new Int32Array(0);

  /** Makes room for `row`, and keeps the rows before it. */
  grow(row: number): void {
    this.owners = filledFrom(this.owners, new Int32Array(2 * row + 64));
    for (const field of this.fields) field.grow(this.owners.length);
  }

  /** Gives the row of a new item, all of whose fields are missing. */
  addItem(owner: number): number {
    const { fields } = this;
    const row = this.rows++;
    if (row === this.owners.length) this.grow(row);
    this.owners[row] = owner;
    for (let i = 0; i < fields.length; i++) fields[i].kinds[row] = Kind.missing;
    return row;
  }

  /** Forgets the items of the arrays that lie in the rows from `row` on. */
  dropItemsFrom(row: number): void {
    for (const { items } of this.fields) {
      if (items === undefined) continue;
      if (row === 0) items.rows = 0;
      while (items.rows > 0 && items.owners[items.rows - 1] >= row) items.rows--;
      items.dropItemsFrom(items.rows);
    }
  }
}

export class Field {
  /** Its place among all fields of the projection. */
  readonly index: number;
  /** The wanted fields of an object here, or `undefined` if the value is wanted whole. */
  readonly children: ReadonlyMap<string, Field> | undefined;
  /** Set if the items of an array here are wanted. */
  readonly items: Level | undefined;
  kinds = new Uint8Array(0);
  /** The span of a value. That of the kind `string` leaves out the quotes. */
  starts = new Int32Array(0);
  ends = new Int32Array(0);
  /** Integers, and booleans as 0 and 1. */
  integers = new Int32Array(0);
  /** All numbers. */
  doubles = new Float64Array(0);
  #states = new Uint8Array(0);
  #booleans = new Uint8Array(0);
  /** Where each row's items start, or its text in `#unescaped`. */
  #offsets = new Int32Array(0);
  #unescaped: UnescapedText | undefined;
  /** JSON.parse gives strings that keep no chunk alive, so these must not either. */
  readonly #interner = new StringInterner(true);
  // Code is compiled for each layout, so these change as seldom as they can.
  #type: number;
  #hasDoubles = false;
  #isNullable = false;

  /** Adds itself and all fields below it to `all`. */
  constructor(projection: FieldProjection, level: Level, all: Field[]) {
    this.index = all.push(this) - 1;
    level.fields.push(this);
    if (isOfList(projection)) {
      this.items = new Level();
      new Field(projection.items, this.items, all);
    } else if (projection !== undefined) {
      this.children = new Map(Array.from(projection, ([name, each]) => [name, new Field(each, level, all)]));
    }
    this.#type = this.items ? LISTS : this.children ? RECORDS : STRINGS;
  }

  /** The wanted fields of an object here, or of those within the arrays here. */
  get innermostChildren(): Field['children'] {
    return this.items ? this.items.fields[0].innermostChildren : this.children;
  }

  /** Makes room for `rows` rows, and keeps those that it has. */
  grow(rows: number): void {
    this.kinds = filledFrom(this.kinds, new Uint8Array(rows));
    this.starts = filledFrom(this.starts, new Int32Array(rows));
    this.ends = filledFrom(this.ends, new Int32Array(rows));
    this.integers = filledFrom(this.integers, new Int32Array(rows));
    this.doubles = filledFrom(this.doubles, new Float64Array(rows));
  }

  /** The column of its children. */
  records(scanned: Scanned): RecordColumn {
    const children = this.children as ReadonlyMap<string, Field>;
    const columns = Array.from(children.values(), (child) => child.#column(scanned));
    return new RecordColumn([...children.keys()], columns);
  }

  #column(scanned: Scanned): Column {
    const { chunk, from, to, parse } = scanned;
    const seen = kindsIn(this.kinds, from, to) & ~(1 << Kind.unscanned);
    if ((seen & this.#type) === 0) this.#type = this.#commonestType(from, to);
    this.#hasDoubles ||= (seen & (1 << Kind.double)) !== 0;
    this.#isNullable ||= (seen & ~this.#type) !== 0;
    const hasEscapes = this.#type === STRINGS && (seen & (1 << Kind.escaped)) !== 0;
    const values = hasEscapes ? this.#unescapedStrings(scanned) : this.#values(scanned);
    if (!this.#isNullable) return values;
    this.#fillStates(from, to);
    if ((seen & STRINGS & ~this.#type) !== 0) this.#includeQuotes(from, to);
    const others = new ParsedColumn(new Utf8Column(chunk, this.starts, this.ends), parse);
    return new NullableColumn(values, this.#states, others);
  }

  #commonestType(from: number, to: number): number {
    let [commonest, most] = [this.#type, 0];
    for (const type of TYPES) {
      let rows = 0;
      for (let row = from; row < to; row++) rows += (type >> this.kinds[row]) & 1;
      if (rows > most) [commonest, most] = [type, rows];
    }
    return commonest;
  }

  #values(scanned: Scanned): Column {
    if (this.#type === RECORDS) return this.records(scanned);
    if (this.#type === LISTS) return this.#lists(scanned, this.items as Level);
    if (this.#type === STRINGS) return new Utf8Column(scanned.chunk, this.starts, this.ends, this.#interner);
    if (this.#type === NUMBERS)
      return this.#hasDoubles ? new Float64Column(this.doubles) : new Int32Column(this.integers);
    if (this.#booleans.length < scanned.to) this.#booleans = new Uint8Array(this.kinds.length);
    this.#booleans.set(this.integers.subarray(scanned.from, scanned.to), scanned.from);
    return new BooleanColumn(this.#booleans);
  }

  #offsetsFor(rows: number): Int32Array {
    if (this.#offsets.length <= rows) this.#offsets = new Int32Array(this.kinds.length + 1);
    return this.#offsets.subarray(0, rows + 1);
  }

  #unescapedStrings({ chunk, from, to }: Scanned): Utf8Column {
    const { kinds, starts, ends } = this;
    const offsets = this.#offsetsFor(to).fill(0, 0, from + 1);
    const text = (this.#unescaped ??= new UnescapedText());
    text.clear();
    for (let row = from; row < to; row++) {
      if (kinds[row] === Kind.string) text.addPlain(chunk, starts[row], ends[row]);
      else if (kinds[row] === Kind.escaped && !text.tryAddEscaped(chunk, starts[row] + 1, ends[row] - 1)) {
        kinds[row] = Kind.other;
        this.#isNullable = true;
      }
      offsets[row + 1] = text.length;
    }
    return new Utf8Column(text.toChunk(), offsets.subarray(0, to), offsets.subarray(1), this.#interner);
  }

  #lists(scanned: Scanned, { fields, owners, rows }: Level): ListColumn {
    const offsets = this.#offsetsFor(scanned.to);
    for (let row = 0, item = 0; row <= scanned.to; row++) {
      while (item < rows && owners[item] < row) item++;
      offsets[row] = item;
    }
    return new ListColumn(offsets, fields[0].#column({ ...scanned, from: 0, to: rows }));
  }

  #fillStates(from: number, to: number): void {
    if (this.#states.length < to) this.#states = new Uint8Array(this.kinds.length);
    const { kinds } = this;
    const states = this.#states;
    const type = this.#type;
    for (let row = from; row < to; row++) {
      const kind = kinds[row];
      if (((type >> kind) & 1) === 1) states[row] = RowState.value;
      else if (kind === Kind.null) states[row] = RowState.null;
      else states[row] = kind === Kind.missing || kind === Kind.unscanned ? RowState.undefined : RowState.other;
    }
  }

  /** A string in a column of another type is parsed like any other odd value. */
  #includeQuotes(from: number, to: number): void {
    for (let row = from; row < to; row++) {
      if (this.kinds[row] !== Kind.string) continue;
      this.starts[row]--;
      this.ends[row]++;
    }
  }
}

function kindsIn(kinds: Uint8Array, from: number, to: number): number {
  let seen = 0;
  for (let row = from; row < to; row++) seen |= 1 << kinds[row];
  return seen;
}

function filledFrom<Cells extends Uint8Array | Int32Array | Float64Array>(old: Cells, larger: Cells): Cells {
  larger.set(old);
  return larger;
}
