import { describe, expect, test } from 'vitest';
import { useContextPair } from '../optimizer/support.js';
import { openParquet, readParquet, useDuckDb } from './parquet-support.js';
import { failure, fileOf, newFolder } from './support.js';

const pair = useContextPair();
const duck = useDuckDb();

// The first prints as its double does, the second is its double, and the third is both.
const IDS = [1234567890123456800n, 1234567890123456768n, 10n ** 18n, -(2n ** 53n)];

test.each(['plain', 'optimized'])('every JSON integer past 2^53 is exact (%s)', async (name) => {
  const path = fileOf([...IDS, 2 ** 53 - 1].map((id) => `{"id":${id},"other":1}\n`).join(''));
  const ids = (options) => pair[name].jsonLines(path, options).map((row) => row.id);
  expect(await ids().collect()).toEqual([...IDS, 2 ** 53 - 1]);
  expect(await ids({ bigIntegers: 'string' }).collect()).toEqual([...IDS.map(String), 2 ** 53 - 1]);
});

test('a CSV integer that only prints like its number is a bad row, even where it is not read', async () => {
  const read = (id) => pair.optimized.csvFile(fileOf(`id,b\n${id},x\n`), { columns: { id: 'number' } });
  await expect(read(IDS[0]).count()).rejects.toMatchObject(failure('BAD_INPUT', /change to 1234567890123456768/));
  expect(await read(IDS[1]).collect()).toEqual([{ id: Number(IDS[1]), b: 'x' }]);
});

test('doubles past 2^53 that are saved come back as the same numbers', async () => {
  const sc = pair.optimized;
  const rows = IDS.map((id) => ({ n: Number(id) }));
  const [json, csv, text] = [newFolder(), newFolder(), newFolder()];
  await sc.parallelize(rows, 1).saveAsJsonLines(json);
  await sc.jsonLines(json).saveAsCsv(csv);
  const saved = sc.csvFile(csv, { columns: { n: 'number' } });
  expect(await saved.collect()).toEqual(rows);
  await saved.map((row) => row.n).saveAsTextFile(text);
  expect(await sc.textFile(text).collect()).toEqual(rows.map(({ n }) => String(n)));
});

describe("Parquet with bigIntegers: 'number'", () => {
  const options = { bigIntegers: 'number' };

  test('gives numbers at any depth, in typed columns', async () => {
    const path = await duck.write(`SELECT range - 9007199254740991 a, 7::UBIGINT u, [range, NULL] l, {x: range} s,
      MAP {range: 1} m FROM range(2)`);
    const row = { a: -9007199254740990, u: 7, l: [1, null], s: { x: 1 }, m: new Map([[1, 1]]) };
    expect((await readParquet(path, options))[1]).toEqual(row);
    const [{ rows }] = (await openParquet(path, options)).batches;
    expect(rows.fields[0].constructor.name).toBe('Float64Column');
  });

  test.each(['9007199254740993::BIGINT', '-9007199254740992::BIGINT', '18446744073709551615::UBIGINT'])(
    'refuses %s at its row',
    async (value) => {
      const path = await duck.write(`SELECT if(range = 90, ${value}, 5) id FROM range(100)`);
      const rows = pair.optimized.parquetFile(path, options).filter((row) => row.id > 0);
      expect(await rows.take(90)).toHaveLength(90);
      const message = new RegExp(`'id' holds ${value.split(':')[0]}.*bigIntegers`);
      await expect(rows.count()).rejects.toMatchObject(failure('BAD_INPUT', message));
    },
  );

  test('still skips row groups', async () => {
    const path = await duck.write('SELECT range id FROM range(4096)', 'ROW_GROUP_SIZE 2048');
    const ranges = [{ name: 'id', least: 3000, most: Infinity }];
    expect(await readParquet(path, { ...options, ranges })).toHaveLength(2048);
  });
});
