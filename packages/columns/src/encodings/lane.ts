import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import type { Column } from '../batches/column.js';
import type { ByteReader, ByteWriter } from './bytes.js';

/** The first word of an encoded column. Checkpoints store these numbers, so they never change. */
export const Encoding = {
  int32: 1,
  float64: 2,
  string: 3,
  constant: 4,
  date: 5,
  tuple: 6,
  list: 7,
  record: 8,
  packed: 9,
  mixed: 10,
  /** Pairs whose key is their value. Only a sort's runs have it, so no file does. */
  selfKeyed: 11,
  /** BigInts that are safe integers, as numbers. A file has them packed. */
  bigint: 12,
  /** Sets and Maps of primitives. A file has them packed. */
  set: 13,
  map: 14,
} as const;

/** The values of a column that sorts without a comparator, or of one field of its tuples. */
export type SortField = Int32Array | Float64Array | Texts;

/** Strings as one run of code units. */
export interface Texts {
  readonly units: Uint8Array | Uint16Array;
  readonly offsets: Int32Array;
}

/** Collects values, copying each at once, and encodes any selection of them. */
export interface Lane {
  readonly length: number;
  /** Adds a value, or leaves the lane as it was and returns false if the value has no columnar form. */
  tryAdd(value: never, depth: number): boolean;
  truncate(length: number): void;
  /** Promises that, until the lane is emptied, only subarrays of `order` are written. It may then move its values. */
  arrange?(order: Int32Array): void;
  write(out: ByteWriter, rows: Int32Array): void;
  /** The fields that the values sort by, most significant first. */
  sortFields?(): SortField[] | undefined;
}

/** A lane for values of any type. */
export interface AnyLane extends Lane {
  /** Does what adding each of the rows would do. `storedBytes` must have accepted them. */
  addRows(column: Column, rows: Int32Array): void;
}

/** What all lanes beneath one column share. */
export interface LaneContext {
  readonly classRegistry: ClassRegistry;
  /** Object files and checkpoints keep to format version 1, in their encodings and in where their blocks end. */
  readonly isForFile: boolean;
  /** Roughly the memory held, apart from a row's first 8 bytes. It counts wide text as narrow, except for a file. */
  bytes: number;
  /** The most shapes of objects that any one column has met. */
  mostShapes: number;
  /** Each lane of strings lists itself here. */
  readonly texts: { readonly wideUnits: number }[];
  newColumn(): AnyLane;
}

/** Decodes the columns nested in another. */
export interface ColumnSource {
  readonly input: ByteReader;
  readonly classRegistry: ClassRegistry;
  column(rows: number): Column;
}
