// An error names the step at fault, its place in the user's code, and the row's place in its file.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { useContextPair } from '../optimizer/support.js';
import { scratchFolder } from '../support/scratch.js';
import { failureOf } from './helpers.js';

const pair = useContextPair();
const ownLines = readFileSync(import.meta.filename, 'utf8').split('\n');
const fail = () => null.field;
const same = (row) => row;

function* failLater() {
  yield [1, 1];
  fail();
}

test.each([
  ['filter', (rdd) => rdd.map(same).filter(fail).map(same)],
  ['flatMap', (rdd) => rdd.flatMap(failLater).filter(() => false)],
  ['mapPartitions', (rdd) => rdd.mapPartitions(failLater).map(same)],
  ['map', (rdd) => rdd.map(fail).mapPartitions((rows) => [...rows])],
  ['mapAsync', (rdd) => rdd.mapAsync(fail).map(same).pipe(['cat'])],
  ['reduceByKey', (rdd) => rdd.map(same).reduceByKey(fail).map(same)],
  ['sortBy', (rdd) => rdd.sortBy(([, n]) => ({ n }))],
  ['groupByKey', (rdd) => rdd.values().groupByKey()],
])('%s is named with its line', async (operation, build) => {
  const { message, stack, cause } = await failureOf(() => build(pair.plain.range(0, 8).keyBy((n) => n % 2)).collect());
  const [, named, line] = /^collect\(\) failed in partition \d, in (\w+)\(\) at .*error-places.test.js:(\d+)/.exec(
    message,
  );
  expect([named, ownLines[line - 1]]).toEqual([operation, expect.stringContaining(`.${operation}(`)]);
  expect(stack).toMatch(new RegExp(`error-places.test.js:${line}:\\d+\\)$`));
  expect(cause.stack).not.toMatch(/engine\.cjs|kindling:|node:internal/);
});

describe("a row's place is the same with and without the optimizer", () => {
  const ids = Array.from({ length: 9000 }, (_, id) => id);
  const BAD = 7002;
  async function expectPlace(read, place) {
    const before = pair.counts.compiledRows;
    const job = (sc, wanted) =>
      read(sc)
        .filter((row) => row.id % 3 === 0)
        .flatMap((row) => [row.id, -1])
        .map((id) => (id === wanted ? new Array(-1) : id));
    const messages = [];
    for (const sc of [pair.plain, pair.optimized]) {
      messages.push((await failureOf(() => job(sc, BAD).count())).message);
      messages.push(
        (
          await failureOf(() =>
            job(sc, BAD)
              .mapPartitions((rows) => [...rows])
              .count(),
          )
        ).message,
      );
    }
    expect([...new Set(messages)].slice(1)).toEqual([]);
    expect(messages[0]).toMatch(place);
    await job(pair.optimized, -2).count();
    expect(pair.counts.compiledRows).toBeGreaterThan(before);
  }
  function file(name, content) {
    const path = join(scratchFolder(), name);
    writeFileSync(path, content);
    return path;
  }

  test('in text', async () => {
    const read = (path) => (sc) => sc.textFile(path, 3).map((line) => ({ id: Number(line) }));
    await expectPlace(read(file('a.txt', ids.join('\r\n'))), /in map\(\) .*, on line 7003 of .*a\.txt: RangeError/);
    await expectPlace(read(file('a.gz', gzipSync(ids.join('\n')))), /on line 7003 of/);
  });

  test('in JSON lines with blank lines', async () => {
    const path = file('a.jsonl', ids.map((id) => `{"id":${id}}\n\n`).join(''));
    await expectPlace((sc) => sc.jsonLines(path, 3), /on line 14005 of/);
  });

  test('in CSV with line breaks in its fields', async () => {
    const path = file('a.csv', `id,note\n${ids.map((id) => `${id},${id < 10 ? '"a\nb"' : 'c'}\n`).join('')}`);
    await expectPlace((sc) => sc.csvFile(path, { columns: { id: 'number' }, minPartitions: 3 }), /on line 7014 of/);
  });

  test('in Parquet whose first row groups are ruled out', async () => {
    const { parquetWriteBuffer } = await import('hyparquet-writer');
    const bytes = parquetWriteBuffer({ columnData: [{ name: 'id', data: ids, type: 'INT32' }], rowGroupSize: 1000 });
    const path = file('a.parquet', Buffer.from(bytes));
    await expectPlace((sc) => sc.parquetFile(path, 2).filter((row) => row.id > 6500), /on row 7003 of/);
  });

  test.each([0, 1, 2])('for line %i of a short file, in foreach', async (index) => {
    const lines = pair.plain.textFile(file('a.txt', '\n1\n2'), 1);
    const { message } = await failureOf(() => lines.foreach((line) => Number(line) === index && fail()));
    expect(message).toMatch(new RegExp(`^foreach\\(\\) at .* on line ${index + 1} of`));
  });
});
