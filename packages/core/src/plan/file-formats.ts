// What to read and write, as plain data that the executor dispatches on.
import type { Ref } from './refs.js';

export type CsvType = 'string' | 'number' | 'bigint' | 'boolean' | 'date';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

export interface Decoding {
  /** The encoding's standard name, if the user gave one. */
  readonly encoding: string | undefined;
  readonly replacesInvalidBytes: boolean;
}

export interface TextSettings extends Decoding {
  readonly maxLineBytes: number;
}

export interface JsonFormat extends TextSettings {
  readonly type: 'jsonLines' | 'jsonArray';
  readonly skipsBadRows: boolean;
  readonly bigIntegers: 'bigint' | 'number' | 'string';
}

/** What is `undefined` is detected in each file. */
export interface CsvFormat extends TextSettings {
  readonly type: 'csv';
  readonly skipsBadRows: boolean;
  readonly columns: readonly (readonly [name: string, type: CsvType])[];
  readonly header: boolean | readonly string[];
  readonly delimiter: string | undefined;
  readonly quote: boolean;
  readonly backslashEscapes: boolean;
  readonly skipLines: number | undefined;
  readonly trim: boolean | undefined;
  readonly padRows: boolean;
  readonly keepsEmptyRows: boolean;
  readonly nullValues: readonly string[];
  readonly decimal: '.' | ',' | undefined;
  readonly dateOrder: DateOrder | undefined;
}

export interface ParquetFormat {
  readonly type: 'parquet';
  readonly columns: readonly string[] | undefined;
  readonly decimals: 'number' | 'string';
  readonly timestamps: 'date' | 'bigint';
  readonly bigIntegers: 'bigint' | 'number';
}

export type ReadFormat =
  | ({ readonly type: 'text' } & TextSettings)
  | ({ readonly type: 'wholeText' } & Decoding)
  | { readonly type: 'binary' }
  | { readonly type: 'binaryRecords'; readonly length: number }
  | JsonFormat
  | CsvFormat
  | ParquetFormat
  | { readonly type: 'object'; readonly classes: Ref | undefined };

/** Whether its rows are objects with named fields, as a rule. */
export const hasFields = ({ type }: ReadFormat): boolean => ['jsonLines', 'jsonArray', 'csv', 'parquet'].includes(type);

/** What the driver needs to list and split a reader's files. */
export interface ReadRequest {
  readonly operation: string;
  readonly paths: readonly string[];
  readonly minPartitions: number | undefined;
  readonly format: ReadFormat;
  readonly withPath: boolean;
  /** The types that the user gave to the columns in folders' names. */
  readonly folderTypes: readonly (readonly [name: string, type: CsvType])[];
}

export interface FileSource {
  readonly format: ReadFormat;
  /** Whether each row is paired with its file's path. */
  readonly withPath: boolean;
  /** Accumulators, through which a task tells the driver what it met. */
  readonly warnings: Ref | undefined;
  readonly skipped: Ref | undefined;
}

export type ScalarType = CsvType | 'int32' | 'bytes';

export type Field = readonly [name: string, type: FieldType];

/** The type of a column that is saved. It is `unknown` until a value other than null has been seen. */
export type FieldType =
  | { readonly kind: ScalarType | 'unknown' }
  | { readonly kind: 'list'; readonly element: FieldType }
  | { readonly kind: 'map'; readonly key: FieldType; readonly value: FieldType }
  | { readonly kind: 'struct'; readonly fields: readonly Field[] };

export type Compression = 'none' | 'gzip' | 'snappy' | 'zstd';

/** `columns` is `undefined` while they have yet to be inferred. */
export type WriteFormat = { readonly compression: Compression } & (
  | { readonly type: 'text' | 'jsonLines' | 'object' }
  | {
      readonly type: 'csv';
      readonly columns: readonly Field[] | undefined;
      readonly header: boolean;
      readonly delimiter: string;
      readonly escapeFormulas: boolean;
      readonly bom: boolean;
    }
  | {
      readonly type: 'parquet';
      readonly columns: readonly Field[] | undefined;
      readonly rowGroupRows: number;
      readonly rowGroupBytes?: number;
    }
);

/** Parquet compresses within the file. */
export function isGzipped(format: WriteFormat): boolean {
  return format.type !== 'parquet' && format.compression === 'gzip';
}

/** How a save spreads its rows over folders such as `year=2025`. */
export interface FolderPartitioning {
  readonly names: readonly string[];
  /** All columns of the rows, if the user gave them. */
  readonly columns: readonly Field[] | undefined;
  /** Whether the files hold the folders' columns too. */
  readonly keepsRows: boolean;
  readonly honoursToJson: boolean;
}

export interface FileTarget {
  readonly path: string;
  readonly singleFile: boolean;
  /** What the parts' names end in. */
  readonly extension: string;
  readonly partitioning: FolderPartitioning | undefined;
  readonly overwrite: boolean;
  readonly format: WriteFormat;
}
