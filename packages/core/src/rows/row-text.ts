import { KindlingError, show } from '#base/errors.js';
import { savedForm } from './saved-form.js';

/** Deeper than real data goes, and shallow enough for the stack. */
export const MAX_DEPTH = 1000;

export type Key = string | number | undefined;

/** A row as a line of a text file, without the line end: a string as it is, anything else as JSON. */
export function rowText(row: unknown): string {
  if (typeof row === 'string') {
    if (row.isWellFormed()) return row;
    throw new KindlingError(
      'CANNOT_WRITE',
      `Cannot write the row ${show(row)} as text: it holds half of a surrogate pair, which UTF-8 cannot express. ` +
        'Cut strings between characters, or map the row with toWellFormed() or JSON.stringify() first.',
    );
  }
  return typeof row === 'number' && row !== 0 ? String(row) : jsonText(row, undefined, row, 0);
}

/** As `String(value)`, but -0 keeps its sign, and a double past 2^53 has an exponent, so that it is no exact integer. */
export function numberText(value: number): string {
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return value.toExponential();
  return Object.is(value, -0) ? '-0' : String(value);
}

/** Like `JSON.stringify`, but refuses what that would drop or change without a word. */
export function jsonText(value: unknown, key: Key, row: unknown, depth: number): string {
  switch (typeof value) {
    case 'string':
      return JSON.stringify(value);
    case 'number':
      if (!Number.isFinite(value)) throw unwritable(value, key, row, 'Map it to null or a string first.');
      return numberText(value);
    case 'boolean':
    case 'bigint':
      return String(value);
    case 'object':
      return value === null ? 'null' : objectJson(value, key, row, depth + 1);
    case 'undefined':
      throw unwritable(value, key, row, 'Map it to null first, or leave it out.');
    default:
      throw unwritable(value, key, row, 'Map the row to plain data first.');
  }
}

function objectJson(value: object, key: Key, row: unknown, depth: number): string {
  if (depth > MAX_DEPTH) {
    throw new KindlingError(
      'CANNOT_WRITE',
      `Cannot write the row ${show(row)} as text: it is circular, or nested more than ${MAX_DEPTH} deep. ` +
        'Map it to the fields that you need first.',
    );
  }
  if ('toJSON' in value && typeof value.toJSON === 'function') {
    if (value instanceof Date && Number.isNaN(value.getTime())) {
      throw unwritable(value, key, row, 'Map it to null or a valid Date first.');
    }
    const replacement: unknown = value.toJSON(String(key ?? ''));
    if (replacement !== value) return jsonText(replacement, key, row, depth);
  }

  let text = '';
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) {
      // The missing side of an outer join is undefined, and null is JSON's word for that.
      text += (i > 0 ? ',' : '') + (value[i] === undefined ? 'null' : jsonText(value[i], i, row, depth));
    }
    return `[${text}]`;
  }
  const form = savedForm(value, row);
  if (form !== value) return jsonText(form, key, row, depth);
  // Built-in objects other than plain ones keep their content where JSON does not look.
  if (Object.prototype.toString.call(value) !== '[object Object]') {
    const remedy =
      Symbol.iterator in value ? 'Turn it into an array first: [...value].' : 'Map it to plain data first.';
    throw unwritable(value, key, row, remedy);
  }
  for (const name of Object.keys(value)) {
    const field = (value as Record<string, unknown>)[name];
    // A field that is left out is undefined again when it is read.
    if (field === undefined) continue;
    text += `${text === '' ? '' : ','}${JSON.stringify(name)}:${jsonText(field, name, row, depth)}`;
  }
  return `{${text}}`;
}

function unwritable(value: unknown, key: Key, row: unknown, remedy: string): KindlingError {
  const place = key === undefined ? '' : typeof key === 'number' ? ` (at index ${key})` : ` (in field ${show(key)})`;
  return new KindlingError(
    'CANNOT_WRITE',
    `Cannot write the row ${show(row)} as text: JSON has no form for ${show(value)}${place}. ${remedy}`,
  );
}
