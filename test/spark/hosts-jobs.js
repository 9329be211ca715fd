// The jobs of hosts.test.js. They run on the cluster with `place` in S3, and on this machine with it as a folder.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import lodash from 'lodash';

const ZSTD_LINES = 'KLUv/QRYQQAAb25lCnR3bwrmpg5A';

export async function writeInputs(sc, folder) {
  await sc
    .range(0, 60_000, 1, 4)
    .map((id) => ({ id, customer: (id * 7919) % 3000, amount: id / 8 }))
    .saveAsParquet(join(folder, 'orders'));
  await sc
    .range(0, 2000, 1, 3)
    .map((id) => ({ id, name: `customer number ${id}` }))
    .saveAsCsv(join(folder, 'customers'), { compression: 'gzip' });
  mkdirSync(join(folder, 'odd'));
  writeFileSync(join(folder, 'odd/lines.zst'), Buffer.from(ZSTD_LINES, 'base64'));
  writeFileSync(join(folder, 'odd/korean.txt'), Buffer.of(0x8c, 0x63, 0xb0, 0xa1));
}

export function joined(sc, place) {
  const orders = sc.parquetFile(`${place}/orders`, 4).keyBy((order) => order.customer);
  const customers = sc
    .csvFile(`${place}/customers`, { columns: { id: 'number' }, minPartitions: 3 })
    .map(({ id, name }) => [id, lodash.startCase(name)]);
  return orders
    .join(customers, 4)
    .values()
    .map(([{ id, amount }, name]) => ({ id, amount, name }));
}

const numbered = (sc) => sc.range(0, 6, 1, 2).map((n) => ({ n }));

/** Each needs code that Kindling loads only then. They may write to `scratch`. */
export const FORMATS = {
  zstd: (sc, place) => sc.textFile(`${place}/odd/lines.zst`).collect(),
  'a code page': (sc, place) => sc.textFile(`${place}/odd/korean.txt`, { encoding: 'cp949' }).collect(),
  'sampling and sorting': (sc) =>
    numbered(sc)
      .sample(true, 2, 1)
      .sortBy(({ n }) => -n)
      .collect(),
  'one file of gzip and JSON': async (sc, _, scratch) => {
    await numbered(sc).saveAsJsonLines(`${scratch}.gz`, { compression: 'gzip', singleFile: true });
    return sc.jsonLines(`${scratch}.gz`).collect();
  },
  'Parquet in folders': async (sc, _, scratch) => {
    await numbered(sc)
      .map(({ n }) => ({ n, half: n % 2 }))
      .saveAsParquet(scratch, { compression: 'gzip', partitionBy: ['half'] });
    return sc.parquetFile(scratch).collect();
  },
};
