// Three of TPC-H's queries, with the rows' fields read by name and small functions that return new values.
import { eachParquetRow } from '../data/parquet-rows.js';
import { onTpchTables } from '../data/tpch.js';
import type { Row } from '../data/tpch-rows.js';
import { add, addTo, sumOf, sumOfTop, type Workload } from './workload.js';

type Line = Row<'lineitem'>;

export const tpch6: Workload = {
  name: 'tpch-6',
  description: 'a filter and a sum over 4 of 16 Parquet columns, without the columns option',
  ...onTpchTables(123_141_078.2283, 'lineitem'),
  kindling(sc, _rows, lineitem) {
    const [from, to] = [new Date('1994-01-01'), new Date('1995-01-01')];
    return sc
      .parquetFile<Line>(lineitem)
      .filter(
        (l) =>
          l.l_shipdate >= from &&
          l.l_shipdate < to &&
          l.l_discount >= 0.05 &&
          l.l_discount <= 0.07 &&
          l.l_quantity < 24,
      )
      .map((l) => l.l_extendedprice * l.l_discount)
      .sum();
  },
  async plain(_rows, lineitem) {
    const [from, to] = [new Date('1994-01-01'), new Date('1995-01-01')];
    let revenue = 0;
    await eachParquetRow<Line>(lineitem, ['l_shipdate', 'l_discount', 'l_quantity', 'l_extendedprice'], (l) => {
      // hyparquet may give a decimal that is one rounding error above 0.07.
      if (
        l.l_shipdate >= from &&
        l.l_shipdate < to &&
        l.l_discount >= 0.05 &&
        l.l_discount < 0.075 &&
        l.l_quantity < 24
      ) {
        revenue += l.l_extendedprice * l.l_discount;
      }
    });
    return revenue;
  },
};

const PRICING_COLUMNS: (keyof Line)[] = [
  'l_shipdate',
  'l_returnflag',
  'l_linestatus',
  'l_quantity',
  'l_extendedprice',
  'l_discount',
  'l_tax',
];

export const tpch1: Workload = {
  name: 'tpch-1',
  description: 'reduceByKey with tuples as keys and as values',
  ...onTpchTables(296_731.8968186, 'lineitem'),
  kindling(sc, _rows, lineitem) {
    const last = new Date('1998-09-02');
    return sc
      .parquetFile<Line>(lineitem, { columns: PRICING_COLUMNS })
      .filter((l) => l.l_shipdate <= last)
      .map((l): [string[], number[]] => {
        const price = l.l_extendedprice * (1 - l.l_discount);
        return [
          [l.l_returnflag, l.l_linestatus],
          [l.l_quantity, price, price * (1 + l.l_tax), 1],
        ];
      })
      .reduceByKey((a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]])
      .map(([, [quantity, price, charge, rows]]) => (quantity + price + charge) / rows)
      .sum();
  },
  async plain(_rows, lineitem) {
    const [last, groups] = [new Date('1998-09-02'), new Map<string, number[]>()];
    await eachParquetRow<Line>(lineitem, PRICING_COLUMNS, (l) => {
      if (l.l_shipdate > last) return;
      const [key, price] = [l.l_returnflag + l.l_linestatus, l.l_extendedprice * (1 - l.l_discount)];
      const group = groups.get(key) ?? groups.set(key, [0, 0, 0, 0]).get(key)!;
      group[0] += l.l_quantity;
      group[1] += price;
      group[2] += price * (1 + l.l_tax);
      group[3]++;
    });
    return sumOf(groups.values(), ([quantity, price, charge, rows]) => (quantity + price + charge) / rows);
  },
};

export const tpch3: Workload = {
  name: 'tpch-3',
  description: 'two joins of three Parquet tables, and the top ten',
  ...onTpchTables(3_830_997.3935, 'lineitem', 'orders', 'customer'),
  async kindling(sc, _rows, lineitem, orders, customer) {
    const day = new Date('1995-03-15');
    const builders = sc
      .parquetFile<Row<'customer'>>(customer, { columns: ['c_custkey', 'c_mktsegment'] })
      .filter((c) => c.c_mktsegment === 'BUILDING')
      .keyBy((c) => c.c_custkey);
    const open = sc
      .parquetFile<Row<'orders'>>(orders, { columns: ['o_orderkey', 'o_custkey', 'o_orderdate'] })
      .filter((o) => o.o_orderdate < day)
      .keyBy((o) => o.o_custkey)
      .join(builders)
      .map(([, [order]]) => [order.o_orderkey, order.o_orderdate]);
    const top = await sc
      .parquetFile<Line>(lineitem, { columns: ['l_orderkey', 'l_shipdate', 'l_extendedprice', 'l_discount'] })
      .filter((l) => l.l_shipdate > day)
      .keyBy((l) => l.l_orderkey)
      .join(open)
      .mapValues(([l]) => l.l_extendedprice * (1 - l.l_discount))
      .reduceByKey(add)
      .values()
      .top(10);
    return top.reduce(add, 0);
  },
  async plain(_rows, lineitem, orders, customer) {
    const day = new Date('1995-03-15');
    const [builders, open, revenues] = [new Set<bigint>(), new Set<bigint>(), new Map<bigint, number>()];
    await eachParquetRow<Row<'customer'>>(customer, ['c_custkey', 'c_mktsegment'], (c) => {
      if (c.c_mktsegment === 'BUILDING') builders.add(c.c_custkey);
    });
    await eachParquetRow<Row<'orders'>>(orders, ['o_orderkey', 'o_custkey', 'o_orderdate'], (o) => {
      if (o.o_orderdate < day && builders.has(o.o_custkey)) open.add(o.o_orderkey);
    });
    await eachParquetRow<Line>(lineitem, ['l_orderkey', 'l_shipdate', 'l_extendedprice', 'l_discount'], (l) => {
      if (l.l_shipdate > day && open.has(l.l_orderkey)) {
        addTo(revenues, l.l_orderkey, l.l_extendedprice * (1 - l.l_discount));
      }
    });
    return sumOfTop(10, revenues.values());
  },
};
