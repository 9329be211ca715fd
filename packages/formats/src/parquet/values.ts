// The JavaScript values of Parquet's leaf types, where the library's own would lose something or share memory.
import { isUtf8 } from 'node:buffer';
import type { ParquetParsers, SchemaElement } from 'hyparquet';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { KindlingError, show } from '#base/errors.js';
import type { ParquetFormat } from '#core/plan/file-formats.js';
import type { ReadReport } from '../io/read-report.js';
import { parseLine } from '../json/parse-line.js';

/** How one leaf column is decoded. */
export interface LeafType {
  /** What the library is told about the column. */
  readonly element: SchemaElement;
  /**
   * Makes a row's value from the library's. Whatever can be changed is made here, since rows share the entries of a
   * dictionary.
   */
  readonly finish?: (value: never) => unknown;
  /** Its `finish` also takes values that were decoded as 64 bits wide. */
  readonly isUint32?: boolean;
}

const NANOS_PER_UNIT = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n };
const NANOS_PER_DAY = 86_400_000_000_000n;
const JULIAN_DAY_OF_1970 = 2_440_588n;
/** A double tells apart all decimals of up to 15 digits. */
const EXACT_DIGITS = 1e15;

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export const PARSERS: ParquetParsers = {
  ...DEFAULT_PARSERS,
  // The library's decoder drops a leading U+FEFF, and replaces bad bytes.
  stringFromBytes(bytes) {
    if (!bytes) return bytes;
    const text = asBuffer(bytes).toString();
    if (text.includes('\ufffd') && !isUtf8(bytes)) throw new Error(`the string ${show(text)} is not valid UTF-8`);
    return text;
  },
};

export function leafType(element: SchemaElement, format: ParquetFormat, path: string, report: ReadReport): LeafType {
  const { name, type, type_length, repetition_type, converted_type: converted, logical_type: logical } = element;
  const raw: SchemaElement = { name, type, type_length, repetition_type };
  const refuse = (problem: string): KindlingError =>
    new KindlingError('BAD_INPUT', `Cannot read ${path}: the column ${show(name)} holds ${problem}`);
  const dateAt = (time: number): Date => {
    if (Math.abs(time) <= 8.64e15) return new Date(time);
    const otherWay = converted === 'DATE' || logical?.type === 'DATE' ? '' : ", or pass { timestamps: 'bigint' }";
    throw refuse(`a time beyond those of a Date, such as infinity. Leave it out with the option columns${otherWay}.`);
  };
  let hasWarned = false;
  const timestamp = (nanos: bigint): Date | bigint => {
    if (format.timestamps === 'bigint') return nanos;
    const rest = nanos % NANOS_PER_UNIT.MILLIS;
    if (rest !== 0n && !hasWarned) {
      hasWarned = true;
      const message = `cut the times in the column ${show(name)} to milliseconds, as a Date has no more. To keep them whole, pass { timestamps: 'bigint' }.`;
      report.warn('ROUNDED_TIMESTAMPS', message);
    }
    return dateAt(Number(nanos / NANOS_PER_UNIT.MILLIS) - (rest < 0n ? 1 : 0));
  };

  if (converted === 'DECIMAL' || logical?.type === 'DECIMAL') {
    const scale = logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
    return { element: raw, finish: decimalReader(scale, format.decimals, refuse) };
  }
  if (converted === 'DATE' || logical?.type === 'DATE') {
    return { element: raw, finish: (days: number) => dateAt(days * 86_400_000) };
  }
  const unit = logical?.type === 'TIMESTAMP' ? logical.unit : /^TIMESTAMP_(.+)/.exec(converted ?? '')?.[1];
  if (unit === 'MILLIS' && format.timestamps === 'date') {
    return { element: raw, finish: (millis: bigint) => dateAt(Number(millis)) };
  }
  if (unit) {
    const nanosPerUnit = NANOS_PER_UNIT[unit as keyof typeof NANOS_PER_UNIT];
    return { element: raw, finish: (time: bigint) => timestamp(time * nanosPerUnit) };
  }
  if (type === 'INT96') {
    // Called an INT64, it is handed over as it is: the day above the nanoseconds.
    const nanosOf = (both: bigint): bigint =>
      ((both >> 64n) - JULIAN_DAY_OF_1970) * NANOS_PER_DAY + BigInt.asUintN(64, both);
    return { element: { ...raw, type: 'INT64' }, finish: (both: bigint) => timestamp(nanosOf(both)) };
  }
  if (converted === 'UINT_32' || (logical?.type === 'INTEGER' && logical.bitWidth === 32 && !logical.isSigned)) {
    const finish = (n: number | bigint): number => (typeof n === 'bigint' ? Number(BigInt.asUintN(32, n)) : n >>> 0);
    return { element: raw, finish, isUint32: true };
  }
  const annotation = logical?.type ?? converted;
  if (annotation === 'ENUM') return { element: { ...raw, converted_type: 'UTF8' } };
  if (annotation === 'JSON') {
    const finish = (text: string): unknown => {
      try {
        return parseLine(text, 'bigint');
      } catch (error) {
        throw refuse(`${show(text)}, but ${(error as Error).message}. Leave it out with the option columns.`);
      }
    };
    return { element: { ...raw, converted_type: 'UTF8' }, finish };
  }
  if (annotation === 'INTERVAL') {
    const finish = (bytes: Uint8Array): object => {
      const [months, days, milliseconds] = [0, 4, 8].map((at) => asBuffer(bytes).readUInt32LE(at));
      return { months, days, milliseconds };
    };
    return { element: raw, finish };
  }
  const isBytes = type?.endsWith('BYTE_ARRAY') && !['STRING', 'UTF8', 'UUID', 'FLOAT16'].includes(annotation ?? '');
  return isBytes ? { element: raw, finish: (bytes: Uint8Array) => Buffer.from(bytes) } : { element };
}

function decimalReader(
  scale: number,
  as: ParquetFormat['decimals'],
  refuse: (problem: string) => Error,
): LeafType['finish'] {
  const divisor = Number(`1e${scale}`);
  return (stored: number | bigint | Uint8Array) => {
    const unscaled =
      typeof stored === 'object'
        ? BigInt.asIntN(stored.length * 8, BigInt(`0x0${asBuffer(stored).toString('hex')}`))
        : stored;
    // Powers of ten are exact up to 22, so the division rounds correctly.
    if (as === 'number' && scale <= 22 && Math.abs(Number(unscaled)) < EXACT_DIGITS) return Number(unscaled) / divisor;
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
