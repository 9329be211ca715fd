// JSON.parse, with a limit on nesting, with NaN and Infinity, and without its rounding of large integers.
import { uniqueId } from '#base/lazy.js';
import type { JsonFormat } from '#core/plan/file-formats.js';

/** As deep as a row can be written again. */
const MAX_DEPTH = 1000;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** Starts a string that stands for a number. No file can hold it by chance. */
let marker: string | undefined;

/** 2^53 has this many. */
const BIG_DIGITS = 16;

const isDigitAt = (text: string, at: number): boolean => (text.charCodeAt(at) - 0x30) >>> 0 <= 9;

/** Looks at every sixteenth character, since a run of digits that is long enough holds one of those. */
export function mayHoldBigInteger(text: string): boolean {
  for (let at = BIG_DIGITS - 1; at < text.length; at += BIG_DIGITS) {
    if (!isDigitAt(text, at)) continue;
    let start = at;
    while (start > 0 && isDigitAt(text, start - 1)) start--;
    while (at < text.length && isDigitAt(text, at)) at++;
    if (at - start >= BIG_DIGITS && (start === 0 || /[\s:,[-]/.test(text[start - 1]))) return true;
  }
  return false;
}

/** Throws an error whose message is the problem. */
export function parseLine(line: string, bigIntegers: JsonFormat['bigIntegers']): unknown {
  if (line.length > 2 * MAX_DEPTH && isTooDeep(line)) throw new Error(`it is nested more than ${MAX_DEPTH} deep`);
  let value: unknown;
  try {
    value = JSON.parse(line);
  } catch (error) {
    try {
      // Python and Spark write NaN and Infinity as bare words.
      if (/NaN|Infinity/.test(line)) return parseMarked(line, bigIntegers);
    } catch {
      // The first error speaks of the line as the user knows it.
    }
    throw new Error(`it is not JSON (${(error as Error).message})`);
  }
  return bigIntegers === 'number' || !mayHoldBigInteger(line) ? value : parseMarked(line, bigIntegers, value);
}

/**
 * Takes the numbers that JSON.parse cannot read past it, as strings. `parsed` is what it made of the line, if anything.
 */
function parseMarked(line: string, bigIntegers: JsonFormat['bigIntegers'], parsed?: unknown): unknown {
  const prefix = (marker ??= uniqueId());
  const isBig = (token: string): boolean => /^-?[1-9]\d{15,}$/.test(token) && !Number.isSafeInteger(Number(token));
  const mark = (token: string): string =>
    /[Ny]$/.test(token) || (bigIntegers !== 'number' && isBig(token)) ? `"${prefix}${token}"` : token;
  const text = outsideStrings(line)
    .map((part, i) => (i % 2 === 0 ? part.replace(/-?\d[\d.eE+-]*|NaN|-?Infinity/g, mark) : part))
    .join('');
  if (text.length === line.length && parsed !== undefined) return parsed;
  return JSON.parse(text, (key, each) => {
    if (key.startsWith(prefix)) throw new Error('a key is not a string');
    if (typeof each !== 'string' || !each.startsWith(prefix)) return each;
    const token = each.slice(prefix.length);
    return /[Ny]$/.test(token) ? Number(token) : bigIntegers === 'bigint' ? BigInt(token) : token;
  });
}

/** Cuts JSON into what lies outside strings, at even indexes, and the strings. */
function outsideStrings(line: string): string[] {
  const parts: string[] = [];
  let start = 0;
  for (let open = line.indexOf('"'); open >= 0; open = line.indexOf('"', start)) {
    const end = stringEnd(line, open);
    parts.push(line.slice(start, open), line.slice(open, end));
    start = end;
  }
  parts.push(line.slice(start));
  return parts;
}

/** The index after the string that opens at `open`. */
function stringEnd(line: string, open: number): number {
  for (let at = line.indexOf('"', open + 1); at >= 0; at = line.indexOf('"', at + 1)) {
    let before = at - 1;
    while (line.charCodeAt(before) === BACKSLASH) before--;
    if ((at - before) % 2 === 1) return at + 1;
  }
  return line.length;
}

function isTooDeep(line: string): boolean {
  let depth = 0;
  for (let i = 0; i < line.length; i++) {
    const code = line.charCodeAt(i);
    if (code === QUOTE) i = stringEnd(line, i) - 1;
    else if (code === 0x5d || code === 0x7d) depth--;
    else if ((code === 0x5b || code === 0x7b) && ++depth > MAX_DEPTH) return true;
  }
  return false;
}
