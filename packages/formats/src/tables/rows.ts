// How rows map to the columns of a table.

import { KindlingError, show } from '#base/errors.js';
import { isRecord } from '#core/files/arguments.js';
import { tableForm } from '#core/rows/saved-form.js';
import { MAX_FIELDS, tooManyFields } from './schema.js';
import type { Group, Shredded } from './shredder.js';

// V8 drops a call of this in a `for…in` loop over the same object, but not one of `Object.hasOwn`.
const { hasOwnProperty: hasOwnKey } = Object.prototype;

export function misfit(row: unknown, problem: string): KindlingError {
  return new KindlingError('CANNOT_WRITE', `Cannot write the row ${show(row)}: ${problem}`);
}

export const noColumns = (): KindlingError =>
  misfit({}, 'no row has a field, so there are no columns. Pass the option columns.');

/** The name that Spark gives an element of a tuple. */
export const elementName = (index: number): string => `_${index + 1}`;

/** The names of a table's columns or a struct's fields. Unless they are given, they grow with the rows. */
export class FieldNames {
  readonly names: string[] = [];
  readonly #indexes = new Map<string, number>();
  readonly #isFixed: boolean;
  readonly #path: string;
  readonly #values: unknown[] = [];
  /** Whether an array's elements are the columns in their order. */
  #isPositional = true;

  constructor(given: readonly string[] | undefined, path = '') {
    this.#isFixed = given !== undefined;
    this.#path = path;
    for (const name of given ?? []) this.#add(name);
  }

  /** A row's values in the order of the names, valid until the next call. What the row lacks is `undefined`. */
  valuesOf(row: unknown): readonly unknown[] {
    if (Array.isArray(row)) return this.#elementsOf(row);
    const form = typeof row === 'object' && row !== null ? tableForm(row, row) : row;
    if (isRecord(form)) return this.fieldsOf(form);
    if (Array.isArray(form)) return this.#elementsOf(form);
    throw misfit(row, 'a row of a table is an object or an array. Map it to one first, as in (value) => ({ value }).');
  }

  fieldsOf(record: Record<string, unknown>): readonly unknown[] {
    const { names } = this;
    const values = this.#values;
    let inOrder = 0;
    let isCleared = false;
    for (const name in record) {
      if (!hasOwnKey.call(record, name)) continue;
      const value = record[name];
      if (!isCleared && inOrder < names.length && name === names[inOrder]) values[inOrder++] = value;
      else {
        if (!isCleared) values.fill(undefined, inOrder);
        isCleared = true;
        this.#place(name, value, record);
      }
    }
    if (!isCleared && inOrder < names.length) values.fill(undefined, inOrder);
    return values;
  }

  /** The same for a batch. It gives nothing if that would add a name or might be refused. */
  tryArrange({ names, fields }: Group): readonly (Shredded | undefined)[] | undefined {
    if (names === undefined && this.#isFixed) return fields.length === this.names.length ? fields : undefined;
    const arranged = new Array<Shredded | undefined>(this.names.length).fill(undefined);
    for (const [i, field] of fields.entries()) {
      const index = this.#indexes.get(names?.[i] ?? elementName(i));
      if (index === undefined) return undefined;
      arranged[index] = field;
    }
    return arranged;
  }

  #elementsOf(row: readonly unknown[]): readonly unknown[] {
    if (row.length === this.names.length && this.#isPositional) return row;
    if (!this.#isFixed) return this.fieldsOf(Object.fromEntries(Array.from(row, (each, i) => [elementName(i), each])));
    throw misfit(row, `it has ${row.length} elements, but the columns are ${show(this.names)}. Give one for each.`);
  }

  #place(name: string, value: unknown, record: unknown): void {
    const index = this.#indexes.get(name);
    if (index !== undefined) this.#values[index] = value;
    else if (!this.#isFixed) {
      if (this.names.length === MAX_FIELDS) throw tooManyFields(this.#path);
      this.#values[this.#add(name)] = value;
    } else if (value !== undefined) {
      const problem = `its field ${show(name)} is not among the columns ${show(this.names)}.`;
      throw misfit(record, `${problem} Add it to the option columns, or map it away.`);
    }
  }

  #add(name: string): number {
    const index = this.names.length;
    // As a key of an object the name is interned, and so is compared with the keys of rows by its address.
    this.names.push(Object.keys({ [name]: true })[0]);
    this.#indexes.set(name, index);
    this.#values.push(undefined);
    this.#isPositional &&= this.#isFixed || name === elementName(index);
    return index;
  }
}
