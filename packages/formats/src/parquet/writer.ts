import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { ParquetWriter } from 'hyparquet-writer/src/parquet-writer.js';
import { show } from '#base/errors.js';
import type { FieldType, WriteFormat } from '#core/plan/file-formats.js';
import type { PartWriter } from '../io/format.js';
import type { PartFile } from '../io/part-file.js';
import { misfit, valueLister } from '../tables/rows.js';
import { kindOf, nounFor } from '../tables/schema.js';
import { COMPRESSORS } from './codecs.js';
import { schemaOf } from './schema.js';

/** Checks a value of `row` against its type, and copies it into the form that the library takes. */
type Conform = (value: unknown, row: unknown) => unknown;

/** What has gone into the row group that is being filled. */
interface Held {
  bytes: number;
  hasNegativeZero: boolean;
  hasNaN: boolean;
}

const CODECS = { none: 'UNCOMPRESSED', snappy: 'SNAPPY', gzip: 'GZIP', zstd: 'ZSTD' } as const;
/** A row group is held in memory until it is written, so wide rows end it early. */
const ROW_GROUP_BYTES = 32 << 20;
const BYTES_PER_VALUE = 24;

export function parquetWriter(part: PartFile, format: Extract<WriteFormat, { type: 'parquet' }>): PartWriter {
  const { columns = [], rowGroupRows } = format;
  const names = columns.map(([name]) => name);
  const valuesOf = valueLister(names);
  const held: Held = { bytes: 0, hasNegativeZero: false, hasNaN: false };
  const plainColumns = new Set<number>();
  const columnsWithNaN = new Set<number>();
  const conformers = columns.map(([name, type]) => conformerFor(type, name, held));
  const bytes = new ByteWriter();
  const codec = CODECS[format.compression];
  const writer = new ParquetWriter({ writer: bytes, schema: schemaOf(columns), codec, compressors: COMPRESSORS });
  let data: unknown[][] = names.map(() => []);

  function drain(): void {
    part.writeBytes(bytes.getBytes());
    bytes.index = 0;
  }

  function writeGroup(): void {
    const columnData = names.map((name, i) => ({
      name,
      data: data[i],
      // The library's dictionaries take -0 for 0.
      encoding: plainColumns.has(i) ? ('PLAIN' as const) : undefined,
      // A minimum and maximum leave NaN out, so other readers' filters would pass over its rows.
      statistics: !columnsWithNaN.has(i),
    }));
    writer.write({ columnData, rowGroupSize: rowGroupRows });
    drain();
    data = names.map(() => []);
    held.bytes = 0;
    plainColumns.clear();
    columnsWithNaN.clear();
  }

  return {
    write(row) {
      if (names.length === 0)
        throw misfit(row, 'no row has a field, so there are no columns. Pass the option columns.');
      const values = valuesOf(row);
      for (let i = 0; i < values.length; i++) {
        data[i].push(conformers[i](values[i], row));
        if (held.hasNegativeZero) plainColumns.add(i);
        if (held.hasNaN) columnsWithNaN.add(i);
        held.hasNegativeZero = held.hasNaN = false;
      }
      if (data[0].length === rowGroupRows || held.bytes >= ROW_GROUP_BYTES) writeGroup();
    },
    finish() {
      writeGroup();
      writer.finish();
      drain();
      return {};
    },
  };
}

function conformerFor(type: FieldType, path: string, held: Held): Conform {
  const refuse = (value: unknown, row: unknown, problem: string): Error =>
    misfit(row, `the column ${show(path)} holds ${show(value)}, ${problem}`);
  const expected = type.kind === 'int32' ? 'number' : type.kind;
  const convert = converterFor(type, path, held, refuse);
  return (value, row) => {
    held.bytes += BYTES_PER_VALUE;
    if (value === null || value === undefined) return null;
    if (kindOf(value) === expected) return convert(value, row);
    if (expected === 'bigint' && Number.isSafeInteger(value)) return BigInt(value as number);
    throw refuse(value, row, `not ${nounFor(type.kind)}. Convert it first, or change the option columns.`);
  };
}

function converterFor(
  type: FieldType,
  path: string,
  held: Held,
  refuse: (value: unknown, row: unknown, problem: string) => Error,
): Conform {
  const checking =
    <T>(isFine: (value: T) => boolean, problem: string, copy: (value: T) => unknown = (value) => value): Conform =>
    (value, row) => {
      if (!isFine(value as T)) throw refuse(value, row, problem);
      return copy(value as T);
    };
  const counted = <T extends { length: number }>(value: T): T => {
    held.bytes += value.length;
    return value;
  };
  switch (type.kind) {
    case 'string':
      return checking<string>(
        (text) => text.isWellFormed(),
        'with half of a surrogate pair. Use toWellFormed().',
        counted,
      );
    case 'number':
      return (value) => {
        held.hasNegativeZero ||= Object.is(value, -0);
        held.hasNaN ||= Number.isNaN(value);
        return value;
      };
    case 'int32':
      return checking<number>((n) => (n | 0) === n, "which is no whole number of 32 bits. Use 'number' or 'bigint'.");
    case 'bigint':
      return checking<bigint>((n) => BigInt.asIntN(64, n) === n, 'which needs more than 64 bits. Map it to a string.');
    case 'date':
      return checking<Date>(
        (date) => !Number.isNaN(+date),
        'which is no time. Map it to null.',
        (date) => BigInt(+date),
      );
    case 'bytes':
      return (value) => counted(new Uint8Array(value as Uint8Array));
    case 'list': {
      const element = conformerFor(type.element, `${path}[]`, held);
      return (value, row) => Array.from(value as unknown[], (each) => element(each, row));
    }
    case 'map': {
      const keyOf = conformerFor(type.key, `${path}.key`, held);
      const mappedOf = conformerFor(type.value, `${path}.value`, held);
      return (value, row) =>
        Array.from(value as Map<unknown, unknown>, ([key, mapped]) => {
          if (key === null || key === undefined) throw refuse(value, row, 'but a key cannot be null. Remove it first.');
          return { key: keyOf(key, row), value: mappedOf(mapped, row) };
        });
    }
    case 'struct': {
      const names = type.fields.map(([name]) => name);
      const valuesOf = valueLister(names);
      const fields = type.fields.map(([name, field]) => conformerFor(field, `${path}.${name}`, held));
      return (value, row) => Object.fromEntries(valuesOf(value).map((each, i) => [names[i], fields[i](each, row)]));
    }
    default:
      return (value) => value;
  }
}
