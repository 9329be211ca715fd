import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { KindlingError } from 'kindling-rdd';
import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, watchWarnings } from './support.js';

const context = useContext({ parallelism: 2, inline: true });
const textOf = (units, maxLength) => fc.string({ unit: fc.constantFrom(...units), maxLength, size: 'max' });

test('valid CSV reads as csv-parse reads it, at every split size', async () => {
  const path = fileOf('');
  const cell = textOf(['a', ',', ';', '"', '\n', '\r\n', '\r', ' ', 'é', '\u2028'], 5);
  const table = fc.array(fc.tuple(cell, cell, cell), { maxLength: 8 });
  const quote = (text) => (/[",\r\n]|^\s*$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const property = fc.asyncProperty(
    table,
    fc.constantFrom('\n', '\r\n', '\r'),
    fc.nat(40),
    async (rows, end, parts) => {
      const text = [['a', 'b', 'c'], ...rows].map((row) => row.map(quote).join(',') + end).join('');
      writeFileSync(path, text);
      expect(
        await context()
          .csvFile(path, parts + 1)
          .collect(),
      ).toEqual(parse(text, { columns: true }));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test('any text gives the same rows and the same count of bad ones at every split size', async () => {
  const path = fileOf('');
  const body = textOf(['a', ',', ',', '"', '"', '\n', '\n', '\r', ' ', '\\'], 50);
  const property = fc.asyncProperty(body, fc.constantFrom('"', '\\'), fc.nat(40), async (text, mark, parts) => {
    writeFileSync(path, `a,b\n${text}`);
    const outcome = async (minPartitions) => {
      const skipped = context().accumulator(0);
      const options = { minPartitions, escape: mark, skipLines: 0, badRows: 'skip', skipped, columns: { a: 'string' } };
      return [await context().csvFile(path, options).collect(), skipped.value];
    };
    expect(await outcome(parts + 2)).toEqual(await outcome(1));
  });
  await fc.assert(property, { seed: 2, numRuns: 400 });
});

test.each([
  ['a long field whose lines look like rows', `1,"${'2,x\n'.repeat(100_000)}"\n3,y\n`, 2],
  ['a long field full of doubled quotes', `1,"${'2,""x""\n'.repeat(50_000)}"\n3,y\n`, 2],
  ['fields that read as well from either side', '"\n","\n"\n'.repeat(30_000), 30_000],
  ['stray quotes and quoted line ends', '5" nail,"a\nb"\n'.repeat(30_000), 30_000],
  ['no quotes for longer than a row may be', `"a",b\n${'1,2\n'.repeat(400_000)}`, 400_001],
])('splits far into a file find their rows: %s', async (_, body, count) => {
  watchWarnings();
  const path = fileOf(`a,b\n${body}`);
  for (const minPartitions of [2, 7]) {
    expect(await context().csvFile(path, { minPartitions, maxLineBytes: 500_000 }).count()).toBe(count);
  }
});

test('any bytes give rows or a KindlingError', async () => {
  watchWarnings();
  const path = join(scratchFolder(), 'input');
  const units = [
    ...'ab,,;|\t""\n\n\r 01239.-/:T[]{}\\\xe9\xff\0',
    'sep=',
    'a,b\n',
    '\xef\xbb\xbf',
    '\x1f\x8b',
    '2025',
    'e9',
    '1'.repeat(17),
  ];
  const type = fc.constantFrom('string', 'number', 'bigint', 'date', 'boolean');
  const options = fc.record(
    { header: fc.boolean(), columns: fc.record({ a: type }), badRows: fc.constant('skip') },
    { requiredKeys: [] },
  );
  const property = fc.asyncProperty(textOf(units, 40), options, async (text, chosen) => {
    writeFileSync(path, text, 'latin1');
    for (const rows of [context().csvFile(path, chosen), context().jsonLines(path)]) {
      const result = await rows.collect().catch((error) => error);
      if (Array.isArray(result)) continue;
      expect(result).toBeInstanceOf(KindlingError);
      // Anything unforeseen in a reader would be passed on as the cause of its error.
      expect([result.code, result.cause.cause]).toEqual(['BAD_INPUT', undefined]);
    }
  });
  await fc.assert(property, { seed: 3, numRuns: 700 });
});
