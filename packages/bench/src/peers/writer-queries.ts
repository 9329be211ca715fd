// The writers' jobs in DuckDB's SQL.
import { CITIES, FIRST_SEEN } from '../data/accounts.js';
import { type Job, numbers, type Queries, quote } from './sql.js';

const accounts = (job: Job): string => `(select i::int id, 'user-' || m "name",
  [${CITIES.map(quote)}][m % ${CITIES.length} + 1] city, (m % 1000000) / 100 balance, m % 3 = 0 active,
  epoch_ms(${FIRST_SEEN} + (m % 30000000) * 1000) seen from ${numbers(job)})`;

const makeRows = (job: Job): string => `select sum(
  id % 1000 + length("name") + length(city) + round(balance * 100) + active::int + second(seen)) from ${accounts(job)}`;

const copy =
  (options: string, columns = '*') =>
  (job: Job): string =>
    `copy (select ${columns} from ${accounts(job)}) to ${quote(job.files[0]!)} (${options})`;

export const writerQueries: Queries = {
  'start-only': makeRows,
  'make-rows': makeRows,
  'write-text': copy("format csv, header false, delimiter '|'", '* replace (epoch_ms(seen) as seen)'),
  'write-json': copy('format json'),
  'write-csv': copy('format csv'),
  'write-parquet': copy('format parquet'),
};
