// Encodes what a column holds of a row group as pages, and writes them.

import { ByteBuffer } from '#columns/bytes/byte-buffer.js';
import type { Compression } from '#core/plan/file-formats.js';
import type { PartFile } from '../../io/part-file.js';
import { CODECS } from './compressors.js';
import { type Dictionary, tryDictionaryOf } from './dictionary.js';
import type { Leaf } from './leaf.js';
import type { PlainValues } from './plain-values.js';
import { appendRun, appendRuns, bitWidthOf } from './runs.js';
import type { Kind, Place } from './schema.js';
import { statisticsOf } from './statistics.js';
import { appendStruct, type Struct } from './thrift.js';

export const Encoding = { plain: 0, runs: 3, dictionary: 8 } as const;
export const PageType = { dictionary: 2, dataV2: 3 } as const;

const PAGE_BYTES = 1 << 20;
const PAGE_LEVELS = 1 << 18;

/** Where the levels of a page lie in its chunk. They are not compressed. */
export interface PageLevels {
  readonly offset: number;
  readonly count: number;
  readonly repetitionBytes: number;
  readonly definitionBytes: number;
}

/** A column chunk that has been written. */
export interface Chunk {
  readonly place: Place;
  readonly kind: Kind;
  readonly encoding: number;
  readonly offset: number;
  readonly bytes: number;
  readonly uncompressedBytes: number;
  /** The size of its dictionary page, or 0. */
  readonly dictionaryBytes: number;
  readonly pages: readonly PageLevels[];
  readonly statistics: Struct | undefined;
}

/** A stretch of whole rows, as indexes of levels and of values. */
interface Page {
  readonly from: number;
  readonly to: number;
  readonly firstValue: number;
  readonly endValue: number;
  readonly rows: number;
}

export class ChunkWriter {
  readonly #part: PartFile;
  readonly #compress: (page: Uint8Array) => Uint8Array;
  readonly #header = new ByteBuffer();
  readonly #levels = new ByteBuffer();
  readonly #runs = new ByteBuffer();
  #savedBytes = 0;

  constructor(part: PartFile, compression: Compression) {
    this.#part = part;
    this.#compress = CODECS[compression].compress;
  }

  write(leaf: Leaf): Chunk {
    const { place, values } = leaf;
    const { kind } = values;
    const offset = this.#part.position;
    const dictionary = kind === 'boolean' ? undefined : tryDictionaryOf(values);
    const encoding = dictionary ? Encoding.dictionary : kind === 'boolean' ? Encoding.runs : Encoding.plain;
    this.#savedBytes = this.#levels.length = 0;
    if (dictionary) {
      this.#writePage(
        { 1: PageType.dictionary, 7: { 1: dictionary.entries.count, 2: Encoding.plain } },
        dictionary.entries.buffer.content,
      );
    }
    const dictionaryBytes = this.#part.position - offset;

    const pages: PageLevels[] = [];
    for (const page of pagesOf(leaf, encoding === Encoding.plain ? PAGE_BYTES : Infinity)) {
      const count = page.to - page.from;
      const nulls = count - (page.endValue - page.firstValue);
      const [repetitionBytes, definitionBytes] = this.#encodeLevels(leaf, page, nulls);
      const header = { 1: count, 2: nulls, 3: page.rows, 4: encoding, 5: definitionBytes, 6: repetitionBytes };
      const levelsAt = this.#writePage({ 1: PageType.dataV2, 8: header }, this.#encodeValues(values, page, dictionary));
      pages.push({ offset: levelsAt - offset, count, repetitionBytes, definitionBytes });
    }

    const bytes = this.#part.position - offset;
    const uncompressedBytes = bytes + this.#savedBytes;
    const statistics = statisticsOf(dictionary?.entries ?? values, leaf.levelCount - values.count);
    return { place, kind, encoding, offset, bytes, uncompressedBytes, dictionaryBytes, pages, statistics };
  }

  #encodeLevels(leaf: Leaf, { from, to }: Page, nulls: number): [number, number] {
    const { place, repetitions } = leaf;
    const levels = this.#levels;
    levels.length = 0;
    if (place.repetition > 0) appendRuns(levels, repetitions.items, from, to, bitWidthOf(place.repetition));
    const repetitionBytes = levels.length;
    if (nulls === 0) appendRun(levels, place.definition, to - from, bitWidthOf(place.definition));
    else appendRuns(levels, leaf.definitions.items, from, to, bitWidthOf(place.definition));
    return [repetitionBytes, levels.length - repetitionBytes];
  }

  #encodeValues(values: PlainValues, { firstValue, endValue }: Page, dictionary: Dictionary | undefined): Uint8Array {
    const runs = this.#runs;
    runs.length = 0;
    if (dictionary) {
      const width = Math.max(1, bitWidthOf(dictionary.entries.count - 1));
      runs.appendByte(width);
      appendRuns(runs, dictionary.codes, firstValue, endValue, width);
    } else if (values.kind === 'boolean') {
      // These runs follow their length.
      runs.length = runs.reserve(4) + 4;
      appendRuns(runs, new Int32Array(values.buffer.view.buffer, 0, values.count), firstValue, endValue, 1);
      runs.view.setInt32(0, runs.length - 4, true);
    } else return values.buffer.bytes.subarray(values.startOf(firstValue), values.startOf(endValue));
    return runs.content;
  }

  /** Writes a header, the levels and the values, and gives the place of the levels. */
  #writePage(fields: Struct, values: Uint8Array): number {
    const header = this.#header;
    const levels = this.#levels.content;
    const compressed = this.#compress(values);
    header.length = 0;
    appendStruct(header, { ...fields, 2: levels.length + values.length, 3: levels.length + compressed.length });
    const levelsAt = this.#part.position + header.length;
    header.append(levels);
    this.#part.writeBytes(header.content);
    this.#part.writeBytes(compressed);
    this.#savedBytes += values.length - compressed.length;
    return levelsAt;
  }
}

function* pagesOf(leaf: Leaf, maxBytes: number): Generator<Page> {
  for (let from = 0, firstValue = 0; from < leaf.levelCount; ) {
    const page = leaf.isDense ? densePageAt(leaf.values, from, maxBytes) : pageAt(leaf, from, firstValue, maxBytes);
    yield page;
    from = page.to;
    firstValue = page.endValue;
  }
}

/** With one value in each row, the end is found by halving. */
function densePageAt(values: PlainValues, from: number, maxBytes: number): Page {
  const limit = values.startOf(from) + maxBytes;
  let to = from + 1;
  for (let high = Math.min(values.count, from + PAGE_LEVELS); to < high; ) {
    const middle = (to + high) >>> 1;
    if (values.startOf(middle) < limit) to = middle + 1;
    else high = middle;
  }
  return { from, to, firstValue: from, endValue: to, rows: to - from };
}

function pageAt(
  { place, values, definitions, repetitions }: Leaf,
  from: number,
  firstValue: number,
  maxBytes: number,
): Page {
  const limit = values.startOf(firstValue) + maxBytes;
  let to = from;
  let endValue = firstValue;
  let rows = 0;
  for (; to < definitions.length; to++) {
    if (place.repetition === 0 || repetitions.items[to] === 0) {
      if (to - from >= PAGE_LEVELS || values.startOf(endValue) >= limit) break;
      rows++;
    }
    // A struct without fields is there at times, but has no values.
    if (definitions.items[to] === place.definition && endValue < values.count) endValue++;
  }
  return { from, to, firstValue, endValue, rows };
}
