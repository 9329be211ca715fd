// Folders such as `year=2025`, which hold a column's value in their name, as Hive, Spark and DuckDB write them.
import type { CsvType } from '#core/plan/file-formats.js';
import type { FolderValue } from '#core/plan/ops.js';

/** A column's name, and its value as text. */
export type FolderText = readonly [name: string, text: string | null];

const NULL = '__HIVE_DEFAULT_PARTITION__';
/** DuckDB has written this for null. */
const OLD_NULL = 'NULL';
/** What Hive escapes, and what Windows forbids or drops. */
const SPECIAL = /[^ -~\x80-\uffff]|["#%'*+/:<=>?[\\\]^{|}]|[ .]$/g;
const TIME =
  /^((?:\d{4}|[+-]\d{6})-\d\d-\d\d)(?:[ T](\d\d:\d\d(?::\d\d(?:\.\d{1,3}0*)?)?)(?:Z|([+-]\d\d)(?::?(\d\d))?)?)?$/;

const escapeOf = (character: string): string =>
  `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

function unescaped(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
}

export function columnOfFolder(folder: string): FolderText | undefined {
  const at = folder.indexOf('=');
  if (at < 1) return undefined;
  const text = folder.slice(at + 1);
  return [unescaped(folder.slice(0, at)), text === NULL || text === OLD_NULL ? null : unescaped(text)];
}

export function folderOf(name: string, value: FolderValue): string {
  const key = name.replace(SPECIAL, escapeOf).replace(/^\./, escapeOf);
  if (value === null) return `${key}=${NULL}`;
  const plain =
    value instanceof Date
      ? value
          .toISOString()
          .replace(/T00:00:00\.000Z|(\.000)?Z/, '')
          .replace('T', ' ')
      : value;
  const text = String(plain).replace(SPECIAL, escapeOf);
  return `${key}=${text === NULL || text.toUpperCase() === OLD_NULL ? text.replace(/^./, escapeOf) : text}`;
}

/** Gives `undefined` if the text is no value of that type. */
export function parseFolderText(text: string | null, type: CsvType): FolderValue | undefined {
  if (text === null || type === 'string') return text;
  if (text === '') return null;
  switch (type) {
    case 'number': {
      if (/^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)) && String(Number(text)) !== text)
        return undefined;
      return /^([+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|NaN|-?Infinity)$/.test(text.replace('E', 'e'))
        ? Number(text)
        : undefined;
    }
    case 'bigint':
      return /^-?\d+$/.test(text) ? BigInt(text) : undefined;
    case 'boolean':
      return /^(true|false)$/i.test(text) ? text.length === 4 : undefined;
    case 'date': {
      const [, day, time = '00:00', hours = '+00', minutes = '00'] = TIME.exec(text) ?? [];
      const date = new Date(`${day}T${time}${hours}:${minutes}`);
      // JavaScript takes 30 February for a day in March.
      return !Number.isNaN(date.getTime()) && new Date(day).toISOString().startsWith(day) ? date : undefined;
    }
  }
}

/** The type that loses nothing of these texts. So `month=03` and `version=1.10` stay strings. */
export function inferFolderType(texts: readonly string[]): CsvType {
  if (texts.every((text) => text === 'true' || text === 'false')) return 'boolean';
  const isNumber = (text: string): boolean =>
    Math.abs(Number(text)) <= Number.MAX_SAFE_INTEGER && String(Number(text)) === text.replace(/^(-?\d+)\.0$/, '$1');
  if (texts.every(isNumber)) return new Set(texts.map(Number)).size === texts.length ? 'number' : 'string';
  return texts.every((text) => /^(0|-?[1-9]\d*)$/.test(text)) ? 'bigint' : 'string';
}

/**
 * A folder's name cannot tell the number 7 from the string. A save notes each type that would be misjudged in the name
 * of an empty file, since Polars refuses a folder that has content in anything but its data.
 */
export function typeNotesFor(types: ReadonlyMap<string, CsvType>, folders: ReadonlySet<string>): string[] {
  const columns = [...folders].flatMap((path) => path.split('/').map(columnOfFolder));
  return [...types].flatMap(([name, type]) => {
    const texts = columns.flatMap((column) => (column?.[0] === name && column[1] ? [column[1]] : []));
    // Each counts alone, since a reader may be given only some of the folders.
    const isEvident = texts.every((text) => inferFolderType([text]) === type);
    return isEvident ? [] : [`_${type}-column-${name.replace(SPECIAL, escapeOf)}`];
  });
}

export function typeInNote(fileName: string): readonly [name: string, type: CsvType] | undefined {
  const match = /^_(string|number|bigint|boolean|date)-column-(.+)$/s.exec(fileName);
  return match ? [unescaped(match[2]), match[1] as CsvType] : undefined;
}
