// The types of values, and the one type that a column's values have in common.

import { KindlingError, show } from '#base/errors.js';
import { isRecord } from '#core/files/arguments.js';
import type { Field, FieldType, WriteFormat } from '#core/plan/file-formats.js';
import { dateOf, tableForm } from '#core/rows/saved-form.js';
import type { TableFormat } from '../io/format.js';

export const UNKNOWN: FieldType = { kind: 'unknown' };

/** Other readers refuse a Parquet file without any column, so one that has no rows to infer them from gets this. */
export const PLACEHOLDER_COLUMN = '_empty';

/** Far above real data, and low enough that objects used as dictionaries are refused before they fill the memory. */
export const MAX_FIELDS = 16_384;

const NOUNS: Readonly<Record<string, string>> = { list: 'an array', map: 'a Map', struct: 'an object', bytes: 'bytes' };

export const nounFor = (kind: string): string => NOUNS[kind] ?? `${kind === 'int32' ? 'an' : 'a'} ${kind}`;

/** The kind of type that can hold a value other than null, if any can. */
export function kindOf(value: unknown): FieldType['kind'] | undefined {
  const type = typeof value;
  if (type === 'string' || type === 'number' || type === 'boolean' || type === 'bigint') return type;
  if (Array.isArray(value)) return 'list';
  if (value instanceof Date) return 'date';
  if (value instanceof Uint8Array) return 'bytes';
  if (value instanceof Map) return 'map';
  return isRecord(value) ? 'struct' : undefined;
}

/** What a column of some kind, or of one not known yet, holds for a value. Only an instance of a class changes. */
export function cellOf(value: unknown, kind: FieldType['kind'], row: unknown): unknown {
  if (typeof value !== 'object' || value === null || (kindOf(value) ?? 'struct') !== 'struct') return value;
  const form = tableForm(value, row);
  // Declared fields are asked for by name.
  if (form === value || (kind === 'struct' && typeof form !== 'object' && Object.keys(value).length > 0)) return value;
  if (kind === 'bigint' && typeof form === 'string' && /^-?\d+$/.test(form)) return BigInt(form);
  return (kind === 'date' && dateOf(value, form)) || form;
}

/** A column of CSV takes values of any type, so only the names matter. */
export function needsInference(format: WriteFormat): format is TableFormat {
  if (format.type === 'csv') return format.columns === undefined;
  return format.type === 'parquet' && (format.columns?.some(([, { kind }]) => kind === 'unknown') ?? true);
}

export function tooManyFields(path: string): KindlingError {
  return new KindlingError(
    'CANNOT_WRITE',
    `Cannot write more than ${MAX_FIELDS} different fields${path && ` in ${show(path)}`} as columns. ` +
      'Keep keys that are data in a Map or an array, or use saveAsJsonLines().',
  );
}

export const pathTo = (path: string, name: string): string => (path === '' ? name : `${path}.${name}`);

/** Fields keep the order in which they first appear. */
export function mergeFields(a: readonly Field[], b: readonly Field[], path: string): readonly Field[] {
  const merged = new Map(a);
  for (const [name, type] of b) merged.set(name, mergeTypes(merged.get(name) ?? UNKNOWN, type, pathTo(path, name)));
  if (merged.size > MAX_FIELDS) throw tooManyFields(path);
  return [...merged];
}

function mergeTypes(a: FieldType, b: FieldType, path: string): FieldType {
  if (a.kind === 'unknown' || b.kind === 'unknown') return a.kind === 'unknown' ? b : a;
  if (a.kind === 'struct' && b.kind === 'struct')
    return { kind: 'struct', fields: mergeFields(a.fields, b.fields, path) };
  if (a.kind === 'list' && b.kind === 'list')
    return { kind: 'list', element: mergeTypes(a.element, b.element, `${path}[]`) };
  if (a.kind === 'map' && b.kind === 'map') {
    return {
      kind: 'map',
      key: mergeTypes(a.key, b.key, `${path}.key`),
      value: mergeTypes(a.value, b.value, `${path}.value`),
    };
  }
  if (a.kind === b.kind) return a;
  throw new KindlingError(
    'CANNOT_WRITE',
    `Cannot write the column ${show(path)}: it holds ${nounFor(a.kind)} in one partition and ${nounFor(b.kind)} in ` +
      'another. Map its values to one type first.',
  );
}
