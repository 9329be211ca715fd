// The options of the methods that read and save files.
import type { ActionOptions } from '../actions/action.js';
import type { CsvType, DateOrder, ScalarType } from '../plan/file-formats.js';
import type { Accumulator } from '../variables/shared-variables.js';

/** A file, a folder, a glob or a file URL, or a list of them. */
export type Paths = string | URL | readonly (string | URL)[];

export interface FileOptions {
  /** The least number of partitions to split the files into, as far as their size allows. */
  readonly minPartitions?: number;
}

export interface PathOptions {
  /** `true` gives `[path, row]` for each row, with the absolute path of its file. */
  readonly withPath?: false;
}

/** The options of a reader, when they make it give pairs. */
export type WithPath<Options> = Omit<Options, 'withPath'> & { readonly withPath: true };

export interface FolderOptions {
  /** The types of the columns that folders such as `year=2025` give. */
  readonly folderColumns?: CsvColumns;
}

export interface WholeTextOptions extends FileOptions {
  /** A name that `TextDecoder` knows, such as `'gbk'`. UTF-8, UTF-16 and Windows-1252 are detected. */
  readonly encoding?: string;
  /** `'replace'` reads what is not valid in the encoding as U+FFFD. No Windows-1252 is detected then. */
  readonly invalidBytes?: 'fail' | 'replace';
}

export interface TextFileOptions extends WholeTextOptions, PathOptions {
  /** A longer line, CSV row or element of `jsonFile` is refused. The default is 128 MiB, and 32 MiB for CSV. */
  readonly maxLineBytes?: number;
}

export interface BadRowOptions {
  /** `'skip'` leaves out the rows that cannot be read, and gives their number in a warning. */
  readonly badRows?: 'fail' | 'skip';
  /** Gets the number of skipped rows, in place of the warning. */
  readonly skipped?: Accumulator<number>;
}

/** The options of `jsonLines` and `jsonFile`. */
export interface JsonLinesOptions extends TextFileOptions, BadRowOptions, FolderOptions {
  /** What a whole number becomes if it is beyond `Number.MAX_SAFE_INTEGER`. The default is `'bigint'`. */
  readonly bigIntegers?: 'bigint' | 'number' | 'string';
}

export type CsvColumns = Readonly<Record<string, CsvType>>;

export interface CsvOptions<Columns extends CsvColumns = CsvColumns> extends TextFileOptions, BadRowOptions {
  /** The types of columns, by name. The other columns are strings. */
  readonly columns?: Columns;
  /** For a file without a header: the names of its columns, or `false` to take them from `columns`. */
  readonly header?: boolean | readonly string[];
  /** A comma, semicolon, tab or pipe is detected. */
  readonly delimiter?: string;
  /** `false` makes `"` an ordinary character. */
  readonly quote?: boolean;
  /** A backslash reads `\"` inside quotes as a quote, as Spark writes it. */
  readonly escape?: '"' | '\\';
  /** The number of lines above the header. A title is detected. */
  readonly skipLines?: number;
  /** Drops the spaces around strings that are not quoted. On if the header has a space after each delimiter. */
  readonly trim?: boolean;
  /** Reads the fields that a short row lacks as empty. */
  readonly padRows?: boolean;
  /** `'keep'` reads bare delimiters, and a blank line in a file of one column, as a row of empty fields. */
  readonly emptyRows?: 'skip' | 'keep';
  /** What means `null` in a column that is not a string, besides an empty field. */
  readonly nullValues?: readonly string[];
  /** The decimal mark, which settles `1,234`. */
  readonly decimal?: '.' | ',';
  /** Settles `03/04/2025`. */
  readonly dateOrder?: DateOrder;
}

interface CsvValues {
  string: string;
  number: number | null;
  bigint: bigint | null;
  boolean: boolean | null;
  date: Date | null;
}

/** A row of a CSV file that is read with these `columns`. An empty field that is not a string is `null`. */
export type CsvRow<Columns extends CsvColumns> = {
  -readonly [Name in keyof Columns]: CsvValues[Columns[Name]];
} & Record<string, string>;

/** The types of column whose values overlap with `Value`. */
type TypesFor<Value> = {
  [Type in CsvType]: NonNullable<CsvValues[Type]> extends Value
    ? Type
    : [Extract<Value, NonNullable<CsvValues[Type]>>] extends [never]
      ? never
      : Type;
}[CsvType];

/** The `columns` that do not contradict a row's type. */
export type ColumnsOf<Row> = CsvColumns & NoInfer<{ readonly [Name in keyof Row]?: TypesFor<Row[Name]> }>;

export interface ParquetOptions extends FileOptions, PathOptions, FolderOptions {
  /** The columns to read. The others are not fetched from the disk. */
  readonly columns?: readonly string[];
  /** With `'number'`, the default, a decimal that has too many digits for a number is an error. */
  readonly decimals?: 'number' | 'string';
  /** `'bigint'` gives nanoseconds since 1970, where a Date keeps only milliseconds. */
  readonly timestamps?: 'date' | 'bigint';
  /** What 64-bit integers become. With `'number'`, one beyond `Number.MAX_SAFE_INTEGER` is an error. */
  readonly bigIntegers?: 'bigint' | 'number';
}

type Class = abstract new (...args: never[]) => unknown;

export interface ObjectFileOptions extends FileOptions, PathOptions {
  /** The classes of the instances in the files: a list, or an object keyed by the names that they were saved under. */
  readonly classes?: readonly Class[] | Readonly<Record<string, Class>>;
}

export interface SaveOptions extends ActionOptions {
  /** Replaces an earlier job's output, once the new one is complete. */
  readonly overwrite?: boolean;
  readonly compression?: 'gzip' | 'none';
  /** Writes one file at the path, in place of a folder of parts. */
  readonly singleFile?: boolean;
  /** Names the parts as in `part-00000.csv`. The default is false, unless there is `partitionBy`. */
  readonly extension?: boolean;
  /** Writes a folder such as `year=2025` for each value of these fields. */
  readonly partitionBy?: readonly string[];
}

export interface SaveCsvOptions extends SaveOptions {
  /** The columns in order, with or without types. The default is every field of every row. */
  readonly columns?: readonly string[] | CsvColumns;
  /** Whether each part starts with the names. The default is true. */
  readonly header?: boolean;
  readonly delimiter?: string;
  /** Puts `'` before text that a spreadsheet would run as a formula. The default is true. */
  readonly escapeFormulas?: boolean;
  /** Starts each part with a byte-order mark, without which Excel does not read UTF-8. */
  readonly bom?: boolean;
}

/** `['string']` is a list of strings, and `{ x: 'number' }` a struct. */
export type ParquetType = ScalarType | readonly [ParquetType] | { readonly [name: string]: ParquetType };

export interface SaveParquetOptions extends Omit<SaveOptions, 'compression'> {
  /** The default is `'snappy'`. Writing `'zstd'` needs Node 22.15. */
  readonly compression?: 'snappy' | 'gzip' | 'zstd' | 'none';
  /** The columns in order, with or without types. What is left out is inferred from all rows. */
  readonly columns?: readonly string[] | Readonly<Record<string, ParquetType>>;
  /** The most rows in a row group. The default is 100,000. */
  readonly rowGroupRows?: number;
}
