// Rows of six mixed columns, and how to save and read them in each format.
import type { RDD } from 'kindling-rdd';
import { mix } from '../mix.js';
import type { Context } from '../workloads/workload.js';

export interface Account {
  id: number;
  name: string;
  city: string;
  balance: number;
  active: boolean;
  seen: Date;
}

export const CITIES = ['Lisbon', 'Oslo', 'Zürich', 'San Francisco', 'Nairobi', 'Kyoto', 'Buenos Aires'];
export const FIRST_SEEN = Date.UTC(2025, 0, 1);

export function account(id: number): Account {
  const m = mix(id);
  return {
    id,
    name: `user-${m}`,
    city: CITIES[m % CITIES.length]!,
    balance: (m % 1_000_000) / 100,
    active: m % 3 === 0,
    seen: new Date(FIRST_SEEN + (m % 30_000_000) * 1000),
  };
}

/** A whole number to which every column adds. */
export function fingerprint({ id, name, city, balance, active, seen }: Account): number {
  return (id % 1000) + name.length + city.length + Math.round(balance * 100) + (active ? 1 : 0) + seen.getUTCSeconds();
}

export interface Format {
  readonly name: string;
  readonly method: string;
  save(accounts: RDD<Account>, path: string): Promise<unknown>;
  read(sc: Context, path: string): RDD<Account>;
}

function fromLine(line: string): Account {
  const [id, name, city, balance, active, seen] = line.split('|');
  return { id: Number(id), name, city, balance: Number(balance), active: active === 'true', seen: new Date(+seen) };
}

export const FORMATS: readonly Format[] = [
  {
    name: 'text',
    method: 'saveAsTextFile',
    save: (accounts, path) =>
      accounts.map((a) => `${a.id}|${a.name}|${a.city}|${a.balance}|${a.active}|${+a.seen}`).saveAsTextFile(path),
    read: (sc, path) => sc.textFile(path).map(fromLine),
  },
  {
    name: 'json',
    method: 'saveAsJsonLines',
    save: (accounts, path) => accounts.saveAsJsonLines(path),
    read: (sc, path) => sc.jsonLines<Account>(path).map((row) => ({ ...row, seen: new Date(row.seen) })),
  },
  {
    name: 'csv',
    method: 'saveAsCsv',
    save: (accounts, path) => accounts.saveAsCsv(path),
    read: (sc, path) =>
      sc.csvFile(path, {
        columns: { id: 'number', name: 'string', city: 'string', balance: 'number', active: 'boolean', seen: 'date' },
      }) as RDD<Account>,
  },
  {
    name: 'parquet',
    method: 'saveAsParquet',
    save: (accounts, path) => accounts.saveAsParquet(path),
    read: (sc, path) => sc.parquetFile<Account>(path),
  },
  {
    name: 'objects',
    method: 'saveAsObjectFile',
    save: (accounts, path) => accounts.saveAsObjectFile(path),
    read: (sc, path) => sc.objectFile<Account>(path),
  },
];

export const checksum = (accounts: RDD<Account>): Promise<number> => accounts.map(fingerprint).sum();
