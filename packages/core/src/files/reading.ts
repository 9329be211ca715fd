// Checks the arguments of the methods that read files, and makes their plans.
import { constants } from 'node:buffer';
import { badArgument, flag, inputPathOf, oneOf, options, partitionCount, wholeNumber } from '#base/arguments.js';
import type { Executor } from '../execution/executor.js';
import type { CsvFormat, CsvType, Decoding, ReadFormat, TextSettings } from '../plan/file-formats.js';
import { Plan } from '../plan/plan.js';
import { type Ref, shipValue } from '../plan/refs.js';
import { DriverAccumulator } from '../variables/shared-variables.js';
import { columnNames, delimiterOf, isRecord, strings } from './arguments.js';
import type { CsvOptions, JsonLinesOptions, ObjectFileOptions, ParquetOptions } from './options.js';
import { WarningCollector } from './warnings.js';

type AnyOptions = Omit<
  CsvOptions & JsonLinesOptions & ObjectFileOptions & ParquetOptions,
  'columns' | 'bigIntegers'
> & {
  readonly bigIntegers?: unknown;
  readonly columns?: unknown;
};

export const CSV_TYPES: readonly CsvType[] = ['string', 'number', 'bigint', 'boolean', 'date'];

const MAX_LINE_BYTES = 128 << 20;
/** Lower, because it also bounds how far a split looks back for an open quote. */
const MAX_CSV_ROW_BYTES = 32 << 20;
const MAX_RECORD_BYTES = 2 ** 31 - 1;

/** What Python, Java and Windows call the encodings that `TextDecoder` knows by other names. */
const ENCODING_ALIASES = new Map([
  ['utf16le', 'utf-16le'],
  ['cp932', 'shift_jis'],
  ['cp936', 'gbk'],
  ['cp949', 'euc-kr'],
  ['ms949', 'euc-kr'],
  ['cp950', 'big5'],
  ['big5hkscs', 'big5'],
]);

const DECODING_OPTIONS = ['encoding', 'invalidBytes'] as const;
const LINE_OPTIONS = [...DECODING_OPTIONS, 'maxLineBytes', 'withPath'] as const;
const ROW_OPTIONS = [...LINE_OPTIONS, 'badRows', 'skipped'] as const;
const KNOWN_OPTIONS = {
  textFile: LINE_OPTIONS,
  wholeTextFiles: DECODING_OPTIONS,
  binaryFiles: [],
  binaryRecords: ['withPath'],
  jsonLines: [...ROW_OPTIONS, 'folderColumns', 'bigIntegers'],
  jsonFile: [...ROW_OPTIONS, 'folderColumns', 'bigIntegers'],
  csvFile: [
    'columns',
    'header',
    'delimiter',
    'quote',
    'escape',
    'skipLines',
    'trim',
    'padRows',
    'emptyRows',
    'nullValues',
    'decimal',
    'dateOrder',
    ...ROW_OPTIONS,
  ],
  parquetFile: ['columns', 'decimals', 'timestamps', 'bigIntegers', 'withPath', 'folderColumns'],
  objectFile: ['classes', 'withPath'],
} as const;

export type ReadOperation = keyof typeof KNOWN_OPTIONS;

/** Only `binaryRecords` has a `length`. */
export function readFiles(
  executor: Executor,
  operation: ReadOperation,
  paths: unknown,
  given: unknown,
  length?: unknown,
): Plan {
  const chosen: AnyOptions =
    typeof given === 'number'
      ? { minPartitions: given }
      : options(operation, given as AnyOptions | undefined, ['minPartitions', ...KNOWN_OPTIONS[operation]]);
  const list = (Array.isArray(paths) ? paths : [paths]).map((path) => inputPathOf(operation, 'a path', path));
  const least = ifGiven(chosen.minPartitions, (count) => partitionCount(operation, count));
  const format = formatOf(operation, chosen, length);
  const withPath = flag(operation, 'withPath', chosen.withPath ?? false);
  const folderTypes = typesOf(operation, 'folderColumns', chosen.folderColumns ?? {});
  const source = {
    format,
    withPath,
    warnings: shipValue(operation, 'its warnings', new WarningCollector(operation)),
    skipped: ifGiven(chosen.skipped, (skipped) => counterOf(operation, skipped, chosen.badRows)),
  };
  const files = executor.filesOf({ operation, paths: list, minPartitions: least, format, withPath, folderTypes });
  return new Plan(operation, { kind: 'files', source }, [], { files });
}

function ifGiven<T, Checked>(value: T | undefined, check: (value: T) => Checked): Checked | undefined {
  return value === undefined ? undefined : check(value);
}

function formatOf(operation: ReadOperation, chosen: AnyOptions, length: unknown): ReadFormat {
  switch (operation) {
    case 'textFile':
      return { type: 'text', ...textSettings(operation, chosen, MAX_LINE_BYTES) };
    case 'wholeTextFiles':
      return { type: 'wholeText', ...decodingOf(operation, chosen) };
    case 'binaryFiles':
      return { type: 'binary' };
    case 'binaryRecords':
      return { type: 'binaryRecords', length: recordLength(operation, length) };
    case 'jsonLines':
    case 'jsonFile':
      return {
        type: operation === 'jsonFile' ? 'jsonArray' : 'jsonLines',
        ...textSettings(operation, chosen, MAX_LINE_BYTES),
        skipsBadRows: skipsBadRows(operation, chosen),
        bigIntegers: oneOf(operation, 'bigIntegers', chosen.bigIntegers ?? 'bigint', ['bigint', 'number', 'string']),
      };
    case 'csvFile':
      return csvFormat(operation, chosen);
    case 'parquetFile':
      return {
        type: 'parquet',
        columns: ifGiven(chosen.columns, (names) => columnNames(operation, 'columns', names)),
        decimals: oneOf(operation, 'decimals', chosen.decimals ?? 'number', ['number', 'string']),
        timestamps: oneOf(operation, 'timestamps', chosen.timestamps ?? 'date', ['date', 'bigint']),
        bigIntegers: oneOf(operation, 'bigIntegers', chosen.bigIntegers ?? 'bigint', ['bigint', 'number']),
      };
    case 'objectFile':
      return { type: 'object', classes: ifGiven(chosen.classes, (classes) => classesOf(operation, classes)) };
  }
}

function csvFormat(operation: string, chosen: AnyOptions): CsvFormat {
  const { columns = {}, header = true } = chosen;
  return {
    type: 'csv',
    ...textSettings(operation, chosen, MAX_CSV_ROW_BYTES),
    skipsBadRows: skipsBadRows(operation, chosen),
    columns: typesOf(operation, 'columns', columns),
    header: typeof header === 'boolean' ? header : columnNames(operation, 'header', header),
    delimiter: ifGiven(chosen.delimiter, (delimiter) => delimiterOf(operation, delimiter)),
    quote: flag(operation, 'quote', chosen.quote ?? true),
    backslashEscapes: oneOf(operation, 'escape', chosen.escape ?? '"', ['"', '\\']) === '\\',
    skipLines: ifGiven(chosen.skipLines, (count) => wholeNumber(operation, 'skipLines', count, 0)),
    trim: ifGiven(chosen.trim, (trim) => flag(operation, 'trim', trim)),
    padRows: flag(operation, 'padRows', chosen.padRows ?? false),
    keepsEmptyRows: oneOf(operation, 'emptyRows', chosen.emptyRows ?? 'skip', ['skip', 'keep']) === 'keep',
    nullValues: strings(operation, 'nullValues', chosen.nullValues ?? []),
    decimal: ifGiven(chosen.decimal, (mark) => oneOf(operation, 'decimal', mark, ['.', ','] as const)),
    dateOrder: ifGiven(chosen.dateOrder, (order) =>
      oneOf(operation, 'dateOrder', order, ['dmy', 'mdy', 'ymd'] as const),
    ),
  };
}

function typesOf(operation: string, option: string, columns: unknown): [string, CsvType][] {
  if (!isRecord(columns)) throw badArgument(operation, option, columns, "an object such as { price: 'number' }");
  return Object.entries(columns).map(([name, type]) => [
    name,
    oneOf(operation, `the type of the column '${name}'`, type, CSV_TYPES),
  ]);
}

function textSettings(operation: string, chosen: AnyOptions, defaultBytes: number): TextSettings {
  const maxLineBytes = wholeNumber(operation, 'maxLineBytes', chosen.maxLineBytes ?? defaultBytes, 1);
  // A line is decoded together with its neighbours, so it must leave them room in a string.
  const most = constants.MAX_STRING_LENGTH - (1 << 20);
  if (maxLineBytes > most) throw badArgument(operation, 'maxLineBytes', maxLineBytes, `at most ${most}`);
  return { ...decodingOf(operation, chosen), maxLineBytes };
}

function decodingOf(operation: string, { encoding, invalidBytes = 'fail' }: AnyOptions): Decoding {
  return {
    encoding: encodingOf(operation, encoding),
    replacesInvalidBytes: oneOf(operation, 'invalidBytes', invalidBytes, ['fail', 'replace']) === 'replace',
  };
}

function recordLength(operation: string, given: unknown): number {
  const length = wholeNumber(operation, 'the length of a record', given, 1);
  if (length > MAX_RECORD_BYTES) throw badArgument(operation, 'the length of a record', length, 'less than 2 GiB');
  return length;
}

function encodingOf(operation: string, label: unknown): string | undefined {
  if (label === undefined) return undefined;
  try {
    return new TextDecoder(ENCODING_ALIASES.get(String(label).toLowerCase()) ?? (label as string)).encoding;
  } catch {
    throw badArgument(operation, 'encoding', label, "a name that TextDecoder knows, such as 'windows-1251' or 'gbk'");
  }
}

function skipsBadRows(operation: string, { badRows = 'fail' }: AnyOptions): boolean {
  return oneOf(operation, 'badRows', badRows, ['fail', 'skip']) === 'skip';
}

function counterOf(operation: string, skipped: unknown, badRows: unknown): Ref {
  if (!(skipped instanceof DriverAccumulator) || typeof skipped.value !== 'number') {
    throw badArgument(operation, 'skipped', skipped, 'an accumulator of a number: sc.accumulator(0)');
  }
  if (badRows !== 'skip') throw badArgument(operation, 'badRows', badRows, "'skip', or leave out the option skipped");
  return shipValue(operation, 'skipped', skipped);
}

function classesOf(operation: string, classes: unknown): Ref {
  const named = Array.isArray(classes)
    ? classes.map((each): [string, unknown] => [each?.name, each])
    : isRecord(classes) && Object.entries(classes);
  if (!named || named.some(([, each]) => typeof each !== 'function' || !each.prototype)) {
    throw badArgument(operation, 'classes', classes, 'a list of classes, or an object such as { Point }');
  }
  const byName = new Map(named);
  if (named.some(([name, each]) => byName.get(name) !== each)) {
    throw badArgument(operation, 'classes', classes, 'only one class of each name');
  }
  return shipValue(operation, 'classes', byName);
}
