// A file's metadata, and the words for what is wrong with a file.
import type { ColumnMetaData, FileMetaData, ParquetParsers, RowGroup, SchemaTree } from 'hyparquet';
import { parquetMetadata, parquetSchema } from 'hyparquet/src/metadata.js';
import { BoundedCache } from '#base/bounded-cache.js';
import { KindlingError, systemCode } from '#base/errors.js';
import type { ByteRange } from '../../io/bytes.js';
import type { InputFile } from '../../io/input-file.js';

/** The length of the metadata, and "PAR1". */
const TAIL_BYTES = 8;

export interface Footer {
  readonly metadata: FileMetaData;
  readonly root: SchemaTree;
  /** Where each leaf's chunk should be among those of a row group. */
  readonly positions: ReadonlyMap<SchemaTree, number>;
}

/** A thread's tasks take the splits of a file one after another, and a footer can be large, so few are kept. */
const footers = new BoundedCache<string, Footer>(4);

const asStored = <T>(value: T): T => value;
/** They leave times in the statistics as they are stored. */
const PARSERS = {
  dateFromDays: asStored,
  timestampFromMilliseconds: asStored,
  timestampFromMicroseconds: asStored,
  timestampFromNanoseconds: asStored,
  stringFromBytes: asStored,
} as unknown as ParquetParsers;

export function footerOf(file: InputFile): Footer {
  return footers.get(`${file.version} ${file.path}`, () => {
    const metadata = guarded(file, 'its metadata', () => metadataOf(file));
    const root = guarded(file, 'its schema', () => parquetSchema(metadata));
    return { metadata, root, positions: new Map(leavesOf(root).map((leaf, i) => [leaf, i])) };
  });
}

function metadataOf(file: InputFile): FileMetaData {
  const tail = file.read(Math.max(0, file.size - TAIL_BYTES), TAIL_BYTES);
  const magic = tail.toString('latin1', 4);
  if (magic !== 'PAR1') {
    let reason = 'it is no Parquet file. Check the path, or use the reader for its format.';
    if (magic === 'PARE') reason = 'it is encrypted. Write it again without encryption.';
    else if ('PAR1'.startsWith(file.head.toString('latin1', 0, 4))) reason = 'it has been cut short. Copy it again.';
    throw new KindlingError('BAD_INPUT', `Cannot read ${file.path} as Parquet: ${reason}`);
  }
  const length = Math.min(file.size, tail.readUInt32LE(0) + TAIL_BYTES);
  return parquetMetadata(file.read(file.size - length, length), { geoparquet: false, parsers: PARSERS });
}

export function leavesOf(node: SchemaTree): SchemaTree[] {
  return node.children.length === 0 ? [node] : node.children.flatMap(leavesOf);
}

export function chunkOf({ positions }: Footer, { columns }: RowGroup, leaf: SchemaTree): ColumnMetaData | undefined {
  const isLeaf = (meta: ColumnMetaData | undefined): boolean =>
    meta?.path_in_schema.length === leaf.path.length && meta.path_in_schema.every((name, i) => name === leaf.path[i]);
  const usual = columns[positions.get(leaf)!];
  const chunk = isLeaf(usual?.meta_data) ? usual : columns.find(({ meta_data }) => isLeaf(meta_data));
  return chunk?.file_path ? undefined : chunk?.meta_data;
}

export function startOf({ dictionary_page_offset: dictionary, data_page_offset: data }: ColumnMetaData): number {
  return Number(dictionary && dictionary < data ? dictionary : data);
}

/** The bytes of a leaf's chunk, if the row group has one. */
export function rangeOf(footer: Footer, group: RowGroup, leaf: SchemaTree): ByteRange[] {
  const meta = chunkOf(footer, group, leaf);
  return meta ? [[startOf(meta), startOf(meta) + Number(meta.total_compressed_size)]] : [];
}

export function middleOf({ columns }: RowGroup): number {
  const bytes = columns.reduce((sum, { meta_data }) => sum + Number(meta_data!.total_compressed_size), 0);
  return startOf(columns[0].meta_data!) + bytes / 2;
}

/** Blames `what` for an error, unless that is already worded for the user or comes from the system. */
export function blame(file: InputFile, what: string, cause: unknown): unknown {
  if (cause instanceof KindlingError || /^E[A-Z]+$/.test(systemCode(cause) ?? '')) return cause;
  const message =
    `Cannot read ${file.path} as Parquet: ${what} is damaged or not supported (${(cause as Error).message}). ` +
    'Copy or write the file again.';
  return new KindlingError('BAD_INPUT', message);
}

export function guarded<T>(file: InputFile, what: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw blame(file, what, cause);
  }
}
