// Dates as people and spreadsheets spell them. `Date.parse` is not used: it guesses, and depends on the time zone.
import type { DateOrder } from '#core/plan/file-formats.js';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/;
const TIME =
  /(?:t|,? +(?:at +)?)(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?|(?= *[ap]\.?m)) *(?:([ap])\.?m\.?)? *(?:z|utc|gmt)?(?:([-+])(\d\d|\d$)(?::?(\d\d))?)?$/;
/** What programs print, and how each becomes a spelling that the other patterns know. */
const REWRITES: readonly (readonly [RegExp, string])[] = [
  // JavaScript, Java and Go name the zone after its offset.
  [/([-+]\d\d:?\d\d)(?: \([^()]+\)|\[[^[\]]+\]| [a-z]{3,4})$/, '$1'],
  // C's ctime, and the date command.
  [/^([a-z]{3}) +(\d\d?) (\d\d:\d\d:\d\d(?: utc| gmt| [-+]\d{4})?) (\d{4})$/, '$1 $2 $4 $3'],
  // Web server logs, and SAS.
  [/^(\d\d\/?[a-z]{3}\/?\d{4}):/, '$1 '],
  // ISO 8601 without separators.
  [/^(\d{8})t(\d\d)(\d\d)(\d\d)/, '$1t$2:$3:$4'],
];
/** Such as 25/03/04, which can be no date with the month first. */
export const SHORT_YEAR_FIRST = /^\s*(1[3-9]|2\d)([-/.])\d\d\2(\d\d)(?!\d)/;
const YEAR_FIRST = /^(\d{4}|[-+]\d{6})([-/.]) ?(\d{1,2})\2 ?(\d{1,2})\.?$|^(\d{4})(\d\d)(\d\d)$/;
const YEAR_IN_KANJI = /^(\d{4})[年년] ?(\d{1,2})[月월] ?(\d{1,2})[日일]$/;
const NUMERIC = /^(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)$/;
const DAY_AND_NAME = /^(\d{1,2})(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?,?[-/ ]?(\d{4}|\d\d)$/;
const NAME_AND_DAY = /^([a-z]{3,9})\.?[-/ ](\d{1,2})(?:st|nd|rd|th)?,?[-/ ](\d{4}|\d\d)$/;
const MAX_DATE_CHARS = 80;
/** Excel's rule: a year of two digits lies between 1930 and 2029. */
const LAST_SHORT_YEAR = 29;
const DAY_MS = 86_400_000;
/** Since 1 March of the year -400. */
const DAYS_BEFORE_1970 = 865_565;

/** The time of `yyyy-mm-dd`, alone or as `toISOString` continues it, or NaN. It is the common case, done fast. */
export function isoTime(text: string): number {
  const { length } = text;
  if ((length !== 10 && length !== 24) || text[4] !== '-' || text[7] !== '-') return Number.NaN;
  const day = dayTime(digits(text, 0, 4), digits(text, 5, 7), digits(text, 8, 10));
  if (length === 10) return day;
  if (text[10] !== 'T' || text[13] !== ':' || text[16] !== ':' || text[19] !== '.' || text[23] !== 'Z')
    return Number.NaN;
  return day + clockTime(digits(text, 11, 13), digits(text, 14, 16), digits(text, 17, 19)) + digits(text, 20, 23);
}

/** The time that `text` stands for, or NaN. `order` matters only where day and month are both numbers. */
export function timeOf(text: string, order: DateOrder): number {
  if (text.length > MAX_DATE_CHARS) return Number.NaN;
  const plain = text.normalize('NFKC').trim().toLowerCase().replace(WEEKDAY, '');
  const time = timeOfPlain(plain, order);
  if (!Number.isNaN(time)) return time;
  const rewrite = REWRITES.find(([pattern]) => pattern.test(plain));
  return rewrite ? timeOfPlain(plain.replace(...rewrite), order) : time;
}

function timeOfPlain(plain: string, order: DateOrder): number {
  const time = TIME.exec(plain);
  const total = time ? dayOf(plain.slice(0, time.index), order) + timeOfDay(time) : dayOf(plain, order);
  return new Date(total).getTime();
}

/** The order that a value gives away, by being a date in only that one. */
export function orderShownBy(text: string): DateOrder | undefined {
  const isDayFirst = !Number.isNaN(timeOf(text, 'dmy'));
  return isDayFirst === !Number.isNaN(timeOf(text, 'mdy')) ? undefined : isDayFirst ? 'dmy' : 'mdy';
}

/**
 * Whether a column's dates look like yy/mm/dd: all can be read so, and their last number varies more than their first.
 */
export function mayStartWithYear(texts: readonly string[]): boolean {
  const [firsts, lasts] = [new Set<string>(), new Set<string>()];
  for (const text of new Set(texts)) {
    const match = SHORT_YEAR_FIRST.exec(text);
    if (match && !Number.isNaN(timeOf(text, 'ymd'))) {
      firsts.add(match[1]);
      lasts.add(match[3]);
    } else if (!Number.isNaN(timeOf(text, 'dmy')) || !Number.isNaN(timeOf(text, 'mdy'))) return false;
  }
  return firsts.size < lasts.size;
}

function dayOf(text: string, order: DateOrder): number {
  let match = YEAR_FIRST.exec(text);
  if (match) return dayTime(+(match[1] ?? match[5]), +(match[3] ?? match[6]), +(match[4] ?? match[7]));
  if ((match = NUMERIC.exec(text))) {
    const [, a, , b, c] = match;
    if (order === 'ymd') return dayTime(yearOf(a), +b, +c);
    return order === 'dmy' ? dayTime(yearOf(c), +b, +a) : dayTime(yearOf(c), +a, +b);
  }
  if ((match = DAY_AND_NAME.exec(text))) return dayTime(yearOf(match[3]), monthOf(match[2]), +match[1]);
  if ((match = NAME_AND_DAY.exec(text))) return dayTime(yearOf(match[3]), monthOf(match[1]), +match[2]);
  return (match = YEAR_IN_KANJI.exec(text)) ? dayTime(+match[1], +match[2], +match[3]) : Number.NaN;
}

function timeOfDay([, hour, minute = '0', second = '0', fraction = '', half, sign, ...zone]: RegExpExecArray): number {
  if (half && +hour > 12) return Number.NaN;
  const hours = half ? (+hour % 12) + (half === 'p' ? 12 : 0) : +hour;
  const offset = sign ? clockTime(+zone[0], +(zone[1] ?? 0), 0) * (sign === '-' ? -1 : 1) : 0;
  return clockTime(hours, +minute, +second) + +fraction.slice(0, 3).padEnd(3, '0') - offset;
}

const yearOf = (text: string): number => (text.length > 2 ? +text : +text + (+text > LAST_SHORT_YEAR ? 1900 : 2000));

const monthOf = (name: string): number => MONTHS.findIndex((month) => month.startsWith(name)) + 1;

function digits(text: string, from: number, to: number): number {
  let value = 0;
  for (let i = from; i < to; i++) {
    const digit = text.charCodeAt(i) - 0x30;
    if (digit < 0 || digit > 9) return Number.NaN;
    value = value * 10 + digit;
  }
  return value;
}

export function clockTime(hours: number, minutes: number, seconds: number): number {
  return hours < 24 && minutes < 60 && seconds < 60 ? ((hours * 60 + minutes) * 60 + seconds) * 1000 : Number.NaN;
}

export function dayTime(year: number, month: number, day: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = month === 2 ? (isLeap ? 29 : 28) : 30 + ((month + (month >> 3)) & 1);
  if (!(month >= 1 && month <= 12 && day >= 1 && day <= days)) return Number.NaN;
  if (!(year >= 0 && year < 10_000)) return Date.UTC(year, month - 1, day);
  // Date.UTC is slow, and takes the years 0 to 99 for 1900 to 1999. Here years start in March, so leap days come last.
  const years = year + (month > 2 ? 400 : 399);
  const leapDays = (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0);
  const daysInYear = (((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) | 0) + day - 1;
  return (365 * years + leapDays + daysInYear - DAYS_BEFORE_1970) * DAY_MS;
}
