// Takes values apart into the columns of a row group, and checks their types or learns them on the way.
import { type KindlingError, show } from '#base/errors.js';
import type { Field, FieldType } from '#core/plan/file-formats.js';
import { FieldNames, misfit } from '../../tables/rows.js';
import { cellOf, kindOf, nounFor, pathTo, UNKNOWN } from '../../tables/schema.js';
import type { Shredded } from '../../tables/shredder.js';
import { Vector } from '../../tables/vector.js';
import { Leaf } from './leaf.js';
import { type Kind, type Place, partsOf, placeIn, ROW_PLACE } from './schema.js';

const MAX_DEPTH = 100;

/** About what a value and its levels take in memory, apart from the bytes of a string. */
export const BYTES_PER_VALUE = 12;

/** The size of the row group that is being filled. */
export interface Held {
  bytes: number;
}

/** The row, one of its columns, or a part of that. */
export class FieldWriter {
  readonly #held: Held;
  readonly #place: Place;
  /** Its name in messages. */
  readonly #path: string;
  readonly #depth: number;
  readonly #isDeclared: boolean;
  #kind: Kind;
  /** A struct's fields, a list's element, or a map's key and value. */
  readonly #parts: FieldWriter[] = [];
  #names: FieldNames | undefined;
  /** A field has this while it has no parts, so that parts which come later can tell where they were null. */
  #leaf: Leaf | undefined;

  /** The columns are inferred unless they are given. */
  static forRows(columns: readonly Field[] | undefined, held: Held): FieldWriter {
    return new FieldWriter(held, ROW_PLACE, '', 0, { kind: 'struct', fields: columns ?? [] });
  }

  private constructor(held: Held, place: Place, path: string, depth: number, type: FieldType) {
    const parts = partsOf(type);
    this.#held = held;
    this.#place = place;
    this.#path = path;
    this.#depth = depth;
    this.#isDeclared = type.kind !== 'unknown';
    this.#kind = type.kind;
    this.#leaf = parts.length === 0 ? new Leaf(place, type.kind) : undefined;
    if (type.kind === 'struct') this.#names = new FieldNames(this.#leaf ? undefined : parts.map(([name]) => name));
    for (const [name, part] of parts) this.#parts.push(this.#newPart(name, part));
  }

  /** As far as the values have shown it. */
  get type(): FieldType {
    const kind = this.#kind;
    const types = this.#parts.map((part) => part.type);
    if (kind === 'struct') return { kind, fields: types.map((type, i) => [this.#names!.names[i], type]) };
    if (kind === 'list') return { kind, element: types[0] };
    return kind === 'map' ? { kind, key: types[0], value: types[1] } : { kind };
  }

  get leaves(): Leaf[] {
    return this.#leaf ? [this.#leaf] : this.#parts.flatMap((part) => part.leaves);
  }

  addRow(row: unknown): void {
    this.#addFields(this.#names!.valuesOf(row), 0, row);
  }

  /** Whether `addShredded` can take these values, which it can only if no type changes and nothing is refused. */
  takes(shredded: Shredded): boolean {
    if (shredded instanceof Vector) return shredded.kind === 'unknown' || holds(this.#kind, shredded);
    // Only as a row is an array a struct.
    if (shredded.names === undefined && this.#depth > 0) return false;
    const fields = this.#names?.tryArrange(shredded);
    return !this.#leaf && !!fields && fields.every((field, i) => field === undefined || this.#parts[i].takes(field));
  }

  /** Leaves it to the caller to count the bytes. */
  addShredded(shredded: Shredded | undefined, rows: number): void {
    if (shredded === undefined || (shredded instanceof Vector && shredded.kind === 'unknown')) {
      for (const { definitions, repetitions, place } of this.leaves) {
        definitions.pushCopies(this.#place.definition - 1, rows);
        if (place.repetition > 0) repetitions.pushCopies(0, rows);
      }
    } else if (shredded instanceof Vector) this.#leaf!.addVector(shredded);
    else for (const [i, field] of this.#names!.tryArrange(shredded)!.entries()) this.#parts[i].addShredded(field, rows);
  }

  #add(value: unknown, repetition: number, row: unknown): void {
    if (value === null || value === undefined) {
      this.#addAbsent(this.#place.definition - 1, repetition);
      return;
    }
    const kind = this.#kind;
    const values = this.#leaf?.values;
    // The usual values are spared the search for their kind.
    if (kind === 'number' && typeof value === 'number') values!.addDouble(value);
    else if (kind === 'string' && typeof value === 'string') this.#addString(value, row);
    else if (kind === 'boolean' && typeof value === 'boolean') values!.addInt32(value ? 1 : 0);
    else if (kind === 'date' && value instanceof Date) this.#addDate(value, row);
    else if (!this.#addOther(value, repetition, row)) return;
    if (!this.#leaf!.isDense) this.#leaf!.addLevels(this.#place.definition, repetition);
    this.#held.bytes += BYTES_PER_VALUE;
  }

  #addString(value: string, row: unknown): void {
    const length = this.#leaf!.values.addText(value);
    if (length < 0) throw this.#refusal(value, row, 'with half of a surrogate pair. Use toWellFormed().');
    this.#held.bytes += length;
  }

  #addDate(value: Date, row: unknown): void {
    const time = getTime.call(value);
    if (Number.isNaN(time)) throw this.#refusal(value, row, 'which is no time. Map it to null.');
    this.#leaf!.values.addInt64(time);
  }

  /** Gives true if it added a scalar, which still lacks its levels. */
  #addOther(value: unknown, repetition: number, row: unknown): boolean {
    const kind = this.#kind;
    const cell = cellOf(value, this.#isDeclared ? kind : 'unknown', row);
    if (!Object.is(cell, value)) {
      this.#add(cell, repetition, row);
      return false;
    }
    const found = kindOf(value);
    if (kind === 'int32' && typeof value === 'number') {
      if ((value | 0) !== value) {
        throw this.#refusal(value, row, "which is no whole number of 32 bits. Use 'number' or 'bigint'.");
      }
      this.#leaf!.values.addInt32(value);
    } else if (kind === 'bigint' && this.#isDeclared && Number.isSafeInteger(value)) {
      this.#leaf!.values.addInt64(value as number);
    } else if (found !== kind) {
      this.#become(found, value, row);
      this.#add(value, repetition, row);
      return false;
    } else if (typeof value === 'bigint') {
      if (BigInt.asIntN(64, value) !== value) {
        throw this.#refusal(value, row, 'which needs more than 64 bits. Map it to a string.');
      }
      this.#leaf!.values.addBigInt(value);
    } else if (kind === 'bytes') this.#held.bytes += this.#leaf!.values.addBytes(value as Uint8Array);
    else {
      if (kind === 'list') this.#addList(value as unknown[], repetition, row);
      else if (kind === 'map') this.#addMap(value as Map<unknown, unknown>, repetition, row);
      else this.#addFields(this.#names!.fieldsOf(value as Record<string, unknown>), repetition, row);
      return false;
    }
    return true;
  }

  #addFields(values: readonly unknown[], repetition: number, row: unknown): void {
    const parts = this.#parts;
    while (parts.length < values.length) this.#addPart(this.#names!.names[parts.length], row);
    if (parts.length === 0) this.#addAbsent(this.#place.definition, repetition);
    for (let i = 0; i < parts.length; i++) parts[i].#add(values[i], repetition, row);
  }

  #addList(list: readonly unknown[], repetition: number, row: unknown): void {
    const element = this.#parts[0];
    if (list.length === 0) this.#addAbsent(this.#place.definition, repetition);
    for (let i = 0; i < list.length; i++) element.#add(list[i], i === 0 ? repetition : element.#place.repetition, row);
  }

  #addMap(map: ReadonlyMap<unknown, unknown>, repetition: number, row: unknown): void {
    const [keys, values] = this.#parts;
    let next = repetition;
    for (const [key, value] of map) {
      if (key === null || key === undefined)
        throw this.#refusal(map, row, 'but a key cannot be null. Remove it first.');
      keys.#add(key, next, row);
      values.#add(value, next, row);
      next = keys.#place.repetition;
    }
    if (next === repetition) this.#addAbsent(this.#place.definition, repetition);
  }

  #addAbsent(definition: number, repetition: number): void {
    if (this.#leaf === undefined) for (const part of this.#parts) part.#addAbsent(definition, repetition);
    else {
      this.#leaf.addLevels(definition, repetition);
      this.#held.bytes += BYTES_PER_VALUE;
    }
  }

  #become(kind: Kind | undefined, value: unknown, row: unknown): void {
    if (this.#isDeclared) {
      throw this.#refusal(value, row, `not ${nounFor(this.#kind)}. Convert it first, or change the option columns.`);
    }
    if (kind === undefined)
      throw this.#refusal(value, row, 'for which Parquet has no type. Map it to plain data first.');
    if (this.#kind !== 'unknown') {
      throw this.#refusal(value, row, `but earlier it held ${nounFor(this.#kind)}. Map its values to one type first.`);
    }
    const nulls = this.#leaf!;
    this.#kind = kind;
    this.#leaf = new Leaf(this.#place, kind);
    this.#leaf.addNullsLike(nulls, this.#place);
    if (kind === 'struct') this.#names = new FieldNames(undefined, this.#path);
    if (kind === 'list') this.#addPart('element', row);
    if (kind === 'map') for (const name of ['key', 'value']) this.#addPart(name, row);
  }

  #addPart(name: string, row: unknown): void {
    if (this.#depth === MAX_DEPTH) {
      throw misfit(row, `it is circular, or nested more than ${MAX_DEPTH} deep. Map it to the fields that you need.`);
    }
    let sibling: FieldWriter = this;
    while (sibling.#leaf === undefined) sibling = sibling.#parts[0];
    const part = this.#newPart(name, UNKNOWN);
    part.#leaf!.addNullsLike(sibling.#leaf, this.#place);
    this.#held.bytes += part.#leaf!.levelCount * BYTES_PER_VALUE;
    this.#parts.push(part);
    this.#leaf = undefined;
  }

  #newPart(name: string, type: FieldType): FieldWriter {
    const path = this.#kind === 'list' ? `${this.#path}[]` : pathTo(this.#path, name);
    return new FieldWriter(this.#held, placeIn(this.#place, this.#kind, name), path, this.#depth + 1, type);
  }

  #refusal(value: unknown, row: unknown, problem: string): KindlingError {
    return misfit(row, `the column ${show(this.#path)} holds ${show(value)}, ${problem}`);
  }
}

const { getTime } = Date.prototype;

function holds(kind: Kind, vector: Vector): boolean {
  if (kind !== 'int32' || vector.kind !== 'number') return kind === vector.kind;
  const { numbers, valueCount } = vector;
  for (let i = 0; i < valueCount; i++) if ((numbers[i] | 0) !== numbers[i]) return false;
  return true;
}
