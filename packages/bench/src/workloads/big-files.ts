// Writing and reading 2 GB in each format. Nothing here holds more than a row at a time: the peak is the engine's.
import type { RDD } from 'kindling-rdd';
import { type Account, account, checksum, FORMATS, fingerprint } from '../data/accounts.js';
import { mix } from '../mix.js';
import { type Context, sumOver, type Workload } from './workload.js';

const ROWS = 5e6;
const NAME_LENGTH = 400;
/** Far more than Snappy looks back, so that the names do not compress. */
const LETTERS = 1 << 21;

/** Accounts with long names of random letters. */
function bigAccounts(sc: Context, rows: number, parts?: number): RDD<Account> {
  const codes = new Uint8Array(LETTERS + NAME_LENGTH).map((_, i) => 97 + (mix(i) % 26));
  const letters = sc.broadcast(Buffer.from(codes).toString());
  return sc.range(0, rows, 1, parts).map((i) => {
    const start = mix(i) % LETTERS;
    return { ...account(i), name: letters.value.slice(start, start + NAME_LENGTH) };
  });
}

function formula(rows: number): number {
  const name = ''.padEnd(NAME_LENGTH);
  return sumOver(rows, (i) => fingerprint({ ...account(i), name }));
}

export const bigFiles: readonly Workload[] = FORMATS.flatMap((format): Workload[] => [
  {
    name: `write-big-${format.name}`,
    description: `${format.method} of 2 GB, in a part for each thread`,
    rows: ROWS,
    kindling: (sc, rows, output) => format.save(bigAccounts(sc, rows), output),
    readBack: (sc, output) => checksum(format.read(sc, output)),
    formula,
  },
  {
    name: `read-big-${format.name}`,
    description: 'every column of one such file of 2 GB',
    rows: ROWS,
    inputs: (rows) => [
      { name: `accounts-${rows}-${format.name}`, save: (sc, folder) => format.save(bigAccounts(sc, rows, 1), folder) },
    ],
    kindling: (sc, _rows, folder) => checksum(format.read(sc, folder)),
    formula,
  },
]);
