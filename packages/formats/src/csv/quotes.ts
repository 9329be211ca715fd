// The one definition of quoting, which the parser and the search for a split's first row share.
// A quote opens a field only as its first character, apart from spaces. Anywhere else it is text.
import { CR, LF } from '../text/lines.js';

export const QUOTE = 0x22;
export const SPACE = 0x20;
export const BACKSLASH = 0x5c;

export interface Dialect {
  readonly delimiter: string;
  readonly quote: boolean;
  readonly backslashEscapes: boolean;
  readonly trim: boolean;
}

export const inQuotes = (text: string): string => `"${text.replaceAll('"', '""')}"`;

/** The index of the quote that ends a quoted stretch which goes on at `from`, or -1. */
export function closingQuote(text: string, from: number, backslashEscapes: boolean): number {
  for (let at = text.indexOf('"', from); at >= 0; at = text.indexOf('"', at + 1)) {
    if (backslashEscapes && isEscaped(text, at, from)) continue;
    if (text.charCodeAt(at + 1) !== QUOTE) return at;
    at++;
  }
  return -1;
}

export function isEscaped(text: string, at: number, from: number): boolean {
  let before = at - 1;
  while (before >= from && text.charCodeAt(before) === BACKSLASH) before--;
  return (at - before) % 2 === 0;
}

/** Whether whole lines end within quotes, given whether they start within them. */
export function endsInQuotes(text: string, startsInQuotes: boolean, dialect: Dialect): boolean {
  const delimiter = dialect.delimiter.charCodeAt(0);
  let at = 0;
  if (startsInQuotes && (at = closingQuote(text, 0, dialect.backslashEscapes) + 1) === 0) return true;
  for (at = text.indexOf('"', at); at >= 0; at = text.indexOf('"', at + 1)) {
    let before = at - 1;
    while (text.charCodeAt(before) === SPACE) before--;
    const code = before < 0 ? LF : text.charCodeAt(before);
    if (code !== delimiter && code !== LF && code !== CR) continue;
    at = closingQuote(text, at + 1, dialect.backslashEscapes);
    if (at < 0) return true;
  }
  return false;
}
