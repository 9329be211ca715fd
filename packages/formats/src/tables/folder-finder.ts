// Tells which folder, such as `year=2025/month=3`, a row is saved in, and what is left of it for the file.
import { show } from '#base/errors.js';
import type { Column } from '#columns/batches/column.js';
import { RecordColumn } from '#columns/batches/nested.js';
import { isRecord } from '#core/files/arguments.js';
import type { CsvType, FolderPartitioning } from '#core/plan/file-formats.js';
import type { FolderValue } from '#core/plan/ops.js';
import { folderOf } from './folder-names.js';
import { elementName, misfit } from './rows.js';
import { kindOf, nounFor } from './schema.js';
import { partsOf } from './shredder.js';

const MAX_NAME_BYTES = 255;
const FOLDER_KINDS: readonly unknown[] = ['string', 'number', 'bigint', 'boolean', 'date'];

type Fields = Record<string, unknown>;

export interface Folder {
  readonly path: string;
  /** Its subfolders. */
  byValue?: Map<unknown, Folder>;
  byTime?: Map<unknown, Folder>;
}

export class FolderFinder {
  /** The type of each column that some row has, or `unknown` while it has held only null. */
  readonly types = new Map<string, CsvType | 'unknown'>();
  /** Whether the files hold the rows as they are. */
  readonly keepsRows: boolean;
  readonly #partitioning: FolderPartitioning;
  readonly #root: Folder = { path: '' };

  constructor(partitioning: FolderPartitioning) {
    this.#partitioning = partitioning;
    this.keepsRows = partitioning.keepsRows;
    for (const [name, { kind }] of partitioning.columns ?? []) {
      if (partitioning.names.includes(name)) this.types.set(name, kind === 'int32' ? 'number' : (kind as CsvType));
    }
  }

  /** The row with a name for each of its values. */
  recordOf(given: unknown): Fields {
    const { columns, honoursToJson } = this.#partitioning;
    const toJson = honoursToJson && (given as Fields | null | undefined)?.toJSON;
    const row: unknown = typeof toJson === 'function' ? toJson.call(given, '') : given;
    if (isRecord(row)) return row;
    if (!Array.isArray(row) || honoursToJson || this.keepsRows)
      throw misfit(given, 'partitionBy needs rows that are objects. Map it to one first.');
    if (columns !== undefined && columns.length !== row.length) {
      const names = columns.map(([name]) => name);
      throw misfit(row, `it has ${row.length} elements, but the columns are ${show(names)}. Give one for each.`);
    }
    return Object.fromEntries(Array.from(row, (value, i) => [columns?.[i][0] ?? elementName(i), value]));
  }

  folderOf(record: Fields): Folder {
    let folder = this.#root;
    for (const name of this.#partitioning.names) {
      const isPresent = Object.hasOwn(record, name);
      if (isPresent && !this.types.has(name)) this.types.set(name, 'unknown');
      const child = this.#childOf(folder, name, isPresent ? record[name] : null);
      if (typeof child === 'string') throw misfit(record, `the column ${show(name)} of partitionBy ${child}`);
      folder = child;
    }
    return folder;
  }

  /** What the file gets of a row. */
  contentOf(record: Fields, row: unknown): unknown {
    if (this.keepsRows) return row;
    const { names } = this.#partitioning;
    if (Object.hasOwn(record, '__proto__'))
      return Object.fromEntries(Object.entries(record).filter(([name]) => !names.includes(name)));
    const content: Fields = {};
    for (const name of Object.keys(record)) if (!names.includes(name)) content[name] = record[name];
    return content;
  }

  /** The same for a batch of plain objects. It gives nothing if a row might be refused. */
  tryPart(rows: Column, from: number, to: number): { folders: Folder[]; content: Column } | undefined {
    const { names: keys } = this.#partitioning;
    const { names, columns = [] } = partsOf(rows) ?? {};
    if (names === undefined || names.includes('toJSON') || !keys.every((key) => names.includes(key))) return undefined;
    const folders = new Array<Folder>(to - from).fill(this.#root);
    for (const key of keys) {
      // The first value sets the column's type, which the rows before a refused one must not see too early.
      const isTyped = (this.types.get(key) ?? 'unknown') !== 'unknown';
      const column = columns[names.indexOf(key)];
      for (let row = from; row < to; row++) {
        const value = column.at(row);
        if (!isTyped && value !== null && value !== undefined) return undefined;
        const child = this.#childOf(folders[row - from], key, value);
        if (typeof child === 'string') return undefined;
        folders[row - from] = child;
      }
      if (!isTyped) this.types.set(key, 'unknown');
    }
    const isContent = (_: unknown, i: number): boolean => !keys.includes(names[i]);
    const content = this.keepsRows ? rows : new RecordColumn(names.filter(isContent), columns.filter(isContent));
    return { folders, content };
  }

  /** Gives the end of a message if the value is refused. */
  #childOf(parent: Folder, name: string, value: unknown): Folder | string {
    const isDate = value instanceof Date;
    const key = isDate ? value.getTime() : (value ?? null);
    const children = isDate ? (parent.byTime ??= new Map()) : (parent.byValue ??= new Map());
    const known = children.get(key);
    if (known !== undefined) return known;
    const problem = key === null ? undefined : this.#problemWith(name, value);
    if (problem !== undefined) return `holds ${show(value)}, ${problem}`;
    const step = folderOf(name, (value ?? null) as FolderValue);
    if (Buffer.byteLength(step) > MAX_NAME_BYTES)
      return `holds ${show(value)}, which is too long for a folder's name. Shorten it first.`;
    if (key !== null) this.types.set(name, kindOf(value) as CsvType);
    const child = { path: parent.path === '' ? step : `${parent.path}/${step}` };
    children.set(key, child);
    return child;
  }

  #problemWith(name: string, value: unknown): string | undefined {
    const [kind, type = 'unknown'] = [kindOf(value), this.types.get(name)];
    const isValid = typeof value === 'string' ? value.isWellFormed() : kind !== 'date' || !Number.isNaN(Number(value));
    if (!FOLDER_KINDS.includes(kind) || !isValid)
      return 'which cannot be the name of a folder. Map it to a valid string, number, boolean or Date first.';
    return type === 'unknown' || type === kind ? undefined : `not ${nounFor(type)}. Map its values to one type first.`;
  }
}
