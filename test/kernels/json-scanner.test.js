// The scanner of bytes must agree with JSON.parse on every line, valid or not.
import { deepStrictEqual, ok } from 'node:assert';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Utf8Column } from '../../dist/columns/src/batches/utf8.js';
import { RowState } from '../../dist/columns/src/batches/views.js';
import { InputFile } from '../../dist/formats/src/io/input-file.js';
import { ReadReport } from '../../dist/formats/src/io/read-report.js';
import { jsonLinesReader } from '../../dist/formats/src/json/lines.js';
import { jsonParser } from '../../dist/formats/src/json/parse-column.js';
import { TextChunk } from '../../dist/formats/src/text/chunk.js';
import { damagedLines, projections, validLines } from './json-texts.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 240);
const fields = (shape) => new Map(Object.entries(shape).map(([name, each]) => [name, each ? fields(each) : undefined]));

/** What is left of a value when all is taken away that a projection lets a reader leave out. */
function visible(value, projection) {
  if (projection && 'items' in projection)
    return Array.isArray(value) ? value.map((item) => visible(item, projection.items)) : visible(value, undefined);
  if (projection === undefined || typeof value !== 'object' || value === null || Array.isArray(value)) {
    return [value, typeof value === 'object' && value !== null && Object.keys(value)];
  }
  return Array.from(projection, ([name, each]) => visible(Object.hasOwn(value, name) ? value[name] : undefined, each));
}

function outcomeOf(parse, projection) {
  try {
    return visible(parse(), projection);
  } catch (error) {
    return error.message;
  }
}

/** Spans with nothing between them, so that a scan that runs on finds more JSON. */
function columnOf(lines) {
  let end = 0;
  const ends = Int32Array.from(lines, (line) => (end += Buffer.byteLength(line)));
  return new Utf8Column(TextChunk.of(lines.join('')), Int32Array.of(0, ...ends), ends);
}

function open(text, projection, { skips = false, bigIntegers = 'bigint' } = {}) {
  const bytes = Buffer.from(text);
  const readInto = (target, offset) => bytes.subarray(offset).copy(target);
  // Only large files are scanned without a projection.
  const file = new InputFile({ path: 'input', size: 1 << 30, version: '', readInto });
  const report = new ReadReport(skips);
  const reader = jsonLinesReader({ maxLineBytes: 1 << 27, bigIntegers }, { projection });
  return { report, batches: reader(file, { start: 0, end: Infinity }, report) };
}

function read(text, projection, options, view = projection) {
  const { report, batches } = open(text, projection, options);
  const rows = [];
  try {
    for (const batch of batches) rows.push(...batch.rows.slice(batch.from, batch.to).map((row) => visible(row, view)));
  } catch (error) {
    rows.push(error.message);
  }
  return { rows, warnings: report.warnings(true) };
}

function layoutOf(column) {
  const name = column.constructor.name.replace('Column', '');
  if (name === 'Record') return `{${column.fields.map(layoutOf)}}`;
  return name === 'Nullable' ? `${layoutOf(column.values)}?` : name;
}

const layoutsOf = (text, projection) => [
  ...new Set(Array.from(open(text, projection).batches, ({ rows }) => layoutOf(rows))),
];

describe('a column of JSON', () => {
  test('is what JSON.parse gives, batch after batch', () => {
    const property = fc.property(projections, fc.array(damagedLines, { maxLength: 3 }), (projection, batches) => {
      const parse = jsonParser(projection);
      for (const lines of batches) {
        const from = lines.length % 3;
        const parsed = parse(columnOf(lines), from, lines.length);
        for (let row = from; row < lines.length; row++) {
          const expected = outcomeOf(() => JSON.parse(lines[row]), projection);
          deepStrictEqual(
            outcomeOf(() => parsed.at(row), projection),
            expected,
          );
        }
      }
    });
    fc.assert(property, { seed: 1, numRuns: RUNS });
  });

  test('leaves no valid object to JSON.parse, unless it repeats a wanted key', () => {
    const property = fc.property(validLines, (lines) => {
      const { states } = jsonParser(new Map())(columnOf(lines), 0, lines.length);
      ok(lines.every((line, row) => (states[row] === RowState.value) === line.trim().startsWith('{')));
    });
    fc.assert(property, { seed: 2, numRuns: RUNS / 3 });
  });

  test('agrees with JSON.parse on each change of one character', () => {
    const line = '{"a":-10.5e+3,"b": {"a":"x\\u00e9\\n","long key":[0,{"c":true}, null]},"c":false,"d":"text"}';
    const characters = ['', 'é', ...Array.from({ length: 128 }, (_, code) => String.fromCharCode(code))];
    for (const projection of [fields({}), fields({ a: 0, b: { a: 0 }, c: 0, d: 0 })]) {
      const lines = [...line].flatMap((_, at) =>
        characters.map((each) => line.slice(0, at) + each + line.slice(at + 1)),
      );
      const parsed = jsonParser(projection)(columnOf(lines), 0, lines.length);
      lines.forEach((each, row) => {
        if (parsed.states[row] === RowState.value) {
          deepStrictEqual(visible(parsed.at(row), projection), visible(JSON.parse(each), projection));
        }
      });
    }
  });

  test('takes a nested field only from the last object under its key', () => {
    const values = ['1', 'null', '"x"', '{}', '{"a":2}', '{"b":3}', '[{"a":4}]', '{"a":{"a":5}}', '{"a":6,"a":{}}'];
    const members = ['a', 'b'].flatMap((key) => values.map((value) => `"${key}":${value}`));
    const lines = members.flatMap((first) => members.map((second) => `{${first},${second}}`));
    const projection = fields({ a: { a: { a: 0 }, b: 0 } });
    // The objects of an array have no row of their own, so what leaks from them shows in the first.
    const parsed = jsonParser(projection)(columnOf(['{"a":{}}', ...lines]), 0, lines.length + 1);
    deepStrictEqual(
      parsed.slice(0, lines.length + 1).map((row) => visible(row, projection)),
      ['{"a":{}}', ...lines].map((line) => visible(JSON.parse(line), projection)),
    );
  });

  test('gives each line its own items, also beside lines that fail half way', () => {
    const values = [
      '[]',
      '[{"a":1},{"b":2},3,{"a":[{"a":4}]}]',
      '[[{"a":5}],[],[{"a":"x"},null]]',
      '{"a":6}',
      '"x"',
      '[{"a":7},]',
    ];
    const pairs = values.flatMap((first) => values.flatMap((second) => ['a', 'b'].map((key) => [first, key, second])));
    const lines = pairs.map(([first, key, second]) => `{"a":${first},"${key}":${second}}`);
    const record = fields({ a: 0 });
    for (const items of [undefined, record, { items: record }, new Map([['a', { items: record }]])]) {
      const projection = new Map([
        ['a', { items }],
        ['b', { items: undefined }],
      ]);
      const parsed = jsonParser(projection)(columnOf(lines), 1, lines.length);
      expect(parsed.values.fields[0].values.constructor.name).toBe('ListColumn');
      for (let row = 1; row < lines.length; row++)
        deepStrictEqual(
          outcomeOf(() => parsed.at(row), projection),
          outcomeOf(() => JSON.parse(lines[row]), projection),
        );
    }
  });

  test('rounds numbers exactly', () => {
    const decimal = fc.tuple(fc.bigInt(-(2n ** 55n), 2n ** 55n), fc.nat(25)).map(([digits, places]) => {
      const text = String(digits < 0 ? -digits : digits).padStart(places + 2, '0');
      return `${digits < 0 ? '-' : ''}${BigInt(text.slice(0, -places - 1))}.${text.slice(-places - 1)}`;
    });
    const number = fc.oneof(
      decimal,
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.maxSafeInteger(),
      fc.integer(),
    );
    const texts = fc.sample(number, { seed: 3, numRuns: 10 * RUNS }).map((each) => `{"a":${each}}`);
    const { values } = jsonParser(fields({ a: 0 }))(columnOf(texts), 0, texts.length);
    deepStrictEqual(
      values.slice(0, texts.length),
      texts.map((text) => JSON.parse(text)),
    );
  });

  test('finds its fields among more keys than it can remember', () => {
    const lines = Array.from({ length: 6000 }, (_, i) => `{"k${i}":{"a":0},"a":${i},"b":{"k${i}":1,"a":${-i}}}`);
    const { values } = jsonParser(fields({ a: 0, b: { a: 0 } }))(columnOf(lines), 0, lines.length);
    deepStrictEqual(values.slice(1, 6000), lines.map((_, i) => ({ a: i, b: { a: -i } })).slice(1));
  });
});

describe('JSON Lines', () => {
  const options = fc.record({ skips: fc.boolean(), bigIntegers: fc.constantFrom('bigint', 'number', 'string') });
  const lineEnd = fc.constantFrom('\n', '\r\n', '\r', '\n\n');

  test('have the same rows, errors and warnings under a projection', () => {
    const property = fc.property(projections, damagedLines, lineEnd, options, (projection, lines, end, given) => {
      const text = lines.join(end);
      deepStrictEqual(read(text, projection, given), read(text, undefined, given, projection));
    });
    fc.assert(property, { seed: 4, numRuns: RUNS });
  });

  test('keep their exact keys and order where flat records are scanned', () => {
    const usual = `{"a":"${'x'.repeat(4000)}","b":1}\n`.repeat(17);
    const odd = ['{"b":1,"a":2}', '{"a":1}', '{"a":1,"b":2,"c":3}', '{"a":1,"b":2,"a":3}', '{"a":[{"b":1}],"b":null}'];
    const property = fc.property(damagedLines, (lines) => {
      const text = `${usual}${[...odd, ...lines].join('\n')}`;
      // A blank first line has no shape.
      deepStrictEqual(read(text, undefined, { skips: true }).rows, read(`\n${text}`, undefined, { skips: true }).rows);
    });
    fc.assert(property, { seed: 5, numRuns: RUNS / 6 });
    expect(layoutsOf(usual)).toEqual(['{Utf8,Int32}']);
  });

  test('are checked for depth in fields that nobody reads', () => {
    const { rows } = read(`{"a":1}\n{"b":${'['.repeat(1001)}${']'.repeat(1001)}}`, fields({ a: 0 }));
    expect(rows[1]).toMatch(/line 2: it is nested more than 1000 deep/);
  });

  test('keep a layout once they have needed it', () => {
    const many = (line) => `${line}\n`.repeat(15_000);
    const usual = many('{"n": 1, "o": {"s": "é", "b": true}}');
    const text = `${usual}{"n":0.5,"o":{"b":false}}\n${usual}[]\n${usual}`;
    expect(layoutsOf(text, fields({ n: 0, o: { s: 0, b: 0 } }))).toEqual([
      '{Int32,{Utf8,Boolean}}',
      '{Float64,{Utf8?,Boolean}}',
      '{Float64,{Utf8?,Boolean}}?',
    ]);
  });

  test('are no longer scanned if that keeps failing', () => {
    expect(layoutsOf(`["${'x'.repeat(1000)}"]\n`.repeat(500), fields({}))).toEqual(['{}?', 'Array']);
  });

  test('may be read by two readers in turn', () => {
    const readers = ['a', 'b'].map((name) => {
      const text = Array.from({ length: 5000 }, (_, i) => `{"a":"a${i}","b":"b${i}"}\n`).join('');
      return open(text, fields({ [name]: 0 })).batches;
    });
    const rows = [];
    for (const first of readers[0]) {
      const second = readers[1].next().value;
      for (let row = 0; row < first.to; row++) rows.push(first.rows.at(row).a + second.rows.at(row).b);
    }
    deepStrictEqual(
      rows,
      Array.from({ length: 5000 }, (_, i) => `a${i}b${i}`),
    );
  });
});
