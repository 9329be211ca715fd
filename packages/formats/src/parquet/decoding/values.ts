// The JavaScript value of each leaf type. `finish` defines it, one value at a time. The kernels that make whole columns
// must agree with it, and leave the hard cases to it.
import { isUtf8 } from 'node:buffer';
import type { SchemaElement } from 'hyparquet';
import { DEFAULT_PARSERS, parseFloat16 } from 'hyparquet/src/convert.js';
import { KindlingError, show } from '#base/errors.js';
import type { ParquetFormat } from '#core/plan/file-formats.js';
import type { ReadReport } from '../../io/read-report.js';
import { parseLine } from '../../json/parse-line.js';

export interface LeafType {
  /** Chooses a kernel. Without one, a value is `lazy` if `finish` can neither throw nor round, and else `checked`. */
  readonly kind: 'physical' | 'unsigned' | 'integer' | 'text' | 'decimal' | 'date' | 'timestamp' | 'lazy' | 'checked';
  /** Makes a new value from a `StoredValue`. */
  readonly finish: (stored: never) => unknown;
  /** What the stored number is divided by: for a decimal's value, or a timestamp's milliseconds. */
  readonly divisor?: number;
  /** Below this, what is stored is not the value of an `integer`. */
  readonly least?: number;
  readonly canRound?: boolean;
}

const NANOS_PER_UNIT = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n };
const NANOS_PER_DAY = 86_400_000_000_000n;
export const MILLIS_PER_DAY = 86_400_000;
export const JULIAN_DAY_OF_1970 = 2_440_588;
export const MAX_TIME = 8.64e15;
/** A double tells apart all decimals of up to 15 digits. */
export const EXACT_DIGITS = 1e15;
/** Powers of ten are exact up to this one, so a division by them rounds correctly. */
const MAX_EXACT_SCALE = 22;

/** Whether the times of one column were cut to milliseconds. The warning waits until that row's turn has come. */
export class Rounding {
  /** Set by `finish`, for its caller to clear and read. */
  hasOccurred = false;
  hasWarned = false;
  readonly #name: string;
  readonly #report: ReadReport;

  constructor(name: string, report: ReadReport) {
    this.#name = name;
    this.#report = report;
  }

  warn(): void {
    this.hasWarned = true;
    const message = `cut the times in the column ${show(this.#name)} to milliseconds, as a Date has no more. To keep them whole, pass { timestamps: 'bigint' }.`;
    this.#report.warn('ROUNDED_TIMESTAMPS', message);
  }
}

export function textOf(bytes: Buffer): string {
  const text = bytes.toString();
  if (text.includes('\ufffd') && !isUtf8(bytes)) throw new Error(`the string ${show(text)} is not valid UTF-8`);
  return text;
}

export function leafType(element: SchemaElement, format: ParquetFormat, path: string, rounding: Rounding): LeafType {
  const { name, type, converted_type: converted, logical_type: logical } = element;
  const isDate = converted === 'DATE' || logical?.type === 'DATE';
  const isBytes = type?.endsWith('BYTE_ARRAY') ?? false;
  const refuse = (problem: string): KindlingError =>
    new KindlingError('BAD_INPUT', `Cannot read ${path}: the column ${show(name)} holds ${problem}`);
  const dateAt = (time: number): Date => {
    if (Math.abs(time) <= MAX_TIME) return new Date(time);
    const otherWay = isDate ? '' : ", or pass { timestamps: 'bigint' }";
    throw refuse(`a time beyond those of a Date, such as infinity. Leave it out with the option columns${otherWay}.`);
  };
  const timestamps = (nanosPerUnit: bigint, nanosOf: (stored: bigint) => bigint): LeafType => {
    const isUsual = type === 'INT64' || type === 'INT96';
    if (format.timestamps === 'bigint') return { kind: isUsual ? 'lazy' : 'checked', finish: nanosOf };
    const finish = (stored: bigint): Date => {
      const nanos = nanosOf(stored);
      const rest = nanos % NANOS_PER_UNIT.MILLIS;
      if (rest !== 0n) rounding.hasOccurred = true;
      return dateAt(Number(nanos / NANOS_PER_UNIT.MILLIS) - (rest < 0n ? 1 : 0));
    };
    const divisor = Number(NANOS_PER_UNIT.MILLIS / nanosPerUnit);
    return { kind: isUsual ? 'timestamp' : 'checked', finish, divisor, canRound: divisor > 1 };
  };

  if (converted === 'DECIMAL' || logical?.type === 'DECIMAL') {
    const scale = logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
    const finish = decimalReader(scale, format.decimals, refuse);
    if (!(isBytes || type === 'INT32' || type === 'INT64')) return { kind: 'checked', finish };
    if (format.decimals === 'string') return { kind: 'lazy', finish };
    return { kind: scale <= MAX_EXACT_SCALE ? 'decimal' : 'checked', finish, divisor: Number(`1e${scale}`) };
  }
  if (isDate) {
    return { kind: type === 'INT32' ? 'date' : 'checked', finish: (days: number) => dateAt(days * MILLIS_PER_DAY) };
  }
  if (type === 'INT96') {
    // The day lies above the nanoseconds.
    const epoch = BigInt(JULIAN_DAY_OF_1970);
    return timestamps(1n, (both) => ((both >> 64n) - epoch) * NANOS_PER_DAY + BigInt.asUintN(64, both));
  }
  const unit = logical?.type === 'TIMESTAMP' ? logical.unit : /^TIMESTAMP_(.+)/.exec(converted ?? '')?.[1];
  if (unit) {
    const nanosPerUnit = NANOS_PER_UNIT[unit as keyof typeof NANOS_PER_UNIT];
    return timestamps(nanosPerUnit, (time) => BigInt(time) * nanosPerUnit);
  }
  const isUnsigned = (bits: number): boolean =>
    type === `INT${bits}` &&
    (converted === `UINT_${bits}` || (logical?.type === 'INTEGER' && logical.bitWidth === bits && !logical.isSigned));
  if (isUnsigned(32)) return { kind: 'unsigned', finish: (n: number) => n >>> 0 };
  if (type === 'INT64' && format.bigIntegers === 'number') {
    const hasSign = !isUnsigned(64);
    const finish = (stored: bigint): number => {
      const value = hasSign ? stored : BigInt.asUintN(64, stored);
      if (Number.isSafeInteger(Number(value))) return Number(value);
      throw refuse(
        `${value}, which is too large for a number. Pass { bigIntegers: 'bigint' }, or leave it out with the option columns.`,
      );
    };
    return { kind: 'integer', finish, least: hasSign ? Number.MIN_SAFE_INTEGER : 0 };
  }
  if (isUnsigned(64)) return { kind: 'unsigned', finish: (n: bigint) => BigInt.asUintN(64, n) };
  if (!isBytes) return { kind: 'physical', finish: (value) => value };

  switch (logical?.type ?? converted) {
    case 'STRING':
    case 'UTF8':
    case 'ENUM':
      return { kind: type === 'BYTE_ARRAY' ? 'text' : 'checked', finish: textOf };
    case 'JSON':
      return { kind: 'checked', finish: (bytes: Buffer) => parseJson(textOf(bytes), refuse) };
    case 'INTERVAL':
      return { kind: element.type_length === 12 ? 'lazy' : 'checked', finish: intervalOf };
    case 'UUID':
      return { kind: 'lazy', finish: DEFAULT_PARSERS.uuidFromBytes };
    case 'FLOAT16':
      return { kind: 'lazy', finish: parseFloat16 };
    default:
      return { kind: 'lazy', finish: (bytes: Buffer) => Buffer.from(bytes) };
  }
}

function parseJson(text: string, refuse: (problem: string) => Error): unknown {
  try {
    return parseLine(text, 'bigint');
  } catch (error) {
    throw refuse(`${show(text)}, but ${(error as Error).message}. Leave it out with the option columns.`);
  }
}

function intervalOf(bytes: Buffer): object {
  const [months, days, milliseconds] = [0, 4, 8].map((at) => bytes.readUInt32LE(at));
  return { months, days, milliseconds };
}

function decimalReader(
  scale: number,
  as: ParquetFormat['decimals'],
  refuse: (problem: string) => Error,
): LeafType['finish'] {
  const divisor = Number(`1e${scale}`);
  return (stored: number | bigint | Buffer) => {
    const unscaled =
      typeof stored === 'object' ? BigInt.asIntN(stored.length * 8, BigInt(`0x0${stored.toString('hex')}`)) : stored;
    if (as === 'number' && scale <= MAX_EXACT_SCALE && Math.abs(Number(unscaled)) < EXACT_DIGITS)
      return Number(unscaled) / divisor;
    const digits = String(unscaled)
      .replace('-', '')
      .padStart(scale + 1, '0');
    const point = digits.length - scale;
    const text = `${unscaled < 0 ? '-' : ''}${digits.slice(0, point)}${scale > 0 ? '.' : ''}${digits.slice(point)}`;
    if (as === 'string') return text;
    const significant = (spelled: string): string => spelled.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');
    if (significant(String(Number(text))) === significant(text)) return Number(text);
    throw refuse(`${text}, which has too many digits for a number. Pass { decimals: 'string' }.`);
  };
}
