// Reads the pages of one column chunk from the file, one at a time, and checks their headers and checksums.
import type { Encoding } from 'hyparquet';
import { Encodings, PageTypes } from 'hyparquet/src/constants.js';
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { KindlingError } from '#base/errors.js';
import { zlib } from '#base/lazy.js';
import type { Pool } from '#columns/batches/pool.js';
import { viewOf } from '../../compression/copies.js';
import type { InputFile } from '../../io/input-file.js';
import { Cursor } from './cursor.js';
import { DECOMPRESSORS, type Decompress, type Source } from './decompressors.js';
import type { Chunk } from './footer.js';

/** Enough for a header without long statistics. */
const HEADER_BYTES = 512;
/** Most pages are read in one piece. */
const CHUNK_BYTES = 2 << 20;

export interface PageHeader {
  readonly type: (typeof PageTypes)[number];
  readonly size: number;
  readonly storedSize: number;
  readonly checksum: number | undefined;
  /** The entries of a data page, nulls included, or those of a dictionary. */
  readonly count: number;
  readonly encoding: Encoding;
  /** In version 1 only. */
  readonly definitionEncoding?: Encoding;
  readonly repetitionEncoding?: Encoding;
  /** In version 2 the levels come first, and are never compressed. In other pages these are 0. */
  readonly repetitionBytes: number;
  readonly definitionBytes: number;
  readonly nulls: number;
  readonly isCompressed: boolean;
}

/** The fields have the numbers that parquet.thrift gives them. */
function parseHeader(reader: { view: DataView; offset: number }): PageHeader {
  const header = deserializeTCompactProtocol(reader);
  const type = PageTypes[header.field_1];
  const v1 = type === 'DATA_PAGE' ? header.field_5 : undefined;
  const v2 = type === 'DATA_PAGE_V2' ? header.field_8 : undefined;
  const own = type === 'DICTIONARY_PAGE' ? header.field_7 : (v1 ?? v2);
  return {
    type,
    size: header.field_2,
    storedSize: header.field_3,
    checksum: header.field_4,
    count: own?.field_1,
    encoding: Encodings[v2 ? v2.field_4 : own?.field_2],
    definitionEncoding: v1 && Encodings[v1.field_3],
    repetitionEncoding: v1 && Encodings[v1.field_4],
    repetitionBytes: v2 ? v2.field_6 : 0,
    definitionBytes: v2 ? v2.field_5 : 0,
    nulls: v2 ? v2.field_2 : 0,
    isCompressed: v2?.field_7 !== false,
  };
}

const isWithin = (count: number, most: number): boolean => Number.isInteger(count) && count >= 0 && count <= most;

export class PageReader {
  /** The entries of the data pages that are still to come. */
  entriesLeft: number;
  readonly #file: InputFile;
  readonly #decompress: Decompress;
  readonly #input: Pool;
  readonly #end: number;
  #at: number;

  /** `input` is used only during a call, so readers can share it. */
  constructor(file: InputFile, chunk: Chunk, input: Pool) {
    const decompress = DECOMPRESSORS[chunk.codec];
    if (decompress === undefined) {
      const message = `Cannot read ${file.path}: it is compressed with ${chunk.codec}. Write it with Snappy, gzip, zstd or Brotli.`;
      throw new KindlingError('BAD_INPUT', message);
    }
    this.entriesLeft = chunk.entries;
    this.#file = file;
    this.#decompress = decompress;
    this.#input = input;
    this.#at = chunk.start;
    this.#end = Math.min(file.size, this.#at + chunk.storedBytes);
    if (!isWithin(this.#at, this.#end)) throw new Error('its data is not in this file');
  }

  /** Call `body` next. */
  header(): PageHeader {
    const header = this.#parseHeader();
    const { type, size, storedSize, count, repetitionBytes, definitionBytes } = header;
    const isDictionary = type === 'DICTIONARY_PAGE';
    const fits =
      isWithin(storedSize, this.#end - this.#at) &&
      isWithin(size, 2 ** 31 - 1) &&
      isWithin(count, isDictionary ? 8 * size : this.entriesLeft) &&
      isWithin(header.nulls, count) &&
      isWithin(repetitionBytes, storedSize) &&
      isWithin(definitionBytes, Math.min(size, storedSize) - repetitionBytes);
    if (!fits) throw new Error('the header of a page does not fit its data');
    if (!isDictionary) this.entriesLeft -= count;
    return header;
  }

  body(header: PageHeader, pool: Pool): Cursor {
    const { size, storedSize, checksum } = header;
    const start = this.#at;
    this.#at += storedSize;
    if (checksum !== undefined && checksumOf(this.#stretch(start, storedSize)) !== checksum >>> 0) {
      throw new Error('the checksum of a page does not match');
    }
    const page = pool.padded(size);
    const levelBytes = header.repetitionBytes + header.definitionBytes;
    if (levelBytes > 0) this.#stretch(start, levelBytes).readInto(page.subarray(0, levelBytes));
    // No bytes at all may stand for no values, though no codec would write that.
    if (size > levelBytes) {
      const decompress = header.isCompressed ? this.#decompress : DECOMPRESSORS.UNCOMPRESSED!;
      decompress(this.#stretch(start + levelBytes, storedSize - levelBytes), page.subarray(levelBytes, size));
    }
    return new Cursor(page);
  }

  /** A header does not say how long it is, so it is tried with ever more bytes. */
  #parseHeader(): PageHeader {
    const rest = this.#end - this.#at;
    for (let length = HEADER_BYTES; ; length *= 16) {
      const reader = { view: viewOf(this.#stretch(this.#at, Math.min(length, rest)).all()), offset: 0 };
      try {
        const header = parseHeader(reader);
        this.#at += reader.offset;
        return header;
      } catch (error) {
        if (length >= rest || /unhandled type/.test((error as Error).message)) throw error;
      }
    }
  }

  #stretch(start: number, length: number): Source {
    const readInto = (target: Uint8Array, at = 0): Uint8Array => {
      if (this.#file.readInto(target, start + at) < target.length) throw new Error('the file ends within a page');
      return target;
    };
    const read = (at: number, most: number): Uint8Array =>
      readInto(this.#input.reset().bytes(Math.min(most, length - at)), at);
    return {
      length,
      readInto,
      all: () => read(0, length),
      *chunks() {
        for (let at = 0; at < length; at += CHUNK_BYTES) yield read(at, CHUNK_BYTES);
      },
    };
  }
}

function checksumOf(source: Source): number {
  let checksum = 0;
  for (const chunk of source.chunks()) checksum = zlib().crc32(chunk, checksum);
  return checksum;
}
