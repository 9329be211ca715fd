// Reads a column chunk by rows. It holds one page at a time, and the dictionary.
import type { SchemaElement } from 'hyparquet';
import type { Pool } from '#columns/batches/pool.js';
import type { Cursor } from './cursor.js';
import { decoderFor } from './encodings.js';
import { HybridDecoder } from './hybrid.js';
import { countOf, type Depth, type Levels, levelDecoder, readLevels } from './levels.js';
import type { PageHeader, PageReader } from './pages.js';
import { joined, Stored, selected, widthOf } from './stored.js';

/** Values, or their codes in the chunk's dictionary. */
export type Values = Stored | Int32Array;

export interface Entries extends Levels {
  /** One for each entry that is fully defined. */
  readonly values: Values;
}

interface Page extends Levels {
  readonly decode: (count: number, pool: Pool) => Values;
}

/** What a leaf's chunks have in common. */
export interface ChunkLayout {
  readonly element: SchemaElement;
  readonly depth: Depth;
  readonly pagePool: Pool;
  readonly dictionaryPool: Pool;
}

const NO_CODES = new Int32Array(0);
const NO_PAGE: Page = { count: 0, repetitions: undefined, definitions: undefined, decode: () => NO_CODES };

export class ChunkReader {
  dictionary: Stored | undefined;
  readonly #pages: PageReader;
  readonly #layout: ChunkLayout;
  readonly #rows: number;
  #rowsRead = 0;
  #page = NO_PAGE;
  /** The next entry of the page. */
  #at = 0;

  constructor(pages: PageReader, layout: ChunkLayout, rows: number) {
    this.#pages = pages;
    this.#layout = layout;
    this.#rows = rows;
    if (layout.depth.repetition === 0 && pages.entriesLeft !== rows) throw this.#miscount(pages.entriesLeft);
  }

  /** How many of the next `most` rows start in one page. That is at least one. */
  available(most: number): number {
    if (this.#at === this.#page.count && !this.#turnPage()) {
      throw this.#miscount(this.#rowsRead);
    }
    const { count, repetitions } = this.#page;
    if (repetitions === undefined) return Math.min(most, count - this.#at);
    if (repetitions[this.#at] !== 0) throw new Error('it starts in the middle of a row');
    return countOf(repetitions.subarray(this.#at, endOfRows(repetitions, this.#at, most)), 0);
  }

  /** Takes no more `rows` than are `available`. */
  read(rows: number, pool: Pool): Entries {
    this.#rowsRead += rows;
    const { repetitions } = this.#page;
    if (repetitions === undefined) return this.#take(this.#at + rows, pool);
    const parts = [this.#take(endOfRows(repetitions, this.#at, rows), pool)];
    // The last row may go on in the next pages, which overwrite this one.
    while (this.#at === this.#page.count && this.#pages.entriesLeft > 0) {
      parts.push(copyOf(parts.pop()!));
      this.#turnPage();
      const end = endOfRows(this.#page.repetitions!, 0, 0);
      if (end > 0) parts.push(this.#take(end, pool));
    }
    if (this.#rowsRead === this.#rows && this.#at < this.#page.count) throw this.#miscount('more');
    return parts.length === 1 ? parts[0] : this.#join(parts, pool);
  }

  /** Looks codes up in the dictionary. */
  storedOf(values: Values, pool: Pool): Stored {
    if (values instanceof Stored) return values;
    return selected(this.dictionary ?? new Stored(0, widthOf(this.#layout.element), pool.padded(0)), values, pool);
  }

  #miscount(values: number | string): Error {
    return new Error(`it has ${values} values for ${this.#rows} rows`);
  }

  #take(end: number, pool: Pool): Entries {
    const page = this.#page;
    const count = end - this.#at;
    const repetitions = page.repetitions?.subarray(this.#at, end);
    const definitions = page.definitions?.subarray(this.#at, end);
    const defined = definitions ? countOf(definitions, this.#layout.depth.definition) : count;
    this.#at = end;
    return { count, repetitions, definitions, values: defined === 0 ? NO_CODES : page.decode(defined, pool) };
  }

  #join(parts: readonly Entries[], pool: Pool): Entries {
    const count = parts.reduce((sum, part) => sum + part.count, 0);
    const repetitions = concatenate(
      parts.map((part) => part.repetitions!),
      pool.flags(count),
    );
    const definitions = concatenate(
      parts.map((part) => part.definitions!),
      pool.flags(count),
    );
    const all = parts.map((part) => part.values);
    if (all.every((each) => each instanceof Int32Array)) {
      const codes = pool.integers(countOf(definitions, this.#layout.depth.definition));
      return { count, repetitions, definitions, values: concatenate(all, codes) };
    }
    const stored = all.map((each) => this.storedOf(each, pool));
    return { count, repetitions, definitions, values: joined(stored, widthOf(this.#layout.element), pool) };
  }

  /** Moves to the next data page that has entries, if there is one. */
  #turnPage(): boolean {
    while (this.#pages.entriesLeft > 0) {
      const header = this.#pages.header();
      if (header.type === 'DICTIONARY_PAGE') this.#readDictionary(header);
      else {
        const pool = this.#layout.pagePool.reset();
        const body = this.#pages.body(header, pool);
        if (header.count === 0) continue;
        this.#page = this.#openPage(header, body, pool);
        this.#at = 0;
        return true;
      }
    }
    return false;
  }

  #readDictionary(header: PageHeader): void {
    if (this.dictionary !== undefined) throw new Error('it has two dictionaries');
    const { count } = header;
    const pool = this.#layout.dictionaryPool.reset();
    this.dictionary = decoderFor('PLAIN', this.#pages.body(header, pool), this.#layout.element, count)(count, pool);
  }

  #openPage(header: PageHeader, body: Cursor, pool: Pool): Page {
    const { count } = header;
    const { repetition, definition } = this.#layout.depth;
    const levelsIn = (most: number, length: number, encoding: string | undefined): HybridDecoder | undefined => {
      const isSized = header.type === 'DATA_PAGE' && most > 0;
      if (isSized && encoding !== 'RLE') throw new Error(`parquet unsupported encoding: ${encoding}`);
      const cursor = isSized ? body.sized() : body.part(length);
      return most === 0 ? undefined : levelDecoder(cursor, most);
    };
    const repeated = levelsIn(repetition, header.repetitionBytes, header.repetitionEncoding);
    const defined = levelsIn(definition, header.definitionBytes, header.definitionEncoding);
    const isComplete = defined === undefined || (repeated === undefined && defined.repeats(definition, count));
    const repetitions = repeated && readLevels(repeated, count, pool);
    const definitions = isComplete ? undefined : readLevels(defined, count, pool);
    const total = definitions ? countOf(definitions, definition) : count;
    return {
      count,
      repetitions,
      definitions,
      decode: total === 0 ? NO_PAGE.decode : this.#decoder(header, body, total),
    };
  }

  #decoder({ encoding }: PageHeader, body: Cursor, total: number): Page['decode'] {
    if (encoding !== 'RLE_DICTIONARY' && encoding !== 'PLAIN_DICTIONARY') {
      return decoderFor(encoding, body, this.#layout.element, total);
    }
    if (this.dictionary === undefined) throw new Error('it has no dictionary');
    const decoder = new HybridDecoder(body, body.byte(), this.dictionary.count);
    return (count, pool) => {
      const codes = pool.integers(count);
      decoder.read(codes);
      return codes;
    };
  }
}

/** The entry before which `rows` rows have started and ended, counting from `from`. Or else the end of the page. */
function endOfRows(repetitions: Uint8Array, from: number, rows: number): number {
  let end = from;
  for (let left = rows; end < repetitions.length; end++) if (repetitions[end] === 0 && left-- === 0) break;
  return end;
}

/** Codes and spans lie in the batch's memory already. */
function copyOf({ count, repetitions, definitions, values }: Entries): Entries {
  return {
    count,
    repetitions: repetitions?.slice(),
    definitions: definitions?.slice(),
    values:
      values instanceof Stored
        ? new Stored(values.count, values.width, Buffer.from(values.bytes), values.starts, values.ends)
        : values,
  };
}

function concatenate<Target extends Uint8Array | Int32Array>(parts: readonly Target[], target: Target): Target {
  let at = 0;
  for (const part of parts) {
    target.set(part, at);
    at += part.length;
  }
  return target;
}
