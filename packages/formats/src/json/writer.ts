import { KindlingError } from '#base/errors.js';
import { rowText } from '#core/rows/row-text.js';
import type { PartWriter } from '../io/format.js';
import type { PartFile } from '../io/part-file.js';

export function jsonLinesWriter(part: PartFile): PartWriter {
  return { write: (row) => part.writeText(`${jsonOf(row)}\n`), finish: () => ({}) };
}

/** A line of text differs from JSON only for strings and numbers that are not finite. */
function jsonOf(row: unknown): string {
  if (typeof row === 'string') return JSON.stringify(row);
  if (typeof row !== 'number' || Number.isFinite(row)) return rowText(row);
  const message = `Cannot write the row ${row} as JSON, which has no form for it. Map it to null or a string first.`;
  throw new KindlingError('CANNOT_WRITE', message);
}
