// Makes one file of parts, with the schema of all. Their column chunks are copied, and those that one lacks hold nulls.
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import type { FieldType } from '#core/plan/file-formats.js';
import type { WrittenPart } from '../../io/format.js';
import type { InputFile } from '../../io/input-file.js';
import type { PartFile } from '../../io/part-file.js';
import { noColumns } from '../../tables/rows.js';
import { type Chunk, ChunkWriter } from './chunk-writer.js';
import { MAGIC, type RowGroup, writeFooter } from './footer.js';
import { IntegerList } from './integer-list.js';
import { Leaf, type Levels } from './leaf.js';
import { bitWidthOf } from './runs.js';
import { type Kind, type Place, partsOf, placeIn, ROW_PLACE } from './schema.js';
import type { ParquetWriteFormat } from './writer.js';

const keyOf = (place: Place): string => JSON.stringify(place.path);

export function joinParquet(
  part: PartFile,
  { columns = [], compression }: ParquetWriteFormat,
  originals: Iterable<WrittenPart>,
): void {
  const wanted = leavesOf({ kind: 'struct', fields: columns }, ROW_PLACE);
  const writer = new ChunkWriter(part, compression);

  function chunkFor(place: Place, kind: Kind, oldChunks: ReadonlyMap<string, Chunk>, original: InputFile): Chunk {
    // The innermost field around the column that the row group has. At worst that is the row.
    let holder = place;
    while (!oldChunks.has(keyOf(holder))) holder = holder.parent!;
    const old = oldChunks.get(keyOf(holder))!;
    if (holder === place && old.kind === kind) {
      const offset = part.position;
      for (const bytes of original.chunks(old.offset, old.offset + old.bytes)) part.writeBytes(bytes);
      return { ...old, offset };
    }
    const leaf = new Leaf(place, kind);
    leaf.addNullsLike(levelsOf(old, original), holder);
    return writer.write(leaf);
  }

  part.writeBytes(MAGIC);
  const groups: RowGroup[] = [];
  for (const { file, report } of originals) {
    for (const { rows, chunks } of report.inference!.layout as readonly RowGroup[]) {
      if (columns.length === 0) throw noColumns();
      const oldChunks = byField(chunks);
      groups.push({ rows, chunks: wanted.map(([place, kind]) => chunkFor(place, kind, oldChunks, file)) });
    }
  }
  writeFooter(part, columns, groups, compression);
}

function leavesOf(type: FieldType, place: Place): [Place, Kind][] {
  const parts = partsOf(type);
  if (parts.length === 0) return [[place, type.kind]];
  return parts.flatMap(([name, each]) => leavesOf(each, placeIn(place, type.kind, name)));
}

/** For each field at any depth, one of the chunks within it. */
function byField(chunks: readonly Chunk[]): Map<string, Chunk> {
  const found = new Map<string, Chunk>();
  for (const chunk of chunks) {
    for (let place: Place | undefined = chunk.place; place; place = place.parent) found.set(keyOf(place), chunk);
  }
  return found;
}

function levelsOf({ place, offset, pages }: Chunk, file: InputFile): Levels {
  const levels = { definitions: new IntegerList(), repetitions: new IntegerList() };
  for (const { offset: at, count, repetitionBytes, definitionBytes } of pages) {
    const read = (list: IntegerList, start: number, length: number, largest: number): void => {
      list.pushCopies(0, count);
      if (largest === 0) return;
      const reader = { view: new DataView(file.read(start, length).buffer), offset: 0 };
      readRleBitPackedHybrid(
        reader,
        bitWidthOf(largest),
        list.items.subarray(list.length - count, list.length),
        length,
      );
    };
    read(levels.repetitions, offset + at, repetitionBytes, place.repetition);
    read(levels.definitions, offset + at + repetitionBytes, definitionBytes, place.definition);
  }
  return levels;
}
