// The workloads in DuckDB's SQL. Each gives one row, which holds the answer.
import { type Job, lines, numbers, parquet, type Queries, quote } from './sql.js';
import { textQueries } from './text-queries.js';
import { tpchQueries } from './tpch-queries.js';
import { writerQueries } from './writer-queries.js';

const events = ({ files }: Job): string => `read_json(${quote(files[0]!)}, format='newline_delimited',
  columns={user:'varchar', path:'varchar', status:'int', ms:'int'})`;

const sumByKey = (job: Job, keys: number): string =>
  `select sum((k + s) % 1000) from (select m % ${keys} k, sum(i % 100) s from ${numbers(job)} group by 1)`;

const revenue = (source: string): string =>
  `select sum(s % 1000003) from (select sum(quantity * cents) s from ${source} group by region)`;

function pagerank(job: Job): string {
  const pages = Math.ceil(job.rows / 10);
  const round = `create or replace table r as
    select t p, 0.15 + 0.85 * sum(r.r / d) r from l join r using (p) group by t;`;
  return `
    create table l as
      select i % ${pages} p, m % ${pages} t, count(*) over (partition by i % ${pages}) d from ${numbers(job)};
    create table r as select distinct p, 1.0::double r from l;
    ${round.repeat(10)}
    select round(sum(r * (p % 7))) from r`;
}

export const queries: Queries = {
  wordcount: (job) => `select sum(length(w) * c + 1) from (
    select w, count(*) c from (select unnest(string_split(line, ' ')) w from ${lines(job)}) group by 1)`,
  'reduce-few': (job) => sumByKey(job, 1000),
  'reduce-many': (job) => sumByKey(job, 2e6),
  group: (job) => `select sum(l[len(l) // 2 + 1] % 1000) from (
    select list_sort(list(i)) l from ${numbers(job)} group by m % 100000)`,
  'sort-numbers': (job) => `select sum((m + r - 1) % 1000) from (
    select m, i, row_number() over (order by m) r from ${numbers(job)})`,
  'sort-strings': (job) => `select sum((ascii(k[10]) + length(v) + r - 1) % 1000) from (
    select k, v, row_number() over (order by k) r from (select line[1:10] k, line[11:] v from ${lines(job)}))`,
  average: (job) => `select sum(s // c) from (
    select sum(ms) s, count(*) c from ${events(job)} where status = 200 group by user)`,
  join: (job) => `select sum(s % 1000003) from (
    select sum(ms * age) s from ${events(job)} e join read_json(${quote(job.files[1]!)}) u on e.user = u.user
    group by country)`,
  pagerank,
  csv: ({ files }) => revenue(`read_csv(${quote(files[0]!)}, header=true, quote='"', escape='"')`),
  parquet: ({ files }) => revenue(parquet(files[0]!)),
  ...textQueries,
  ...tpchQueries,
  ...writerQueries,
};
