// A file's metadata, and the words for what is wrong with a file.
import type { CompressionCodec, FileMetaData, ParquetType, SchemaTree } from 'hyparquet';
import { CompressionCodecs, ParquetTypes } from 'hyparquet/src/constants.js';
import { parquetMetadata, parquetSchema } from 'hyparquet/src/metadata.js';
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { BoundedCache } from '#base/bounded-cache.js';
import { KindlingError, systemCode } from '#base/errors.js';
import { viewOf } from '../../compression/copies.js';
import type { ByteRange } from '../../io/bytes.js';
import type { InputFile } from '../../io/input-file.js';
import { indexFooter, type RowGroup } from './footer-index.js';

/** The length of the metadata, and "PAR1". */
const TAIL_BYTES = 8;

export interface Footer {
  readonly createdBy: string;
  readonly root: SchemaTree;
  readonly groups: readonly RowGroup[];
  /** Where each leaf's chunk should be among those of a row group. */
  readonly positions: ReadonlyMap<SchemaTree, number>;
  /** The metadata as it is stored, and by their offsets in it the chunks that have been asked for. */
  readonly view: DataView;
  readonly chunks: Map<number, Chunk>;
}

/** What the footer says of one column in one row group. */
export interface Chunk {
  readonly path: readonly string[];
  /** Whether its data lies in another file. */
  readonly isElsewhere: boolean;
  readonly type: ParquetType;
  readonly codec: CompressionCodec;
  readonly entries: number;
  readonly start: number;
  readonly storedBytes: number;
  /** Its size without compression. */
  readonly bytes: number;
  readonly statistics: { readonly nulls?: bigint; readonly least?: Uint8Array; readonly most?: Uint8Array } | undefined;
}

/** A thread's tasks take the splits of a file one after another, and a footer can be large, so few are kept. */
const footers = new BoundedCache<string, Footer>(4);

const names = new TextDecoder();

export function footerOf(file: InputFile): Footer {
  return footers.get(`${file.version} ${file.path}`, () => {
    const { metadata, groups, view } = guarded(file, 'its metadata', () => metadataOf(file));
    const root = guarded(file, 'its schema', () => parquetSchema(metadata));
    const positions = new Map(leavesOf(root).map((leaf, i) => [leaf, i]));
    return { createdBy: metadata.created_by ?? '', root, groups, positions, view, chunks: new Map() };
  });
}

function metadataOf(file: InputFile): Pick<Footer, 'groups' | 'view'> & { metadata: FileMetaData } {
  const tail = file.read(Math.max(0, file.size - TAIL_BYTES), TAIL_BYTES);
  const magic = tail.toString('latin1', 4);
  if (magic !== 'PAR1') {
    let reason = 'it is no Parquet file. Check the path, or use the reader for its format.';
    if (magic === 'PARE') reason = 'it is encrypted. Write it again without encryption.';
    else if ('PAR1'.startsWith(file.head.toString('latin1', 0, 4))) reason = 'it has been cut short. Copy it again.';
    throw new KindlingError('BAD_INPUT', `Cannot read ${file.path} as Parquet: ${reason}`);
  }
  const length = tail.readUInt32LE(0);
  if (length > file.size - TAIL_BYTES) throw new Error(`its length of ${length} bytes exceeds that of the file`);
  const bytes = file.read(file.size - TAIL_BYTES - length, length);
  const { groups, rest } = indexFooter(bytes);
  const shortened = Buffer.concat([...rest, tail]);
  shortened.writeUInt32LE(shortened.length - TAIL_BYTES, shortened.length - TAIL_BYTES);
  const metadata = parquetMetadata(shortened, { geoparquet: false });
  // Damage can make a row group seem empty. A total that is too small is no sign of any, as some writers leave it at 0.
  const rows = groups.reduce((sum, group) => sum + group.rows, 0);
  if (rows < metadata.num_rows) throw new Error(`its row groups have ${rows} of its ${metadata.num_rows} rows`);
  return { metadata, groups, view: viewOf(bytes) };
}

export function leavesOf(node: SchemaTree): SchemaTree[] {
  return node.children.length === 0 ? [node] : node.children.flatMap(leavesOf);
}

/** The fields have the numbers that parquet.thrift gives them. */
function parseChunk(view: DataView, offset: number): Chunk {
  const { field_1: otherFile, field_3: meta } = deserializeTCompactProtocol({ view, offset });
  if (meta === undefined) throw new Error('a column chunk has no metadata');
  const [data, dictionary] = [Number(meta.field_9), Number(meta.field_11)];
  const statistics = meta.field_12;
  return {
    path: meta.field_3.map((name: Uint8Array) => names.decode(name)),
    isElsewhere: otherFile?.length > 0,
    type: ParquetTypes[meta.field_1],
    codec: CompressionCodecs[meta.field_4],
    entries: Number(meta.field_5),
    start: dictionary && dictionary < data ? dictionary : data,
    storedBytes: Number(meta.field_7),
    bytes: Number(meta.field_6),
    statistics: statistics && { nulls: statistics.field_3, least: statistics.field_6, most: statistics.field_5 },
  };
}

export function chunkAt({ view, chunks }: Footer, offset: number): Chunk {
  if (!chunks.has(offset)) chunks.set(offset, parseChunk(view, offset));
  return chunks.get(offset)!;
}

export function chunkOf(footer: Footer, { chunks }: RowGroup, leaf: SchemaTree): Chunk | undefined {
  const isLeaf = (offset: number): boolean => {
    const { path } = chunkAt(footer, offset);
    return path.length === leaf.path.length && path.every((name, i) => name === leaf.path[i]);
  };
  const usual: number | undefined = chunks[footer.positions.get(leaf)!];
  const offset = usual !== undefined && isLeaf(usual) ? usual : chunks.find(isLeaf);
  const chunk = offset === undefined ? undefined : chunkAt(footer, offset);
  return chunk?.isElsewhere ? undefined : chunk;
}

/** The bytes of a leaf's chunk, if the row group has one. */
export function rangeOf(footer: Footer, group: RowGroup, leaf: SchemaTree): ByteRange[] {
  const chunk = chunkOf(footer, group, leaf);
  return chunk ? [[chunk.start, chunk.start + chunk.storedBytes]] : [];
}

export function middleOf(footer: Footer, { chunks, storedBytes }: RowGroup): number {
  if (chunks.length === 0) throw new Error('it has no columns');
  return chunkAt(footer, chunks[0]).start + storedBytes / 2;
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
