// Checks the arguments of the methods that save files.
import { badArgument, flag, oneOf, options, outputPathOf, wholeNumber } from '#base/arguments.js';
import { warnOnce } from '#base/warnings.js';
import type { ActionOptions } from '../actions/action.js';
import {
  type Compression,
  type Field,
  type FieldType,
  type FileTarget,
  type FolderPartitioning,
  isGzipped,
  type ScalarType,
  type WriteFormat,
} from '../plan/file-formats.js';
import { columnNames, delimiterOf, isRecord } from './arguments.js';
import type { SaveCsvOptions, SaveParquetOptions } from './options.js';
import { CSV_TYPES } from './reading.js';

type AnyOptions = Omit<SaveCsvOptions, 'columns' | 'compression'> & SaveParquetOptions;

const PARQUET_TYPES: readonly ScalarType[] = [...CSV_TYPES, 'int32', 'bytes'];
const ROW_GROUP_ROWS = 100_000;

const KNOWN_OPTIONS = {
  saveAsTextFile: [],
  saveAsJsonLines: [],
  saveAsObjectFile: [],
  saveAsCsv: ['columns', 'header', 'delimiter', 'escapeFormulas', 'bom'],
  saveAsParquet: ['columns', 'rowGroupRows'],
} as const;

export type SaveOperation = keyof typeof KNOWN_OPTIONS;

const EXTENSIONS = { text: '.txt', jsonLines: '.jsonl', csv: '.csv', parquet: '.parquet', object: '.objects' };
const FILE_NAME = /\.(txt|log|csv|tsv|json|jsonl|ndjson|parquet|objects|gz)$/i;
const OTHER_ARCHIVE_NAME = /\.(zstd?|zip|bz2|xz|lz4|br|7z)$/i;
const COMMON_OPTIONS = ['overwrite', 'compression', 'singleFile', 'extension', 'partitionBy'] as const;

export function saveTarget(operation: SaveOperation, dir: unknown, given: unknown): [FileTarget, ActionOptions] {
  const known = [...COMMON_OPTIONS, ...KNOWN_OPTIONS[operation], 'signal'] as const;
  const chosen = options(operation, given as AnyOptions | undefined, known);
  const path = outputPathOf(operation, 'its folder', dir);
  const singleFile = flag(operation, 'singleFile', chosen.singleFile ?? false);
  // Other tools go by the name, and could not open the file.
  if (singleFile && operation !== 'saveAsParquet' && OTHER_ARCHIVE_NAME.test(path))
    throw badArgument(
      operation,
      'its file',
      dir,
      "a name that ends in '.gz', or in no archive's extension, since it compresses only with gzip",
    );
  const format = formatOf(operation, chosen, singleFile && /\.gz$/i.test(path));
  const partitioning = chosen.partitionBy === undefined ? undefined : partitioningOf(operation, chosen, format);
  const hasExtension = flag(operation, 'extension', chosen.extension ?? partitioning !== undefined);
  const extension = (hasExtension ? EXTENSIONS[format.type] : '') + (isGzipped(format) ? '.gz' : '');
  const overwrite = flag(operation, 'overwrite', chosen.overwrite ?? false);
  if (chosen.singleFile === undefined && partitioning === undefined && FILE_NAME.test(path)) {
    const message = `${operation}() makes ${path} a folder of parts. Pass { singleFile: true } to make it one file, or false to confirm the folder.`;
    warnOnce(path, 'FOLDER_NAMED_AS_FILE', message);
  }
  return [{ path, overwrite, singleFile, extension, partitioning, format }, { signal: chosen.signal }];
}

function partitioningOf(
  operation: string,
  { partitionBy, singleFile }: AnyOptions,
  format: WriteFormat,
): FolderPartitioning {
  const names = columnNames(operation, 'partitionBy', partitionBy);
  const refuse = (wanted: string): Error => badArgument(operation, 'partitionBy', partitionBy, wanted);
  if (singleFile) throw refuse('either it or singleFile');
  if (names.some((name) => name === '' || !name.isWellFormed())) throw refuse('names that a folder can have');
  const columns = 'columns' in format ? format.columns : undefined;
  if (columns?.every(([name]) => names.includes(name))) throw refuse('fewer names, to leave a column for the files');
  const isNested = ([name, { kind }]: Field): boolean =>
    names.includes(name) && ['list', 'struct', 'bytes'].includes(kind);
  if (columns?.some(isNested)) throw refuse('columns of strings, numbers, booleans or dates');
  // The readers of these formats make no columns of folders.
  const keepsRows = format.type === 'text' || format.type === 'object';
  return { names, columns, keepsRows, honoursToJson: format.type === 'jsonLines' };
}

function formatOf(operation: SaveOperation, chosen: AnyOptions, isNamedGzip: boolean): WriteFormat {
  const codecs: Compression[] = operation === 'saveAsParquet' ? ['snappy', 'gzip', 'zstd', 'none'] : ['none', 'gzip'];
  const compression = oneOf(operation, 'compression', chosen.compression ?? (isNamedGzip ? 'gzip' : codecs[0]), codecs);
  switch (operation) {
    case 'saveAsTextFile':
      return { type: 'text', compression };
    case 'saveAsJsonLines':
      return { type: 'jsonLines', compression };
    case 'saveAsObjectFile':
      return { type: 'object', compression };
    case 'saveAsCsv':
      return {
        type: 'csv',
        compression,
        columns: columnsOf(operation, chosen.columns, (type, name) => scalarType(operation, name, type, CSV_TYPES)),
        header: flag(operation, 'header', chosen.header ?? true),
        delimiter: delimiterOf(operation, chosen.delimiter ?? ','),
        escapeFormulas: flag(operation, 'escapeFormulas', chosen.escapeFormulas ?? true),
        bom: flag(operation, 'bom', chosen.bom ?? false),
      };
    case 'saveAsParquet':
      return {
        type: 'parquet',
        compression,
        columns: columnsOf(operation, chosen.columns, (type, name) => nestedType(operation, name, type)),
        rowGroupRows: wholeNumber(operation, 'rowGroupRows', chosen.rowGroupRows ?? ROW_GROUP_ROWS, 1),
      };
  }
}

function columnsOf(
  operation: string,
  columns: unknown,
  typeOf: (type: unknown, name: string) => FieldType,
): Field[] | undefined {
  if (columns === undefined) return undefined;
  if (!isRecord(columns)) return columnNames(operation, 'columns', columns).map((name) => [name, { kind: 'unknown' }]);
  return columnNames(operation, 'columns', Object.keys(columns)).map((name) => [name, typeOf(columns[name], name)]);
}

function scalarType(operation: string, name: string, type: unknown, choices: readonly ScalarType[]): FieldType {
  return { kind: oneOf(operation, `the type of the column '${name}'`, type, choices) };
}

function nestedType(operation: string, name: string, type: unknown): FieldType {
  if (typeof type === 'string') return scalarType(operation, name, type, PARQUET_TYPES);
  if (Array.isArray(type) && type.length === 1) return { kind: 'list', element: nestedType(operation, name, type[0]) };
  const fields = isRecord(type) ? Object.entries(type) : [];
  if (fields.length === 0) {
    const wanted = "a type such as 'number', a list such as ['string'] or a struct such as { x: 'number' }";
    throw badArgument(operation, `the type of the column '${name}'`, type, wanted);
  }
  return { kind: 'struct', fields: fields.map(([key, each]) => [key, nestedType(operation, `${name}.${key}`, each)]) };
}
