// The syntax of globs. Glob libraries give parentheses, "|" and "!" a meaning, and those are common in names.
import { KindlingError } from '#base/errors.js';

/** A pattern may stand for no more than this many. */
const MAX_EXPANSIONS = 100_000;

const CLASSES: ReadonlyMap<string, string> = new Map([
  ['alnum', 'a-zA-Z0-9'],
  ['alpha', 'a-zA-Z'],
  ['digit', '0-9'],
  ['lower', 'a-z'],
  ['upper', 'A-Z'],
  ['space', '\\s'],
  ['xdigit', '0-9a-fA-F'],
]);

/** An escaped character, a set in brackets, a run of stars, or any other character. */
const TOKEN = /\\.|\[[!^]?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]|\*+|./gsu;
const SET_ITEM = /\[:(\w+):\]|\\?(.)(?:-\\?(.))?/gsu;

/** The patterns that `{a,b}` and `{1..12}` stand for, as in Bash. `subject` opens the message. */
export function expandBraces(pattern: string, subject: string): string[] {
  const expanded: string[] = [];
  const pending = [pattern];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const group = firstGroup(next);
    if (group === undefined) expanded.push(next);
    else for (const choice of group.choices) pending.push(next.slice(0, group.start) + choice + next.slice(group.end));
    if (expanded.length + pending.length > MAX_EXPANSIONS) {
      const message = `${subject} cannot expand '${pattern}': its braces stand for more than ${MAX_EXPANSIONS} names. Use a wildcard.`;
      throw new KindlingError('BAD_ARGUMENT', message);
    }
  }
  return expanded;
}

/** The first pair of braces to close that holds a list or a range. Other braces are part of the name. */
function firstGroup(pattern: string): { start: number; end: number; choices: string[] } | undefined {
  const open: number[][] = [];
  for (let at = 0; at < pattern.length; at++) {
    if (pattern[at] === '\\') at++;
    else if (pattern[at] === '{') open.push([at]);
    else if (pattern[at] === ',') open.at(-1)?.push(at);
    else if (pattern[at] === '}' && open.length > 0) {
      const marks = open.pop() as number[];
      const items = marks.map((mark, i) => pattern.slice(mark + 1, marks[i + 1] ?? at));
      const choices = items.length > 1 ? items : rangeOf(items[0]);
      if (choices !== undefined) return { start: marks[0], end: at + 1, choices };
    }
  }
  return undefined;
}

function rangeOf(text: string): string[] | undefined {
  const match = /^(-?\d+)\.\.(-?\d+)(?:\.\.-?(\d+))?$/.exec(text) ?? /^([a-z])\.\.([a-z])(?:\.\.-?(\d+))?$/i.exec(text);
  if (match === null) return undefined;
  const ends = [match[1], match[2]];
  const areLetters = !/\d/.test(ends[0]);
  const [first, last] = ends.map((end) => BigInt(areLetters ? end.charCodeAt(0) : end));
  const step = (BigInt(match[3] ?? 1) || 1n) * (last < first ? -1n : 1n);
  const width = ends.some((end) => /^0\d/.test(end)) ? Math.max(...ends.map((end) => end.length)) : 0;
  return Array.from({ length: Math.min(Number((last - first) / step), MAX_EXPANSIONS) + 1 }, (_, i) => {
    const value = first + BigInt(i) * step;
    return areLetters ? String.fromCharCode(Number(value)) : String(value).padStart(width, '0');
  });
}

export const hasWildcard = (step: string): boolean => /[*?[\\]/.test(step);

const literal = (character: string): string => `\\u{${(character.codePointAt(0) as number).toString(16)}}`;

/** Matches the names that one step of a pattern does. */
export function stepPattern(step: string, ignoresCase: boolean): RegExp {
  const source = step.replace(TOKEN, (token) => {
    if (token[0] === '*') return '.*';
    if (token === '?') return '.';
    if (token[0] === '[' && token.length > 2) return setPattern(token.slice(1, -1));
    return Array.from(token.replace(/^\\(?=.)/s, ''), literal).join('');
  });
  return new RegExp(`^${source}$`, ignoresCase ? 'isu' : 'su');
}

function setPattern(body: string): string {
  const isNegated = /^[!^]./s.test(body);
  const items = body.slice(Number(isNegated)).replace(SET_ITEM, (_, name?: string, from = '', to = from) => {
    if (name !== undefined) return CLASSES.get(name) ?? '';
    return from.codePointAt(0) <= to.codePointAt(0) ? `${literal(from)}-${literal(to)}` : '';
  });
  return `[${isNegated ? '^' : ''}${items}]`;
}
