import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { failure, fileOf, newFolder, watchWarnings } from './support.js';

const context = useContext({ parallelism: 2, inline: true });
const read = (content, options) => context().jsonLines(fileOf(content, 'input.jsonl'), options).collect();

test('what is saved is read again, at every split size', async () => {
  const out = newFolder();
  const rows = fc.array(fc.jsonValue({ stringUnit: 'binary' }), { maxLength: 6 });
  const property = fc.asyncProperty(
    rows,
    fc.nat(20),
    fc.constantFrom('gzip', 'none'),
    async (values, parts, compression) => {
      await context().parallelize(values, 2).saveAsJsonLines(out, { overwrite: true, compression });
      expect(
        await context()
          .jsonLines(out, parts + 1)
          .collect(),
      ).toEqual(values);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('strings are quoted, and what JSON lacks is refused', async () => {
  const out = newFolder();
  await context()
    .parallelize(['a\nb', 2n ** 64n], 1)
    .saveAsJsonLines(out);
  expect(readFileSync(join(out, 'part-00000'), 'utf8')).toBe('"a\\nb"\n18446744073709551616\n');
  await expect(context().parallelize([Number.NaN]).saveAsJsonLines(newFolder())).rejects.toMatchObject({
    code: 'CANNOT_WRITE',
  });
});

test('blank lines and byte-order marks are passed over', async () => {
  expect(await read('\ufeff1\r\n\n  \n\ufeff{"a":null}\rnull')).toEqual([1, { a: null }, null]);
});

test('NaN and Infinity are read as Python writes them', async () => {
  expect(await read('{"a":NaN,"b":[-Infinity,"NaN"]}')).toEqual([{ a: Number.NaN, b: [-Infinity, 'NaN'] }]);
  await expect(read('{NaN:1}')).rejects.toMatchObject(failure('BAD_INPUT', /not JSON/));
});

test('a number with a fraction or an exponent is rounded as JSON.parse rounds it', async () => {
  expect(await read('[1e400,-1e400,1e-400,1e308]')).toEqual([[Infinity, -Infinity, 0, 1e308]]);
});

test('a large integer keeps its digits', async () => {
  const text = '{"id":-9007199254740993,"s":"\\" 9007199254740993","x":[0.12345678901234567,1000000000000000]}';
  const rest = { s: '" 9007199254740993', x: [0.12345678901234566, 1e15] };
  expect(await read(text)).toEqual([{ id: -9007199254740993n, ...rest }]);
  expect(await read(text, { bigIntegers: 'string' })).toEqual([{ id: '-9007199254740993', ...rest }]);
  expect(await read(text, { bigIntegers: 'number' })).toEqual([JSON.parse(text)]);
});

test('a bad row fails with its file, line and text, or is skipped and counted', async () => {
  const text = `${'{"a":1}\n'.repeat(20)}{"a":oops}\n{"a":2}\n`;
  await expect(read(text, 5)).rejects.toMatchObject(failure('BAD_INPUT', /input.jsonl, line 21: .*`\{"a":oops\}`/));
  const skipped = context().accumulator(0);
  expect(await read(text, { badRows: 'skip', skipped })).toHaveLength(21);
  expect(skipped.value).toBe(1);
});

test('a JSON document and extreme nesting are named', async () => {
  const warnings = watchWarnings();
  await expect(read('[\n{"a":1}\n]\n', 1)).rejects.toMatchObject(failure('BAD_INPUT', /jsonFile/));
  await expect(read('['.repeat(1e6) + ']'.repeat(1e6))).rejects.toMatchObject(failure('BAD_INPUT', /1000 deep/));
  expect(await read('[{"a":1}]\n')).toEqual([[{ a: 1 }]]);
  expect(warnings).toEqual([failure('JSON_ARRAY', /jsonFile/)]);
});

test('an undefined field is left out, from rows and from columns', async () => {
  const sc = context();
  const joined = sc.parallelize([['a', 1]]).fullOuterJoin(sc.parallelize([['b', 2]]), 1);
  const rows = joined.map(([key, [x, y]]) => ({ x, key, inner: { y } })).sortBy((row) => row.key, true, 1);
  const columns = sc.parallelize(
    [
      { x: undefined, y: 1 },
      { x: 2, y: undefined },
    ],
    1,
  );
  for (const save of ['saveAsJsonLines', 'saveAsTextFile']) {
    const out = newFolder();
    await rows.union(columns)[save](out);
    const lines = ['{"x":1,"key":"a","inner":{}}', '{"key":"b","inner":{"y":2}}', '{"y":1}', '{"x":2}'];
    expect(await sc.textFile(out).collect()).toEqual(lines);
  }
});
