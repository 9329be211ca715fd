// Rows as a table for a terminal. Strings keep their quotes, so that '12' can be told from 12.
import { inspect } from 'node:util';

/** The widest columns are cut until a line fits this many characters, but none below the least width. */
const LINE_WIDTH = 120;
const LEAST_CUT_WIDTH = 26;
/** A longer array is shown as one value. */
const MAX_ITEM_COLUMNS = 20;
const GAP = '  ';

/** What a terminal draws two characters wide: East Asian scripts and emoji. */
const WIDE =
  /^[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3fffd}]/u;

const widthOfCharacter = (character: string): number => (/^\p{Mn}/u.test(character) ? 0 : WIDE.test(character) ? 2 : 1);

const widthOf = (text: string): number => [...text].reduce((sum, character) => sum + widthOfCharacter(character), 0);

const cellOf = (value: unknown): string =>
  inspect(value, { depth: 3, compact: true, breakLength: Infinity, maxStringLength: LINE_WIDTH })
    // An error's stack, or what a class shows of itself, may have several lines.
    .replace(/\s*\p{Cc}[\s\p{Cc}]*/gu, ' ');

/** An object that is shown by its fields. A Date, or a decimal that has a text of its own, is one value. */
function isRecord(row: unknown): row is object {
  if (Object.prototype.toString.call(row) !== '[object Object]' || inspect.custom in (row as object)) return false;
  return Object.keys(row as object).length > 0;
}

const isShortList = (row: unknown): row is unknown[] =>
  Array.isArray(row) && row.length > 0 && row.length <= MAX_ITEM_COLUMNS;

function fieldsOf(rows: readonly unknown[]): Map<string, unknown>[] {
  if (rows.every(isRecord)) return rows.map((row) => new Map(Object.entries(row)));
  if (!rows.every(isShortList)) return rows.map((row) => new Map([['value', row]]));
  const names = rows.every(({ length }) => length === 2) ? ['key', 'value'] : [];
  return rows.map((list) => new Map(Array.from(list, (item, i) => [names[i] ?? String(i), item])));
}

function cut(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  let [kept, used] = ['', 1];
  for (const character of text) {
    used += widthOfCharacter(character);
    if (used > width) break;
    kept += character;
  }
  return `${kept}…`;
}

/** The lines of the table: a header, a rule and a line for each row. No rows give no lines. */
export function tableOf(rows: readonly unknown[]): string[] {
  if (rows.length === 0) return [];
  const records = fieldsOf(rows);
  const columns = [...new Set(records.flatMap((fields) => [...fields.keys()]))].map((name) => {
    const title = /^$|^\s|\s$|\p{Cc}/u.test(name) ? cellOf(name) : name;
    const cells = [title, ...records.map((fields) => (fields.has(name) ? cellOf(fields.get(name)) : ''))];
    const isNumeric = records.every((fields) => ['number', 'bigint'].includes(typeof (fields.get(name) ?? 0)));
    return { cells, isNumeric, width: cells.reduce((most, cell) => Math.max(most, widthOf(cell)), 1) };
  });
  let most = LINE_WIDTH;
  const lineWidth = (): number =>
    columns.reduce((sum, { width }) => sum + Math.min(width, most) + GAP.length, -GAP.length);
  while (most > LEAST_CUT_WIDTH && lineWidth() > LINE_WIDTH) most--;

  const padded = columns.map(({ cells, isNumeric, width: whole }) => {
    const width = Math.min(whole, most);
    const [title, ...rest] = cells.map((cell) => {
      const text = cut(cell, width);
      const padding = ' '.repeat(width - widthOf(text));
      return isNumeric ? padding + text : text + padding;
    });
    return [title, '-'.repeat(width), ...rest];
  });
  return padded[0].map((_, line) =>
    padded
      .map((cells) => cells[line])
      .join(GAP)
      .trimEnd(),
  );
}
