// The two ends of a file. The numbers are the field IDs of parquet.thrift.

import { ByteBuffer } from '#columns/bytes/byte-buffer.js';
import type { Compression, Field } from '#core/plan/file-formats.js';
import type { PartFile } from '../../io/part-file.js';
import { PLACEHOLDER_COLUMN, UNKNOWN } from '../../tables/schema.js';
import { type Chunk, Encoding, PageType } from './chunk-writer.js';
import { CODECS } from './compressors.js';
import { physicalTypeOf, schemaOf } from './schema.js';
import { appendStruct, type Struct } from './thrift.js';

export const MAGIC = Buffer.from('PAR1');

export interface RowGroup {
  readonly rows: number;
  readonly chunks: readonly Chunk[];
}

/** Says that a column's bounds are in the order of its type. Readers ignore them otherwise. */
const TYPE_ORDER: Struct = { 1: {} };

function total<T>(items: readonly T[], sizeOf: (item: T) => number): bigint {
  return BigInt(items.reduce((sum, item) => sum + sizeOf(item), 0));
}

export function writeFooter(
  part: PartFile,
  columns: readonly Field[],
  groups: readonly RowGroup[],
  compression: Compression,
): void {
  const schema = schemaOf(columns.length > 0 ? columns : [[PLACEHOLDER_COLUMN, UNKNOWN]]);
  const footer = new ByteBuffer();
  appendStruct(footer, {
    1: 2,
    2: schema,
    3: total(groups, ({ rows }) => rows),
    4: groups.map(({ rows, chunks }) => ({
      1: chunks.map((chunk) => ({ 2: BigInt(chunk.offset), 3: metadataOf(chunk, compression) })),
      2: total(chunks, ({ uncompressedBytes }) => uncompressedBytes),
      3: BigInt(rows),
      6: total(chunks, ({ bytes }) => bytes),
    })),
    6: 'kindling-rdd',
    7: schema.filter(({ 1: type }) => type !== undefined).map(() => TYPE_ORDER),
  });
  footer.append(new Uint8Array(Uint32Array.of(footer.length).buffer));
  footer.append(MAGIC);
  part.writeBytes(footer.content);
}

function metadataOf(chunk: Chunk, compression: Compression): Struct {
  const { offset, dictionaryBytes, encoding } = chunk;
  const hasDictionary = dictionaryBytes > 0;
  const dataPages = { 1: PageType.dataV2, 2: encoding, 3: chunk.pages.length };
  return {
    1: physicalTypeOf(chunk.kind),
    2: [...new Set([hasDictionary ? Encoding.plain : encoding, Encoding.runs, encoding])],
    3: chunk.place.path,
    4: CODECS[compression].id,
    5: total(chunk.pages, ({ count }) => count),
    6: BigInt(chunk.uncompressedBytes),
    7: BigInt(chunk.bytes),
    9: BigInt(offset + dictionaryBytes),
    11: hasDictionary ? BigInt(offset) : undefined,
    12: chunk.statistics,
    13: hasDictionary ? [{ 1: PageType.dictionary, 2: Encoding.plain, 3: 1 }, dataPages] : [dataPages],
  };
}
