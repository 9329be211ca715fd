// Reads Parquet through the library's synchronous layer, one row group at a time.
import type { ColumnMetaData, FileMetaData, RowGroup, SchemaTree } from 'hyparquet';
import { readColumn } from 'hyparquet/src/column.js';
import { parquetMetadata, parquetSchema } from 'hyparquet/src/metadata.js';
import { getTreePath } from 'hyparquet/src/schema.js';
import { KindlingError, show, systemCode } from '#base/errors.js';
import { type Batch, batchesOf, Column } from '#columns/batches/column.js';
import { objectMaker } from '#columns/batches/object-maker.js';
import type { ParquetFormat } from '#core/plan/file-formats.js';
import type { SplitReader } from '../io/format.js';
import type { InputFile } from '../io/input-file.js';
import { assemblerFor, leavesOf, type Types } from './assembly.js';
import { DECOMPRESSORS } from './codecs.js';
import { checkPages } from './pages.js';
import { type LeafType, leafType, PARSERS } from './values.js';
import { variantDecoder } from './variant.js';

/** The length of the metadata, and "PAR1". */
const TAIL_BYTES = 8;
const CODECS = ['UNCOMPRESSED', 'SNAPPY', ...Object.keys(DECOMPRESSORS)];

/** Makes each row when the loop asks for it, so that it dies young. */
class RowGroupColumn extends Column {
  readonly #fields: readonly ((row: number) => unknown)[];
  readonly #make: (values: readonly unknown[]) => object;
  readonly #values: unknown[];

  constructor(names: readonly string[], fields: readonly ((row: number) => unknown)[]) {
    super();
    this.#fields = fields;
    this.#make = objectMaker(names, []);
    this.#values = names.map(() => null);
  }

  at(row: number): unknown {
    const fields = this.#fields;
    for (let i = 0; i < fields.length; i++) this.#values[i] = fields[i](row);
    return this.#make(this.#values);
  }
}

/** A row group belongs to the split that holds its middle, as in Spark. */
export function parquetReader(format: ParquetFormat): SplitReader {
  return function* (file, { start, end }, report): Generator<Batch> {
    const metadata = guarded(file, 'its metadata', () => metadataOf(file));
    const root = guarded(file, 'its schema', () => parquetSchema(metadata));
    // A part that was saved without any rows may have no columns at all.
    if (metadata.row_groups.length === 0 && root.children.length === 0) return;
    const nodes = format.columns?.map((name) => columnNamed(root, name, file.path)) ?? root.children;
    const names = nodes.map(({ element }) => element.name);
    const leafTypes = new Map(
      nodes
        .flatMap(leavesOf)
        .map((leaf) => [leaf, leafType({ ...leaf.element, name: leaf.path[0] }, format, file.path, report)]),
    );
    const types: Types = {
      ofLeaf: (leaf) => leafTypes.get(leaf)!,
      variantDecoder(node) {
        const { name } = node.element;
        const decode = variantDecoder(node, (type) => leafType({ ...type, name }, format, file.path, report).finish!);
        const what = `the variant ${show(name)}`;
        return (stored) => guarded(file, what, () => decode(stored));
      },
    };

    let lastMiddle = 0;
    for (const group of metadata.row_groups) {
      const rows = Number(group.num_rows);
      if (rows === 0) continue;
      // Never going back keeps the rows in order, wherever their groups lie.
      lastMiddle = Math.max(lastMiddle, guarded(file, 'a row group', () => middleOf(group)) || 0);
      if (lastMiddle < start || lastMiddle >= end) continue;
      const fields = nodes.map((node) => {
        const leaves = leavesOf(node).map((leaf) =>
          guarded(file, `the column ${show(leaf.path.join('.'))}`, () =>
            readLeaf(file, root, group, leaf, types.ofLeaf(leaf)),
          ),
        );
        return fieldReader(node, leaves, types);
      });
      yield* batchesOf(new RowGroupColumn(names, fields), 0, rows);
    }
  };
}

function fieldReader(node: SchemaTree, leaves: readonly ArrayLike<unknown>[], types: Types): (row: number) => unknown {
  if (node.children.length > 0 || node.element.repetition_type === 'REPEATED') {
    const assemble = assemblerFor(node, types);
    return (row) => assemble(leaves.map((values) => values[row]));
  }
  const [values] = leaves;
  const { finish } = types.ofLeaf(node);
  if (finish === undefined) return (row) => values[row];
  return (row) => (values[row] === null ? null : finish(values[row] as never));
}

function guarded<T>(file: InputFile, what: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    if (cause instanceof KindlingError || /^E[A-Z]+$/.test(systemCode(cause) ?? '')) throw cause;
    const message =
      `Cannot read ${file.path} as Parquet: ${what} is damaged or not supported (${(cause as Error).message}). ` +
      'Copy or write the file again.';
    throw new KindlingError('BAD_INPUT', message);
  }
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
  return parquetMetadata(file.read(file.size - length, length), { geoparquet: false });
}

function columnNamed(root: SchemaTree, name: string, path: string): SchemaTree {
  const found = root.children.find(({ element }) => element.name === name);
  if (found) return found;
  const names = root.children.map(({ element }) => element.name).join(', ');
  const message = `Cannot read ${path}: it has no column ${show(name)}. Choose the option columns among: ${names}.`;
  throw new KindlingError('BAD_INPUT', message);
}

function startOf({ dictionary_page_offset: dictionary, data_page_offset: data }: ColumnMetaData): number {
  return Number(dictionary && dictionary < data ? dictionary : data);
}

function middleOf({ columns }: RowGroup): number {
  const bytes = columns.reduce((sum, { meta_data }) => sum + Number(meta_data!.total_compressed_size), 0);
  return startOf(columns[0].meta_data!) + bytes / 2;
}

function readLeaf(
  file: InputFile,
  root: SchemaTree,
  group: RowGroup,
  leaf: SchemaTree,
  { element, isUint32 }: LeafType,
): ArrayLike<unknown> {
  const isLeaf = (path: readonly string[] = []): boolean =>
    path.length === leaf.path.length && path.every((name, i) => name === leaf.path[i]);
  const chunk = group.columns.find(({ meta_data }) => isLeaf(meta_data?.path_in_schema));
  if (!chunk?.meta_data || chunk.file_path) throw new Error('its data is not in this file');
  const meta = chunk.meta_data;
  if (!CODECS.includes(meta.codec)) {
    const message = `Cannot read ${file.path}: it is compressed with ${meta.codec}. Write it with Snappy, gzip, zstd or Brotli.`;
    throw new KindlingError('BAD_INPUT', message);
  }
  const rows = Number(group.num_rows);
  const bytes = file.read(startOf(meta), Math.min(file.size, Number(meta.total_compressed_size)));
  const encodings = checkPages(bytes, meta);
  // DuckDB starts the deltas of unsigned integers with a value of 33 bits, which the library's 32-bit decoder cuts.
  const isWide = isUint32 && encodings.size === 1 && encodings.has('DELTA_BINARY_PACKED');
  const { data } = readColumn(
    { view: new DataView(bytes.buffer, 0, bytes.length), offset: 0 },
    { groupStart: 0, groupRows: rows, selectStart: 0, selectEnd: rows },
    {
      pathInSchema: leaf.path,
      type: isWide ? 'INT64' : meta.type,
      element,
      schemaPath: getTreePath(root, leaf.path),
      codec: meta.codec,
      parsers: PARSERS,
      compressors: DECOMPRESSORS,
      utf8: false,
    },
  );
  const values = data.length === 1 ? data[0] : data.flatMap((page) => Array.from(page as ArrayLike<unknown>));
  if (values.length !== rows) throw new Error(`it has ${values.length} values for ${rows} rows`);
  return values;
}
