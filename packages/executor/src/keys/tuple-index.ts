// Keys that are arrays of one length. Each field has an index of its own, and the fields' IDs are paired from the left.
import { BATCH_ROWS, type Column } from '#columns/batches/column.js';
import { fieldsOf, tuplesOf } from '#columns/batches/nested.js';
import { SelectedColumn } from '#columns/batches/views.js';
import { grown } from '#columns/encodings/bytes.js';
import { ColumnKeyIndex, type Lookup, UNFIT, UNKNOWN_COLUMN } from './column-key-index.js';
import { ABSENT, STRETCH_ROWS, stagedIds } from './stretches.js';
import { stagedFirsts, stagedSeconds, WordPairs } from './word-pairs.js';

/** Pairs are looked up by position while their two IDs have no more bits than this. */
const MAX_DIRECT_BITS = 16;

const bitsFor = (count: number): number => 32 - Math.clz32(count);

/** Numbers pairs of IDs. */
class IdPairs extends WordPairs {
  /** The IDs plus one of some pairs, at `(first << #shift) | second`. All of them are in the table too. */
  #direct: Int32Array = new Int32Array(0);
  #shift = 0;

  /** Replaces the IDs in `firsts`, from `at` on, by those of their pairs. The sizes are those of the two indexes. */
  pairUp(firsts: Int32Array, at: number, seconds: Int32Array, count: number, sizes: number[], adds: boolean): void {
    const [shift, bits] = [bitsFor(sizes[1]), bitsFor(sizes[0]) + bitsFor(sizes[1])];
    if (bits > MAX_DIRECT_BITS) {
      for (let i = 0; i < count; i += STRETCH_ROWS)
        this.#pairByHash(firsts, at + i, seconds, i, Math.min(STRETCH_ROWS, count - i), adds);
      return;
    }
    if (shift !== this.#shift || 1 << bits > this.#direct.length) this.#direct = new Int32Array(1 << bits);
    this.#shift = shift;
    for (let i = 0; (i = pairByPosition(this.#direct, shift, firsts, at, seconds, i, count)) < count; i++) {
      const id = this.idOf(firsts[at + i], seconds[i], adds);
      if (id !== ABSENT) this.#direct[(firsts[at + i] << shift) | seconds[i]] = id + 1;
      firsts[at + i] = id;
    }
  }

  #pairByHash(firsts: Int32Array, at: number, seconds: Int32Array, from: number, count: number, adds: boolean): void {
    stagedFirsts.set(firsts.subarray(at, at + count));
    stagedSeconds.set(seconds.subarray(from, from + count));
    this.lookUpStaged(count, adds);
    firsts.set(stagedIds.subarray(0, count), at);
  }

  override clear(): void {
    if (this.size > 0) this.#direct.fill(0);
    super.clear();
  }
}

/** Gives the first pair that `direct` lacks. */
function pairByPosition(
  direct: Int32Array,
  shift: number,
  firsts: Int32Array,
  at: number,
  seconds: Int32Array,
  from: number,
  to: number,
): number {
  let i = from;
  for (; i < to; i++) {
    const code = (firsts[(at + i) | 0] << shift) | seconds[i];
    if (code < 0) break;
    const entry = direct[code];
    if (entry === 0) break;
    firsts[(at + i) | 0] = entry - 1;
  }
  return i;
}

export class TupleIndex extends ColumnKeyIndex {
  readonly #fields: readonly ColumnKeyIndex[];
  /** Each pairs the ID of the fields so far with that of the next. */
  readonly #pairs: readonly IdPairs[];
  readonly #last: IdPairs;
  #fieldIds: Int32Array = new Int32Array(0);
  /** For each field, its ID in each of the first `#unpaired` keys. */
  #rows: Int32Array[];
  #unpaired = 0;

  /** There are at least two fields. */
  constructor(fields: readonly ColumnKeyIndex[]) {
    super();
    this.#fields = fields;
    this.#pairs = fields.slice(1).map(() => new IdPairs());
    this.#last = this.#pairs[fields.length - 2];
    this.#rows = fields.map(() => new Int32Array(0));
  }

  get size(): number {
    return this.#last.size;
  }

  get bytes(): number {
    return [...this.#fields, ...this.#pairs].reduce((sum, { bytes }) => sum + bytes, 0);
  }

  protected idOfValue(key: unknown, adds: boolean): number {
    const fields = this.#fields;
    // A regular expression's match has properties that a tuple would lose.
    if (!Array.isArray(key) || key.length !== fields.length || key.constructor !== Array || 'index' in key)
      return UNFIT;
    let id = 0;
    for (let i = 0; i < fields.length; i++) {
      const ofField = key[i] === undefined && !(i in key) ? UNFIT : fields[i].lookUpKey(key[i], adds);
      if (ofField === UNFIT) return UNFIT;
      id = i === 0 ? ofField : this.#pairs[i - 1].idOf(id, ofField, adds);
    }
    return id;
  }

  protected lookUpTyped(keys: Column, from: number, to: number, lookup: Lookup): number {
    const columns = fieldsOf(keys);
    if (columns?.length !== this.#fields.length) return UNKNOWN_COLUMN;
    for (let row = from; row < to; row += BATCH_ROWS) {
      const end = Math.min(to, row + BATCH_ROWS);
      const reached = this.#lookUpFields(columns, row, end, lookup);
      if (reached < end) return reached;
    }
    return to;
  }

  /** Where a field does not fit, those before it have taken values beyond that row. No key has these, so none shows. */
  #lookUpFields(columns: readonly Column[], from: number, to: number, lookup: Lookup): number {
    const { ids, offset, adds } = lookup;
    const fields = this.#fields;
    if (this.#fieldIds.length < to - from) this.#fieldIds = new Int32Array(to - from);
    const ofField: Lookup = { ids: this.#fieldIds, offset: 0 - from, adds };
    let end = fields[0].lookUp(columns[0], from, to, lookup);
    for (let i = 1; i < fields.length; i++) {
      end = fields[i].lookUp(columns[i], from, end, ofField);
      const sizes = [(i === 1 ? fields[0] : this.#pairs[i - 2]).size, fields[i].size];
      this.#pairs[i - 1].pairUp(ids, from + offset, ofField.ids, end - from, sizes, adds);
    }
    return end;
  }

  /** The key that is skipped points at the first value of each field, so each needs one. */
  protected skipId(): number {
    for (const field of this.#fields) if (field.size === 0) field.lookUpKey(null, true);
    for (const pairs of this.#pairs) if (pairs !== this.#last && pairs.size === 0) pairs.skip();
    return this.#last.skip();
  }

  protected typedKeys(): Column {
    const { size } = this;
    if (this.#rows[0].length < size) this.#rows = this.#rows.map((rows) => grown(rows, 2 * size));
    const rows = this.#rows;
    for (; this.#unpaired < size; this.#unpaired++) {
      let id = this.#unpaired;
      for (let field = rows.length - 1; field > 0; field--) {
        const { firsts, seconds } = this.#pairs[field - 1];
        rows[field][this.#unpaired] = seconds[id];
        id = firsts[id];
      }
      rows[0][this.#unpaired] = id;
    }
    return tuplesOf(this.#fields.map((field, i) => new SelectedColumn(field.keys, rows[i].subarray(0, size))));
  }

  protected clearKeys(): void {
    for (const each of [...this.#fields, ...this.#pairs]) each.clear();
    this.#unpaired = 0;
  }
}
