// The reader that works on bytes must give the rows, errors and warnings of the parser alone.
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { BATCH_ROWS } from '../../dist/columns/src/batches/column.js';
import { nearestDouble } from '../../dist/formats/src/csv/nearest-double.js';
import { CsvParser } from '../../dist/formats/src/csv/parser.js';
import { csvReader } from '../../dist/formats/src/csv/reader.js';
import { RowReader } from '../../dist/formats/src/csv/rows.js';
import { InputFile } from '../../dist/formats/src/io/input-file.js';
import { ReadReport } from '../../dist/formats/src/io/read-report.js';
import { cellsOf, csvCases } from './csv-arbitraries.js';

const DEFAULTS = {
  type: 'csv',
  columns: [],
  header: true,
  quote: true,
  backslashEscapes: false,
  padRows: false,
  nullValues: [],
  skipsBadRows: false,
  maxLineBytes: 32 << 20,
};
const WHOLE = { start: 0, end: Infinity };

let versions = 0;

function inputOf(content) {
  const bytes = Buffer.from(content);
  const readInto = (target, offset) => (offset < bytes.length ? bytes.copy(target, 0, offset) : 0);
  return new InputFile({ path: 'input.csv', size: bytes.length, version: `${versions++}`, readInto });
}

function batchesOf(content, options, wanted) {
  const projection = wanted && new Map(wanted.map((name) => [name, undefined]));
  return csvReader({ ...DEFAULTS, ...options }, projection)(inputOf(content), WHOLE, new ReadReport(true));
}

/** All that can be told of each split. */
function outcome({ text, format, wanted, splits }, scans) {
  const file = inputOf(text);
  const read = csvReader(format, wanted && new Map(wanted.map((name) => [name, undefined])), scans);
  const cut = (index) => (index === splits ? Infinity : Math.ceil((file.size * index) / splits));
  return Array.from({ length: splits }, (_, index) => {
    const report = new ReadReport(format.skipsBadRows);
    const rows = [];
    let error;
    try {
      for (const batch of read(file, { start: cut(index), end: cut(index + 1) }, report)) {
        for (const row of batch.rows.slice(batch.from, batch.to))
          rows.push(Object.entries(row).filter(([name]) => wanted?.includes(name) ?? true));
      }
    } catch (thrown) {
      if (thrown.code === undefined) throw thrown;
      error = thrown.message;
    }
    return { rows, error, warnings: report.warnings(true) };
  });
}

function expectAgreement(each) {
  expect(outcome(each, true)).toEqual(outcome(each, false));
}

const layoutOf = (column) =>
  [
    column.constructor.name,
    ...[column.values, column.numbers].filter((inner) => inner?.slice && !inner.buffer).map(layoutOf),
  ].join(' of ');

function spyOn(prototype, method) {
  const spy = vi.spyOn(prototype, method);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

test('random files read alike', () => {
  fc.assert(fc.property(csvCases, expectAgreement), { seed: 1, numRuns: 1000 });
});

test('random files of many chunks read alike, also compressed', () => {
  const property = fc.property(csvCases, fc.boolean(), (each, compresses) => {
    const body = `${each.text.replace(/^.*\r?\n?/, '')}\n`;
    const text = each.text + body.repeat(140_000 / Math.max(body.length, 40));
    expectAgreement({ ...each, text: compresses ? gzipSync(text) : text });
  });
  fc.assert(property, { seed: 2, numRuns: 6 });
});

test.each(['number', 'bigint', 'boolean', 'date'])('cells of the type %s read alike', (type) => {
  const cells = fc.sample(cellsOf(fc.constantFrom('.', ','))[type], { seed: 3, numRuns: 1500 });
  for (const decimal of type === 'number' || type === 'bigint' ? ['.', ','] : ['.']) {
    const format = {
      ...DEFAULTS,
      columns: [['a', type]],
      delimiter: ';',
      decimal,
      skipsBadRows: true,
      dateOrder: 'dmy',
    };
    expectAgreement({ text: `a\n${cells.join('\n')}`, format, splits: 1 });
  }
});

test('a decimal number is rounded as Number rounds it, or not at all', () => {
  const head = fc.integer({ min: 1e14, max: 1e15 - 1 });
  const property = fc.property(
    head,
    fc.nat(7),
    fc.nat(1e7),
    fc.integer({ min: -200, max: 200 }),
    (high, digits, low, exponent) => {
      const tail = low % 10 ** digits;
      const exact = Number(`${BigInt(high) * 10n ** BigInt(digits) + BigInt(tail)}e${exponent}`);
      const value = nearestDouble(high, tail, digits, exponent);
      return value === exact || (Number.isNaN(value) && Math.abs(exponent) < 25);
    },
  );
  fc.assert(property, { seed: 4, numRuns: 20_000 });
  // These lie exactly between two doubles.
  expect([nearestDouble(900719925474099, 3, 1, 0), nearestDouble(1, 0, 0, 23)]).toEqual([Number.NaN, Number.NaN]);
});

const numbers = { columns: [['b', 'number']] };
const wide = Array.from({ length: 100 }, (_, i) => `c${i}`);

test.each([
  ['quoted fields', 'a,b\n', '"x, ""y""\r\nz",1\n', numbers],
  ['every field quoted, and CRLF', '"a","b"\r\n', '"x","1.5"\r\n', numbers],
  ['backslashes', 'a,b\n', '"x \\"y\\" \\\\",1\n', { backslashEscapes: true }],
  ['semicolons and decimal commas', 'a;b\n', 'x;1,5\ny;1,234\n', numbers],
  ['tabs, and text that is not ASCII', 'a\tb\n', 'あ\té\n', {}],
  ['empty cells and blank rows', 'a,b\n', ',1\nx,\n,\n\n', numbers],
  ['spaces after delimiters', 'a, b\n', 'x, 1\n', numbers],
  ['padded and short rows', 'a,b,,\n', 'x,1,,\ny\n', { padRows: true }],
  ['long numbers', 'a,b\n', 'x,0.30000000000000004\ny,-1.2345678901234567e-89\n', numbers],
  ['odd cells', 'a,b\n', 'x,$5\ny,"1,234.50"\n', numbers],
  ['dates', 'a,b\n', 'x,2024-02-29\ny,2024-02-29 12:30:00+01:00\n', { columns: [['b', 'date']] }],
  ['a hundred columns', `${wide.join()}\n`, `${wide.map((_, i) => i).join()}\n`, {}],
])('the parser gets no record of a file with %s', (_, header, body, options) => {
  const parsed = spyOn(RowReader.prototype, 'row');
  const text = header + body.repeat(150);
  const [{ rows, error }] = outcome({ text, format: { ...DEFAULTS, ...options }, splits: 1 }, true);
  expect([rows.length >= 150, error, parsed.mock.calls.length]).toEqual([true, undefined, 0]);
  expectAgreement({ text, format: { ...DEFAULTS, ...options }, splits: 1 });
});

test('only the wanted fields are given, in columns that keep what they once needed', () => {
  const columns = Object.entries({ b: 'number', c: 'bigint', d: 'date', e: 'boolean', f: 'number' });
  const plain = 'x,1,2,2024-01-01,true,3\n'.repeat(6000);
  const text = `a,b,c,d,e,f\n${plain}"x"y,1.5,,2024-01-01,true,3\n${plain.repeat(4)}`;
  const layouts = Array.from(batchesOf(text, { columns }, ['e', 'a', 'b', 'c', 'd']), ({ rows }) =>
    rows.fields.map(layoutOf),
  );
  const later = [
    'Utf8Column',
    'Float64Column',
    'NullableColumn of BigIntColumn of Int32Column',
    'DateColumn',
    'BooleanColumn',
  ];
  expect(layouts[0]).toEqual(later.with(1, 'Int32Column').with(2, 'BigIntColumn of Int32Column'));
  expect(layouts.slice(-2)).toEqual([later, later]);
});

test('the parser gets the rest of a split whose records are all unusual', () => {
  const layouts = Array.from(batchesOf(`a,b\n${'"x"y,1\n'.repeat(30_000)}`, {}), ({ rows }) => rows.constructor.name);
  expect([layouts[0], layouts.at(-1)]).toEqual(['RecordColumn', 'ArrayColumn']);
});

test('a very long line stays in its place', () => {
  const text = `a,b\n${'x,1\n'.repeat(100)}${'y'.repeat(400_000)},2\n${'z,3\n'.repeat(20_000)}z,bad\n`;
  expectAgreement({ text, format: { ...DEFAULTS, ...numbers }, splits: 1 });
});

test('of the repeats of a header, the first in a chunk is warned of', () => {
  const [{ warnings }] = outcome({ text: 'a,b\n1,2\n a,b\n3,4\na,b\n', format: DEFAULTS, splits: 1 }, true);
  expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining('` a,b`')]);
});

test('a short first row of a file without a header is no repeat of one', () => {
  const format = { ...DEFAULTS, header: ['a', 'b', 'c'], padRows: true };
  expect(outcome({ text: '1,2\n3,4,5\n', format, splits: 1 }, true)[0].warnings).toEqual([]);
});

test('a row of short lines can be too long', () => {
  const text = `a,b\nx,1\n"${'y\n'.repeat(40)}",2\nz,3\n`;
  const [{ rows, error }] = outcome({ text, format: { ...DEFAULTS, maxLineBytes: 60 }, splits: 1 }, true);
  expect([rows.length, error]).toEqual([1, expect.stringContaining('line 3: the row is longer than 60 bytes')]);
});

test('two readers can be open at once', () => {
  const readers = ['x', 'y'].map((letter) => {
    const lines = Array.from({ length: 2 * BATCH_ROWS }, (_, i) => `"${letter}""",${i}\n`);
    return batchesOf(`a,b\n${lines.join('')}`, numbers);
  });
  for (let round = 0, first = 0; round < 2; round++) {
    const batches = readers.map((reader) => reader.next().value);
    expect(batches.map(({ rows }) => rows.at(1))).toEqual(['x"', 'y"'].map((a) => ({ a, b: first + 1 })));
    first += batches[0].to - batches[0].from;
  }
});

test('a thread reads the sample of a file once', () => {
  const file = inputOf(`a;b\n${'x;1,234\n'.repeat(500)}x;1,5\n`);
  const read = csvReader({ ...DEFAULTS, ...numbers }, undefined);
  const parsed = spyOn(CsvParser.prototype, 'next');
  const [first, second] = [0, 1].map(() => {
    parsed.mockClear();
    expect(Array.from(read(file, WHOLE, new ReadReport(false)), ({ rows }) => rows.at(0).b)).toEqual([1.234]);
    return parsed.mock.calls.length;
  });
  expect(first - second).toBeGreaterThan(500);
});
