// Numbers as spreadsheets show them.

import { powersOfTen } from '#columns/batches/numbers.js';

export type DecimalMark = '.' | ',';

/** What is known of a column's decimal mark, as bytes. */
export class DecimalMarks {
  /** Each of these is its mark if that needs no further check, or else -1. */
  point = -1;
  comma = -1;
  /** The mark that is decimal even in 1.234, or 0. */
  settled = 0;

  allows(mark: DecimalMark): boolean {
    return (mark === '.' ? this.point : this.comma) >= 0;
  }

  allow(mark: DecimalMark): void {
    this[mark === '.' ? 'point' : 'comma'] = mark.charCodeAt(0);
  }

  settle(mark: DecimalMark): void {
    this.allow(mark);
    this.settled = mark.charCodeAt(0);
  }
}

const SCIENTIFIC = /^(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
/** With the point as the decimal mark. Groups are of three digits, or of two before the last, as in India. */
const GROUPED = /^(?:[1-9]\d{0,2}(?:([, '])\d{3})(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?$/;
const WORDS = new Map([
  ['nan', 'NaN'],
  ['inf', 'Infinity'],
  ['infinity', 'Infinity'],
  ['∞', 'Infinity'],
]);
const MAX_NUMBER_CHARS = 400;
export const POWERS_OF_TEN = powersOfTen(16);

/**
 * The common case, fast: up to 15 digits, which a double holds exactly, so that one division rounds correctly.
 * Gives NaN for anything else, and for three decimals unless the mark `isCertain`: those may be thousands.
 */
export function plainNumber(text: string, mark: number, isCertain: boolean): number {
  const { length } = text;
  if (length === 0 || length > 15) return Number.NaN;
  const start = text.charCodeAt(0) === 0x2d ? 1 : 0;
  let value = 0;
  let point = -1;
  for (let i = start; i < length; i++) {
    const code = text.charCodeAt(i);
    if (code >= 0x30 && code <= 0x39) value = value * 10 + (code - 0x30);
    else if (code === mark && point < 0 && i > start) point = i;
    else return Number.NaN;
  }
  if (length === start || (point >= 0 && point === length - 4 && !isCertain)) return Number.NaN;
  if (point >= 0) value /= POWERS_OF_TEN[length - 1 - point];
  return start === 1 ? -value : value;
}

/** The number in JavaScript's spelling, if `text` is one with this decimal mark. */
export function numberText(text: string, mark: DecimalMark): string | undefined {
  if (text.length > MAX_NUMBER_CHARS) return undefined;
  // Excel's accounting format shows zero as a dash beside the currency sign.
  if (/^\s*(?:[$€£¥₹]\s*-|-\s*[$€£¥₹])\s*$/.test(text)) return '0';
  // Only full-width forms are folded: the same normalization would make 10² into 102.
  let body = text
    .replace(/[\uff01-\uff5e]/g, (char) => char.normalize('NFKC'))
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/’/g, "'")
    .replace(/\s/g, ' ')
    .replace(/^([-+(]?) *[$€£¥₹] *|\s*[$€£¥₹](\)?)$/, '$1$2')
    .trim();
  const negative = /^\((.*)\)$|^-(.*)$|^(.*)-$/.exec(body);
  body = negative ? (negative[1] ?? negative[2] ?? negative[3]) : body.replace(/^\+/, '');
  const sign = negative ? '-' : '';
  const word = WORDS.get(body.toLowerCase());
  if (word) return sign + word;
  const isPercent = /^[^e]*%$/i.test(body);
  if (isPercent) body = body.slice(0, -1).trimEnd();
  if (mark === ',') body = body.replace(/[.,]/g, (char) => (char === '.' ? ',' : '.'));
  if (GROUPED.test(body)) body = body.replace(/[, ']/g, '');
  return SCIENTIFIC.test(body) ? `${sign}${body}${isPercent ? 'e-2' : ''}` : undefined;
}

/** The decimal mark that a value gives away, by being a number with only that one. */
export function markShownBy(text: string): DecimalMark | undefined {
  if (!/[.,]/.test(text)) return undefined;
  // A sample has many values, and most are plain.
  if (/^-?\d{1,40}[.,](?:\d\d?|\d{4,40})$/.test(text)) return text.includes('.') ? '.' : ',';
  if (/^-?[1-9]\d{0,2}[.,]\d{3}$/.test(text)) return undefined;
  const withPoint = numberText(text, '.') !== undefined;
  return withPoint === (numberText(text, ',') !== undefined) ? undefined : withPoint ? '.' : ',';
}

/** Whether it is one number with a decimal point, and another with a decimal comma. */
export const hasTwoReadings = (text: string): boolean =>
  /[.,]\d{3}(?!\d)/.test(text) && numberText(text, '.') !== undefined && numberText(text, ',') !== undefined;

/** Whether a number keeps what was written: a whole number its digits, and any other its size. */
export function isFaithful(spelled: string, value: number): boolean {
  if (!Number.isFinite(value)) return !/\d/.test(spelled);
  if (value === 0) return !/^[^e]*[1-9]/i.test(spelled);
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return true;
  const whole = /^(-?\d+)(?:\.0*)?$/.exec(spelled)?.[1];
  return whole === undefined || BigInt(value) === BigInt(whole);
}
