// The jobs of the formats and styles sets that read text, CSV or JSON, in DuckDB's SQL.
import { PRODUCTS } from '../data/text-files.js';
import { type Job, lines, type Queries, quote } from './sql.js';

const LOG_LINE = String.raw`^(\S+) \S+ \S+ \[([^\]]+)\] "(\S+) (\S+) [^"]*" (\d{3}) (\d+)`;

const EFFORT_FIELDS = JSON.stringify({
  actor: { login: 'varchar' },
  payload: { commits: [{ sha: 'varchar' }], issue: { title: 'varchar' } },
});

const input = ({ files }: Job): string => quote(files[0]!);

const clicks = (job: Job): string => `read_csv(${input(job)}, delim='\t', header=false,
  columns={who:'varchar', ms:'bigint', action:'varchar', sku:'varchar', quantity:'int', country:'varchar'})`;

export const textQueries: Queries = {
  stations: (job) => `select sum(x) from (select max(t) - min(t) + avg(t) x
    from read_csv(${input(job)}, delim=';', header=false, columns={s:'varchar', t:'double'}) group by s)`,
  logs: (job) => `select sum((length(h) + b) % 1000) from (select m.host h, sum(m.bytes::int) b from (
    select regexp_extract(line, '${LOG_LINE}', ['host', 'at', 'verb', 'path', 'status', 'bytes']) m from ${lines(job)})
    where m.status = '200' group by 1)`,
  'csv-groups': (job) => `select sum(x) from (select sum(v1) + avg(v3) x from ${input(job)} group by id3)`,
  'nested-json': (job) => `select sum(n) from (select sum(payload.size) n
    from read_json(${input(job)}, format='newline_delimited',
      columns={type:'varchar', repo:'struct(name varchar)', payload:'struct(size int)'})
    where type = 'Push' group by repo.name order by n desc limit 10)`,
  'to-parquet': (job) => `copy (select upper(id1) shop, id3 item, (v1 * v2)::double amount, v3 score
    from ${input(job)} where id4 < 50) to ${quote(job.files[1]!)} (format parquet)`,
  'h2o-keys': (job) => `select sum((length(k) * s) % 1000) from (
    select id1 || '|' || id2 k, sum(v1) s from ${input(job)} group by id1, id2)`,
  'h2o-means': (job) => `select sum(x) from (select avg(v1) + avg(v2) + avg(v3) x from ${input(job)} group by id6)`,
  'h2o-range': (job) => `select sum(x) from (select max(v1) - min(v2) x from ${input(job)} group by id3)`,
  'h2o-correlation': (job) => `select sum(r * r) from (select corr(v1, v2) r from ${input(job)} group by id2, id4)
    where not isnan(r)`,
  sessions: (job) => `select sum(if(gap <= 1800000, 0, 1) + if(action = 'buy', 1, 0)) from (
    select action, ms - lag(ms) over (partition by who order by ms) gap from ${clicks(job)})`,
  'tsv-lookup': (job) => `select sum(s % 1000003) from (select sum(coalesce(cents, 0) * quantity) s from ${clicks(job)}
    left join (select printf('SKU-%05d', range) sku, 100 + (range * 37) % 9000 cents
      from range(${PRODUCTS}) where range % 10 != 0) using (sku)
    where action != 'view' group by lower(country))`,
  // With ignore_errors, read_json would also drop the line after one that is cut short.
  'damaged-json': (job) => `select sum((n * n) % 1000) from (
    select sum(coalesce(len(e.payload.commits), if(e.payload.issue.title != '', 5, 1))) n from (
      select from_json(line, '${EFFORT_FIELDS}') e from ${lines(job)} where json_valid(line))
    group by e.actor.login)`,
  monthly: (job) => `select sum(month(m) * (s % 1000003)) from (
    select date_trunc('month', day) m, sum(quantity * cents) s
    from read_csv(${input(job)}, header=true, quote='"', escape='"') where dayofweek(day) % 6 != 0 group by 1)`,
};
