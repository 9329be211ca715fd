// Where bad rows are skipped, bytes that cannot be decoded become a mark, by which the reader knows their row.
import type { BadRow } from '../io/read-report.js';
import { NAME_THE_ENCODING, OR_REPLACE } from './encoding.js';
import { splitLines } from './lines.js';

export const REPLACEMENT = '\ufffd';
/** The noncharacters tell it from a U+FFFD that the file really holds. */
export const DAMAGE = `${REPLACEMENT}\ufdd3\ufdec`;

export function markedUtf8(bytes: Buffer): string {
  // The first byte of U+FFFD ends any sequence before it, so the pieces decode as the whole would.
  return bytes
    .toString('latin1')
    .split('\xef\xbf\xbd')
    .map((piece) => Buffer.from(piece, 'latin1').toString().replaceAll(REPLACEMENT, DAMAGE))
    .join(REPLACEMENT);
}

export function damageIn(text: string): Omit<BadRow, 'path' | 'place'> {
  return {
    text: text.replaceAll(DAMAGE, REPLACEMENT),
    problem: 'it has bytes that are not valid in its encoding',
    remedy: `${OR_REPLACE} Or the file was misread. ${NAME_THE_ENCODING}`,
  };
}

/** Whether more of marked text is characters beyond ASCII than damage, which other encodings never give by chance. */
export function isMostlyUtf8(marked: string): boolean {
  const pieces = marked.split(DAMAGE);
  return pieces.join('').replace(/[^\x80-\uffff]+/g, '').length > 2 * (pieces.length - 1);
}

/** Whether most lines are damaged in several places. To skip those would be to skip the file. */
export function isMostlyDamaged(marked: string): boolean {
  const lines = splitLines(marked);
  const damaged = lines.filter((line) => line.indexOf(DAMAGE) !== line.lastIndexOf(DAMAGE)).length;
  return damaged > 1 && 2 * damaged > lines.length;
}
