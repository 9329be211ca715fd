// TPC-H's queries that are mostly joins, each written in another style. None passes the columns option.
import { eachParquetRow } from '../data/parquet-rows.js';
import { onTpchTables } from '../data/tpch.js';
import type { Row } from '../data/tpch-rows.js';
import { add, addTo, sumOf, sumOfTop, type Workload } from './workload.js';

type Line = Row<'lineitem'>;
type Order = Row<'orders'>;
type Customer = Row<'customer'>;
type Supplier = Row<'supplier'>;

function netPrice({ l_extendedprice: price, l_discount: discount }: Line): number {
  return price * (1 - discount);
}

function isInQuarter(date: Date, year: number, quarter: number): boolean {
  return date.getUTCFullYear() === year && Math.floor(date.getUTCMonth() / 3) + 1 === quarter;
}

/** Weighs each count by its priority, which is the first character of its name. */
const weighPriorities = (counts: Iterable<[string, number]>): number =>
  sumOf(counts, ([priority, count]) => Number(priority[0]) * count);

export const tpch4: Workload = {
  name: 'tpch-4',
  description: "distinct, a join and countByValue, with destructured rows and a Date's getters",
  ...onTpchTables(157_435, 'lineitem', 'orders'),
  async kindling(sc, _rows, lineitem, orders) {
    const late = sc
      .parquetFile<Line>(lineitem)
      .filter(({ l_commitdate, l_receiptdate }) => l_commitdate < l_receiptdate)
      .map(({ l_orderkey }) => l_orderkey)
      .distinct()
      .map((key) => [key, true]);
    const counts = await sc
      .parquetFile<Order>(orders)
      .filter(({ o_orderdate }) => isInQuarter(o_orderdate, 1993, 3))
      .map(({ o_orderkey, o_orderpriority }) => [o_orderkey, o_orderpriority])
      .join(late)
      .map(([, [priority]]) => priority)
      .countByValue();
    return weighPriorities(counts);
  },
  async plain(_rows, lineitem, orders) {
    const [priorities, counts] = [new Map<bigint, string>(), new Map<string, number>()];
    await eachParquetRow<Order>(orders, ['o_orderkey', 'o_orderdate', 'o_orderpriority'], (o) => {
      if (isInQuarter(o.o_orderdate, 1993, 3)) priorities.set(o.o_orderkey, o.o_orderpriority);
    });
    await eachParquetRow<Line>(lineitem, ['l_orderkey', 'l_commitdate', 'l_receiptdate'], (l) => {
      const priority = priorities.get(l.l_orderkey);
      if (priority === undefined || l.l_commitdate >= l.l_receiptdate) return;
      addTo(counts, priority, 1);
      priorities.delete(l.l_orderkey);
    });
    return weighPriorities(counts);
  },
};

const ASIA = new Map([
  [8n, 'INDIA'],
  [9n, 'INDONESIA'],
  [12n, 'JAPAN'],
  [18n, 'CHINA'],
  [21n, 'VIETNAM'],
]);

export const tpch5: Workload = {
  name: 'tpch-5',
  description: 'two joins, and look-ups in captured Maps with BigInt keys',
  ...onTpchTables(1_642_434_889.265, 'lineitem', 'orders', 'customer', 'supplier'),
  async kindling(sc, _rows, lineitem, orders, customer, supplier) {
    const asianSuppliers = await sc
      .parquetFile<Supplier>(supplier)
      .filter((s) => ASIA.has(s.s_nationkey))
      .collect();
    const nationOfSupplier = new Map(asianSuppliers.map((s) => [s.s_suppkey, s.s_nationkey]));
    const customers = sc
      .parquetFile<Customer>(customer)
      .filter((c) => ASIA.has(c.c_nationkey))
      .map((c) => [c.c_custkey, c.c_nationkey]);
    const nationOfOrder = sc
      .parquetFile<Order>(orders)
      .filter((o) => o.o_orderdate.getUTCFullYear() === 1994)
      .map((o) => [o.o_custkey, o.o_orderkey])
      .join(customers)
      .values();
    const revenues = await sc
      .parquetFile<Line>(lineitem)
      .map((line) => [line.l_orderkey, { nation: nationOfSupplier.get(line.l_suppkey), revenue: netPrice(line) }])
      .filter((pair) => pair[1].nation !== undefined)
      .join(nationOfOrder)
      .values()
      .filter(([sale, nation]) => sale.nation === nation)
      .map(([sale, nation]) => [ASIA.get(nation)!, sale.revenue])
      .reduceByKey(add)
      .collect();
    return sumOf(revenues, ([nation, revenue]) => nation.length * revenue);
  },
  async plain(_rows, lineitem, orders, customer, supplier) {
    const [ofSupplier, ofCustomer, ofOrder] = Array.from({ length: 3 }, () => new Map<bigint, bigint>());
    const revenues = new Map<string, number>();
    await eachParquetRow<Supplier>(supplier, ['s_suppkey', 's_nationkey'], (s) => {
      if (ASIA.has(s.s_nationkey)) ofSupplier.set(s.s_suppkey, s.s_nationkey);
    });
    await eachParquetRow<Customer>(customer, ['c_custkey', 'c_nationkey'], (c) => {
      if (ASIA.has(c.c_nationkey)) ofCustomer.set(c.c_custkey, c.c_nationkey);
    });
    await eachParquetRow<Order>(orders, ['o_orderkey', 'o_custkey', 'o_orderdate'], (o) => {
      const nation = o.o_orderdate.getUTCFullYear() === 1994 ? ofCustomer.get(o.o_custkey) : undefined;
      if (nation !== undefined) ofOrder.set(o.o_orderkey, nation);
    });
    await eachParquetRow<Line>(lineitem, ['l_orderkey', 'l_suppkey', 'l_extendedprice', 'l_discount'], (l) => {
      const nation = ofOrder.get(l.l_orderkey);
      if (nation !== undefined && nation === ofSupplier.get(l.l_suppkey))
        addTo(revenues, ASIA.get(nation)!, netPrice(l));
    });
    return sumOf(revenues, ([nation, revenue]) => nation.length * revenue);
  },
};

export const tpch10: Workload = {
  name: 'tpch-10',
  description: 'two joins of whole rows, a spread, and takeOrdered with a comparator',
  ...onTpchTables(12_128_983.8606, 'lineitem', 'orders', 'customer'),
  async kindling(sc, _rows, lineitem, orders, customer) {
    const [start, end] = [Date.parse('1993-10-01'), Date.parse('1994-01-01')];
    const returned = sc
      .parquetFile<Line>(lineitem)
      .filter((line) => line.l_returnflag === 'R')
      .keyBy((line) => line.l_orderkey);
    const worst = await sc
      .parquetFile<Order>(orders)
      .filter((order) => {
        const time = order.o_orderdate.getTime();
        return start <= time && time < end;
      })
      .keyBy((order) => order.o_orderkey)
      .join(returned)
      .map(([, [order, line]]) => [order.o_custkey, netPrice(line)])
      .foldByKey(0, add)
      .join(sc.parquetFile<Customer>(customer).keyBy((row) => row.c_custkey))
      .map(([, [revenue, row]]) => ({ ...row, revenue }))
      .takeOrdered(20, (a, b) => b.revenue - a.revenue);
    return sumOf(worst, (row) => row.revenue + row.c_acctbal);
  },
  async plain(_rows, lineitem, orders, customer) {
    const [customerOf, revenues] = [new Map<bigint, bigint>(), new Map<bigint, number>()];
    await eachParquetRow<Order>(orders, ['o_orderkey', 'o_custkey', 'o_orderdate'], (o) => {
      if (isInQuarter(o.o_orderdate, 1993, 4)) customerOf.set(o.o_orderkey, o.o_custkey);
    });
    await eachParquetRow<Line>(lineitem, ['l_orderkey', 'l_returnflag', 'l_extendedprice', 'l_discount'], (l) => {
      const key = l.l_returnflag === 'R' ? customerOf.get(l.l_orderkey) : undefined;
      if (key !== undefined) addTo(revenues, key, netPrice(l));
    });
    const worst = new Map([...revenues].sort((a, b) => b[1] - a[1]).slice(0, 20));
    let balances = 0;
    await eachParquetRow<Customer>(customer, undefined, (c) => {
      if (worst.has(c.c_custkey)) balances += c.c_acctbal;
    });
    return sumOfTop(20, worst.values()) + balances;
  },
};

const LARGE_QUANTITY = 300;

export const tpch18: Workload = {
  name: 'tpch-18',
  description: 'reduceByKey with 1.5M BigInt keys, a join that few rows survive, and sortBy on a tuple',
  ...onTpchTables(25_919_000.34, 'lineitem', 'orders'),
  async kindling(sc, _rows, lineitem, orders) {
    const large = sc
      .parquetFile<Line>(lineitem)
      .map((line) => [line.l_orderkey, line.l_quantity])
      .reduceByKey((a, b) => a + b)
      .filter(([, quantity]) => quantity > LARGE_QUANTITY);
    const dearest = await sc
      .parquetFile<Order>(orders)
      .map(({ o_orderkey, ...rest }) => [o_orderkey, rest])
      .join(large)
      .map(([, [order, quantity]]) => ({ price: order.o_totalprice, date: order.o_orderdate, quantity }))
      .sortBy((order) => [-order.price, order.date])
      .take(100);
    return sumOf(dearest, ({ price, quantity }) => price + quantity);
  },
  async plain(_rows, lineitem, orders) {
    const quantities = new Map<bigint, number>();
    await eachParquetRow<Line>(lineitem, ['l_orderkey', 'l_quantity'], (l) => {
      addTo(quantities, l.l_orderkey, l.l_quantity);
    });
    const large: { price: number; date: Date; quantity: number }[] = [];
    await eachParquetRow<Order>(orders, ['o_orderkey', 'o_totalprice', 'o_orderdate'], (o) => {
      const quantity = quantities.get(o.o_orderkey) ?? 0;
      if (quantity > LARGE_QUANTITY) large.push({ price: o.o_totalprice, date: o.o_orderdate, quantity });
    });
    large.sort((a, b) => b.price - a.price || +a.date - +b.date);
    return sumOf(large.slice(0, 100), ({ price, quantity }) => price + quantity);
  },
};
