import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Pool } from '../../dist/columns/src/batches/pool.js';
import { ChunkReader } from '../../dist/formats/src/parquet/decoding/chunk-reader.js';
import { Cursor } from '../../dist/formats/src/parquet/decoding/cursor.js';

// Spark may end a page in the middle of a row. DuckDB and pyarrow do not, so these pages are made by hand.
const WORDS = ['aa', 'bb', 'cc'];
const sized = (bytes) => [bytes.length, 0, 0, 0, ...bytes];
/** Each number is a run of its own. */
const runs = (numbers) => numbers.flatMap((number) => [2, number]);

function pagesOf(entries, cuts, type) {
  const plain = (code) => (type === 'BYTE_ARRAY' ? sized : Array.from)(Buffer.from(WORDS[code]));
  const pages = [{ type: 'DICTIONARY_PAGE', count: WORDS.length, bytes: [0, 1, 2].flatMap(plain) }];
  for (let at = 0, i = 0; at < entries.length; i++) {
    const [length, hasCodes] = cuts[i % cuts.length];
    const part = entries.slice(at, at + length);
    const codes = part.flatMap(({ code }) => code ?? []);
    const levels = [part.map(({ repetition }) => repetition), part.map(({ code }) => Number(code !== undefined))];
    pages.push({
      type: 'DATA_PAGE',
      count: part.length,
      encoding: hasCodes ? 'RLE_DICTIONARY' : 'PLAIN',
      repetitionEncoding: 'RLE',
      definitionEncoding: 'RLE',
      bytes: [
        ...levels.flatMap((each) => sized(runs(each))),
        ...(hasCodes ? [2, ...runs(codes)] : codes.flatMap(plain)),
      ],
    });
    at += length;
  }
  return {
    entriesLeft: entries.length,
    header() {
      if (pages[0].type === 'DATA_PAGE') this.entriesLeft -= pages[0].count;
      return pages.shift();
    },
    body({ bytes }, pool) {
      const page = pool.padded(bytes.length);
      page.set(bytes);
      return new Cursor(page);
    },
  };
}

test('a row may span pages, with and without a dictionary', () => {
  const lists = fc.array(fc.array(fc.nat(2), { maxLength: 9 }), { minLength: 1 });
  const pageCuts = fc.array(fc.tuple(fc.integer({ min: 1, max: 8 }), fc.boolean()), { minLength: 1 });
  const types = fc.constantFrom('BYTE_ARRAY', 'FIXED_LEN_BYTE_ARRAY');
  const holds = fc.property(lists, pageCuts, types, (rows, cuts, type) => {
    const entries = rows.flatMap((row) =>
      row.length === 0 ? { repetition: 0 } : row.map((code, i) => ({ repetition: Math.min(i, 1), code })),
    );
    const depth = { repetition: 1, definition: 1 };
    const layout = { element: { type, type_length: 2 }, depth, pagePool: new Pool(), dictionaryPool: new Pool() };
    const reader = new ChunkReader(pagesOf(entries, cuts, type), layout, rows.length);
    const pool = new Pool();
    const read = [];
    while (read.length < rows.length) {
      const { repetitions, definitions, values } = reader.read(reader.available(3), pool.reset());
      const stored = reader.storedOf(values, pool);
      expect(repetitions[0]).toBe(0);
      for (let i = 0, next = 0; i < repetitions.length; i++) {
        if (repetitions[i] === 0) read.push([]);
        if (definitions[i] === 1) read.at(-1).push(WORDS.indexOf(stored.bytesAt(next++).toString()));
      }
    }
    expect(read).toEqual(rows);
  });
  fc.assert(holds, { seed: 1, numRuns: 200 });
});
