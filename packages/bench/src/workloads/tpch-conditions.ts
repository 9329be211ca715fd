// TPC-H's queries that are mostly conditions, each written in another style. None passes the columns option.
import { eachParquetRow } from '../data/parquet-rows.js';
import { onTpchTables } from '../data/tpch.js';
import type { Row } from '../data/tpch-rows.js';
import { append, sumOf, type Workload } from './workload.js';

type Line = Row<'lineitem'>;
type Order = Row<'orders'>;
type Part = Row<'part'>;

interface Tally {
  high: number;
  low: number;
}

function wasLateIn1994(line: Line): boolean {
  if (!['MAIL', 'SHIP'].includes(line.l_shipmode)) return false;
  const { l_shipdate: shipped, l_commitdate: due, l_receiptdate: received } = line;
  if (shipped >= due || due >= received) return false;
  return received.getUTCFullYear() === 1994;
}

function countPriority(tally: Tally, priority: string): Tally {
  switch (priority) {
    case '1-URGENT':
    case '2-HIGH':
      tally.high++;
      break;
    default:
      tally.low++;
  }
  return tally;
}

const weighTallies = (tallies: Iterable<[string, Tally]>): number =>
  sumOf(tallies, ([mode, { high, low }]) => mode.charCodeAt(0) * (3 * high + low));

export const tpch12: Workload = {
  name: 'tpch-12',
  description: 'named helpers with early returns and a switch, a join, and a combiner that is changed in place',
  ...onTpchTables(4_463_156, 'lineitem', 'orders'),
  async kindling(sc, _rows, lineitem, orders) {
    const priorities = sc.parquetFile<Order>(orders).map((order) => [order.o_orderkey, order.o_orderpriority]);
    const tallies = await sc
      .parquetFile<Line>(lineitem)
      .filter(wasLateIn1994)
      .map((line) => [line.l_orderkey, line.l_shipmode])
      .join(priorities)
      .values()
      .aggregateByKey({ high: 0, low: 0 }, countPriority, (a, b) => {
        a.high += b.high;
        a.low += b.low;
        return a;
      })
      .collect();
    return weighTallies(tallies);
  },
  async plain(_rows, lineitem, orders) {
    const [modes, tallies] = [new Map<bigint, string[]>(), new Map<string, Tally>()];
    const columns: (keyof Line)[] = ['l_orderkey', 'l_shipmode', 'l_shipdate', 'l_commitdate', 'l_receiptdate'];
    await eachParquetRow<Line>(lineitem, columns, (l) => {
      if (wasLateIn1994(l)) append(modes, l.l_orderkey, l.l_shipmode);
    });
    await eachParquetRow<Order>(orders, ['o_orderkey', 'o_orderpriority'], (o) => {
      for (const mode of modes.get(o.o_orderkey) ?? []) {
        tallies.set(mode, countPriority(tallies.get(mode) ?? { high: 0, low: 0 }, o.o_orderpriority));
      }
    });
    return weighTallies(tallies);
  },
};

const SEPTEMBER = { from: new Date('1995-09-01'), to: new Date('1995-10-01') };

export const tpch14: Workload = {
  name: 'tpch-14',
  description: 'a look-up in a broadcast Map with an optional chain, and aggregate with a tuple',
  ...onTpchTables(16.3807786264, 'lineitem', 'part'),
  async kindling(sc, _rows, lineitem, part) {
    const pairs = await sc
      .parquetFile<Part>(part)
      .map((p) => [Number(p.p_partkey), p.p_type])
      .collect();
    const types = sc.broadcast(new Map(pairs));
    const [promoted, total] = await sc
      .parquetFile<Line>(lineitem)
      .filter((l) => l.l_shipdate >= SEPTEMBER.from && l.l_shipdate < SEPTEMBER.to)
      .aggregate(
        [0, 0],
        ([promo, all], l) => {
          const revenue = l.l_extendedprice * (1 - l.l_discount);
          const isPromoted = types.value.get(Number(l.l_partkey))?.startsWith('PROMO') ?? false;
          return [isPromoted ? promo + revenue : promo, all + revenue];
        },
        (a, b) => [a[0] + b[0], a[1] + b[1]],
      );
    return (100 * promoted) / (total || 1);
  },
  async plain(_rows, lineitem, part) {
    const types = new Map<number, string>();
    await eachParquetRow<Part>(part, ['p_partkey', 'p_type'], (p) => types.set(Number(p.p_partkey), p.p_type));
    let [promoted, total] = [0, 0];
    await eachParquetRow<Line>(lineitem, ['l_partkey', 'l_shipdate', 'l_extendedprice', 'l_discount'], (l) => {
      if (l.l_shipdate < SEPTEMBER.from || l.l_shipdate >= SEPTEMBER.to) return;
      const revenue = l.l_extendedprice * (1 - l.l_discount);
      if (types.get(Number(l.l_partkey))?.startsWith('PROMO')) promoted += revenue;
      total += revenue;
    });
    return (100 * promoted) / (total || 1);
  },
};

const OFFERS = [
  { brand: 'Brand#12', containers: ['SM CASE', 'SM BOX', 'SM PACK', 'SM PKG'], leastQuantity: 1, largestSize: 5 },
  { brand: 'Brand#23', containers: ['MED BAG', 'MED BOX', 'MED PKG', 'MED PACK'], leastQuantity: 10, largestSize: 10 },
  { brand: 'Brand#34', containers: ['LG CASE', 'LG BOX', 'LG PACK', 'LG PKG'], leastQuantity: 20, largestSize: 15 },
];
const BY_AIR = new Set(['AIR', 'AIR REG']);

const isBetween = (value: number, least: number, most: number): boolean => value >= least && value <= most;
const isHandDelivered = (l: Line): boolean => BY_AIR.has(l.l_shipmode) && l.l_shipinstruct === 'DELIVER IN PERSON';

function isOnOffer(line: Line, part: Part): boolean {
  for (const { brand, containers, leastQuantity, largestSize } of OFFERS) {
    if (part.p_brand !== brand || !containers.includes(part.p_container)) continue;
    if (isBetween(line.l_quantity, leastQuantity, leastQuantity + 10) && isBetween(part.p_size, 1, largestSize)) {
      return true;
    }
  }
  return false;
}

export const tpch19: Workload = {
  name: 'tpch-19',
  description: 'a join of whole rows, then a loop over a captured list of rules',
  ...onTpchTables(3_083_843.0578, 'lineitem', 'part'),
  kindling: (sc, _rows, lineitem, part) =>
    sc
      .parquetFile<Line>(lineitem)
      .filter(isHandDelivered)
      .keyBy((line) => line.l_partkey)
      .join(sc.parquetFile<Part>(part).keyBy((row) => row.p_partkey))
      .values()
      .filter((both) => isOnOffer(...both))
      .map(([line]) => line.l_extendedprice * (1 - line.l_discount))
      .sum(),
  async plain(_rows, lineitem, part) {
    const parts = new Map<bigint, Part>();
    await eachParquetRow<Part>(part, ['p_partkey', 'p_brand', 'p_container', 'p_size'], (p) => {
      parts.set(p.p_partkey, p);
    });
    let revenue = 0;
    await eachParquetRow<Line>(
      lineitem,
      ['l_partkey', 'l_shipmode', 'l_shipinstruct', 'l_quantity', 'l_extendedprice', 'l_discount'],
      (l) => {
        if (isHandDelivered(l) && isOnOffer(l, parts.get(l.l_partkey)!)) {
          revenue += l.l_extendedprice * (1 - l.l_discount);
        }
      },
    );
    return revenue;
  },
};
