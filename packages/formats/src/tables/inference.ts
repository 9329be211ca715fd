import { show } from '#base/errors.js';
import type { Field, FieldType } from '#core/plan/file-formats.js';
import { misfit } from './rows.js';
import { kindOf, MAX_FIELDS, nounFor, pathTo, tooManyFields } from './schema.js';

const MAX_DEPTH = 100;

/** The type of one column, or of one part of it, as far as its values have shown. */
export class InferredType {
  readonly #path: string;
  readonly #depth: number;
  #kind: FieldType['kind'] = 'unknown';
  /** A struct's fields, a list's element, or a map's key and value. */
  readonly #parts = new Map<string, InferredType>();

  constructor(path = '', depth = 0) {
    this.#path = path;
    this.#depth = depth;
  }

  get fields(): Field[] {
    return [...this.#parts].map(([name, part]) => [name, part.#type()]);
  }

  /** Takes note of a value in `row`, and gives it as plain data: an instance of a class is its own fields. */
  see(value: unknown, row: unknown): unknown {
    if (value === null || value === undefined) return null;
    const kind = kindOf(value);
    if (kind !== this.#kind) this.#become(kind, value, row);
    if (kind === 'struct') {
      const copy: Record<string, unknown> = { ...(value as object) };
      for (const name of Object.keys(copy)) copy[name] = this.#part(name, row).see(copy[name], row);
      return copy;
    }
    if (kind === 'list') {
      const element = this.#part('element', row);
      return Array.from(value as unknown[], (each) => element.see(each, row));
    }
    if (kind === 'map') {
      const [keys, values] = [this.#part('key', row), this.#part('value', row)];
      return new Map([...(value as Map<unknown, unknown>)].map(([k, v]) => [keys.see(k, row), values.see(v, row)]));
    }
    if (kind === 'bytes') return new Uint8Array(value as Uint8Array);
    return kind === 'date' && (value as Date).constructor !== Date ? new Date(value as Date) : value;
  }

  #become(kind: FieldType['kind'] | undefined, value: unknown, row: unknown): void {
    const subject = `the column ${show(this.#path)} holds ${show(value)}`;
    if (kind === undefined) throw misfit(row, `${subject}, for which Parquet has no type. Map it to plain data first.`);
    if (this.#kind !== 'unknown') {
      throw misfit(row, `${subject}, but earlier it held ${nounFor(this.#kind)}. Map its values to one type first.`);
    }
    this.#kind = kind;
  }

  #part(name: string, row: unknown): InferredType {
    let part = this.#parts.get(name);
    if (part === undefined) {
      if (this.#parts.size === MAX_FIELDS) throw tooManyFields(this.#path);
      if (this.#depth === MAX_DEPTH) {
        throw misfit(row, `it is circular, or nested more than ${MAX_DEPTH} deep. Map it to the fields that you need.`);
      }
      part = new InferredType(this.#kind === 'list' ? `${this.#path}[]` : pathTo(this.#path, name), this.#depth + 1);
      this.#parts.set(name, part);
    }
    return part;
  }

  #type(): FieldType {
    const { fields } = this;
    if (this.#kind === 'struct') return { kind: 'struct', fields };
    if (this.#kind === 'list') return { kind: 'list', element: fields[0][1] };
    if (this.#kind === 'map') return { kind: 'map', key: fields[0][1], value: fields[1][1] };
    return { kind: this.#kind };
  }
}
