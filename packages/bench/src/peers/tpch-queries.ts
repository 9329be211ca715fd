// The jobs on TPC-H's tables, in DuckDB's SQL.
import { type Job, parquet, type Queries } from './sql.js';

const on =
  (query: (...tables: string[]) => string) =>
  ({ files }: Job): string =>
    query(...files.map(parquet));

const NET_PRICE = 'l_extendedprice * (1 - l_discount)';

const offer = (brand: number, size: string, packs: string, quantity: number, largest: number): string => `(
  p_brand = 'Brand#${brand}' and p_container in (${packs.split(' ').map((pack) => `'${size} ${pack}'`)})
  and l_quantity between ${quantity} and ${quantity + 10} and p_size between 1 and ${largest})`;

export const tpchQueries: Queries = {
  'tpch-1': on(
    (lineitem) => `select sum(x) from (
      select (sum(l_quantity) + sum(${NET_PRICE}) + sum(${NET_PRICE} * (1 + l_tax))) / count(*) x
      from ${lineitem} where l_shipdate <= '1998-09-02' group by l_returnflag, l_linestatus)`,
  ),
  'tpch-3': on(
    (lineitem, orders, customer) => `select sum(r)::double from (
      select sum(${NET_PRICE}) r
      from ${customer} join ${orders} on c_custkey = o_custkey join ${lineitem} on l_orderkey = o_orderkey
      where c_mktsegment = 'BUILDING' and o_orderdate < '1995-03-15' and l_shipdate > '1995-03-15'
      group by l_orderkey order by r desc limit 10)`,
  ),
  'tpch-4': on(
    (lineitem, orders) => `select sum(o_orderpriority[1]::int * n) from (
      select o_orderpriority, count(*) n from ${orders}
      where o_orderdate >= '1993-07-01' and o_orderdate < '1993-10-01'
      and exists (select * from ${lineitem} where l_orderkey = o_orderkey and l_commitdate < l_receiptdate) group by 1)`,
  ),
  'tpch-5': on(
    (lineitem, orders, customer, supplier) => `select sum(length(name) * r)::double from (
      select name, sum(${NET_PRICE}) r
      from ${customer} join ${orders} on c_custkey = o_custkey join ${lineitem} on l_orderkey = o_orderkey
      join ${supplier} on l_suppkey = s_suppkey and c_nationkey = s_nationkey
      join (values (8, 'INDIA'), (9, 'INDONESIA'), (12, 'JAPAN'), (18, 'CHINA'), (21, 'VIETNAM')) asia(nation, name)
      on s_nationkey = nation where o_orderdate >= '1994-01-01' and o_orderdate < '1995-01-01' group by name)`,
  ),
  'tpch-6': on(
    (lineitem) => `select sum(l_extendedprice * l_discount)::double from ${lineitem}
      where l_shipdate >= '1994-01-01' and l_shipdate < '1995-01-01'
      and l_discount between 0.05 and 0.07 and l_quantity < 24`,
  ),
  'tpch-10': on(
    (lineitem, orders, customer) => `select sum(r + c_acctbal)::double from (
      select c_custkey, c_name, c_acctbal, c_phone, c_address, c_comment, sum(${NET_PRICE}) r
      from ${customer} join ${orders} on c_custkey = o_custkey join ${lineitem} on l_orderkey = o_orderkey
      where o_orderdate >= '1993-10-01' and o_orderdate < '1994-01-01' and l_returnflag = 'R'
      group by all order by r desc limit 20)`,
  ),
  'tpch-12': on(
    (lineitem, orders) => `select sum(ascii(l_shipmode) * n) from (
      select l_shipmode, sum(if(o_orderpriority in ('1-URGENT', '2-HIGH'), 3, 1)) n
      from ${orders} join ${lineitem} on l_orderkey = o_orderkey
      where l_shipmode in ('MAIL', 'SHIP') and l_shipdate < l_commitdate and l_commitdate < l_receiptdate
      and l_receiptdate >= '1994-01-01' and l_receiptdate < '1995-01-01' group by 1)`,
  ),
  'tpch-14': on(
    (lineitem, part) => `select 100 * sum(if(p_type like 'PROMO%', ${NET_PRICE}, 0)) / sum(${NET_PRICE})
      from ${lineitem} join ${part} on l_partkey = p_partkey
      where l_shipdate >= '1995-09-01' and l_shipdate < '1995-10-01'`,
  ),
  'tpch-18': on(
    (lineitem, orders) => `select sum(o_totalprice + q)::double from (
      select o_totalprice, q from ${orders}
      join (select l_orderkey, sum(l_quantity) q from ${lineitem} group by 1 having q > 300) on l_orderkey = o_orderkey
      order by o_totalprice desc, o_orderdate limit 100)`,
  ),
  'tpch-19': on(
    (lineitem, part) => `select sum(${NET_PRICE})::double from ${lineitem} join ${part} on l_partkey = p_partkey
      where l_shipmode in ('AIR', 'AIR REG') and l_shipinstruct = 'DELIVER IN PERSON'
      and (${offer(12, 'SM', 'CASE BOX PACK PKG', 1, 5)} or ${offer(23, 'MED', 'BAG BOX PKG PACK', 10, 10)}
      or ${offer(34, 'LG', 'CASE BOX PACK PKG', 20, 15)})`,
  ),
};
