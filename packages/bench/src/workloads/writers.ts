// Each writer on the same rows, and two jobs that show what of its time is not spent on writing.
import { account, checksum, FORMATS, fingerprint } from '../data/accounts.js';
import { sumOf, sumOver, type Workload } from './workload.js';

const formula = (rows: number): number => sumOver(rows, (i) => fingerprint(account(i)));

export const makeRows: Workload = {
  name: 'make-rows',
  description: "makes the writers' rows, and writes nothing",
  rows: 1e6,
  isOutsideMean: true,
  // The rows leave through an iterator, so that each has to be built.
  kindling: (sc, rows) =>
    sc
      .range(0, rows)
      .map(account)
      .mapPartitions((accounts) => [sumOf(accounts, fingerprint)])
      .sum(),
  formula,
};

export const startOnly: Workload = { ...makeRows, name: 'start-only', description: 'makes one such row', rows: 1 };

export const writers: readonly Workload[] = FORMATS.map((format) => ({
  name: `write-${format.name}`,
  description: `${format.method} of six mixed columns`,
  rows: makeRows.rows,
  kindling: (sc, rows, output) => format.save(sc.range(0, rows).map(account), output),
  readBack: (sc, output) => checksum(format.read(sc, output)),
  formula,
}));
