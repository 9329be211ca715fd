// One job, the revenue of each region, over the formats that people have.
import { createReadStream } from 'node:fs';
import type { Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { RDD } from 'kindling-rdd';
import { eachParquetRow } from '../data/parquet-rows.js';
import { salesCsv, salesParquet } from '../inputs.js';
import { loadLocalPackage } from '../peers/local-package.js';
import { type Sale, sale } from '../sales.js';
import { add, type Workload } from './workload.js';

type Order = Pick<Sale, 'region' | 'quantity' | 'cents'>;

const revenue = (orders: RDD<Order>): Promise<number> =>
  orders
    .map(({ region, quantity, cents }) => [region, quantity * cents])
    .reduceByKey(add)
    .map(([, sum]) => sum % 1_000_003)
    .reduce(add);

/** The same on one thread. */
class Revenue {
  readonly #sums = new Map<string, number>();

  add(region: string, amount: number): void {
    this.#sums.set(region, (this.#sums.get(region) ?? 0) + amount);
  }

  answer(): number {
    return [...this.#sums.values()].reduce((answer, sum) => answer + (sum % 1_000_003), 0);
  }
}

function formula(rows: number): number {
  const totals = new Revenue();
  for (let i = 0; i < rows; i++) {
    const { region, quantity, cents } = sale(i);
    totals.add(region, quantity * cents);
  }
  return totals.answer();
}

const fromCsv: Pick<Workload, 'inputs' | 'kindling' | 'formula'> = {
  inputs: (rows) => [salesCsv(rows)],
  kindling: (sc, _rows, file) =>
    revenue(sc.csvFile(file, { columns: { region: 'string', quantity: 'number', cents: 'number' } }) as RDD<Order>),
  formula,
};

export const csv: Workload = {
  name: 'csv',
  description: 'csvFile and reduceByKey over 8 columns, some quoted, against a csv-parse stream',
  rows: 1e6,
  ...fromCsv,
  plainPackages: ['csv-parse'],
  async plain(_rows, file) {
    const { parse } = loadLocalPackage<{ parse(options: { columns: boolean }): Transform }>('csv-parse');
    const totals = new Revenue();
    const parser = parse({ columns: true }).on('data', (row: Record<keyof Order, string>) =>
      totals.add(row.region, Number(row.quantity) * Number(row.cents)),
    );
    await pipeline(createReadStream(file), parser);
    return totals.answer();
  },
};

export const bigCsv: Workload = {
  name: 'big-csv',
  description: 'csvFile and reduceByKey over one file of 2 GB',
  rows: 28e6,
  ...fromCsv,
};

export const parquet: Workload = {
  name: 'parquet',
  description: 'parquetFile and reduceByKey over 6 columns, against hyparquet on one thread',
  rows: 5e6,
  inputs: (rows) => [salesParquet(rows)],
  kindling: (sc, _rows, folder) => revenue(sc.parquetFile<Order>(folder)),
  plainPackages: ['hyparquet'],
  async plain(_rows, folder) {
    const totals = new Revenue();
    await eachParquetRow<Order>(folder, undefined, (row) => {
      totals.add(row.region, Number(row.quantity) * Number(row.cents));
    });
    return totals.answer();
  },
  formula,
};
