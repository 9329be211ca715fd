// Sorts of objects. Each answer ties a row's id to its rank, so it also shows that ties kept their order.
import { type Sale, sale } from '../sales.js';
import { add, type Workload } from './workload.js';

const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
const placed = ({ id }: Sale, rank: number): number => (id + rank) % 1000;

function plainSort(rows: number, compare: (a: Sale, b: Sale) => number): number {
  return Array.from({ length: rows }, (_, i) => sale(i))
    .sort(compare)
    .reduce((answer, row, rank) => answer + placed(row, rank), 0);
}

export const sortFields: Workload = {
  name: 'sort-fields',
  description: 'sortBy of objects on [region, product, -cents], and zipWithIndex',
  rows: 1.5e6,
  kindling: (sc, rows) =>
    sc
      .range(0, rows)
      .map(sale)
      .sortBy(({ region, product, cents }) => [region, product, -cents])
      .zipWithIndex()
      .map(([row, rank]) => placed(row, rank))
      .reduce(add),
  plain: (rows) =>
    plainSort(rows, (a, b) => compareText(a.region, b.region) || a.product - b.product || b.cents - a.cents),
};

/** The dearest item first, compared without a division; then by region. */
const byUnitPrice = (a: Sale, b: Sale): number =>
  b.cents * a.quantity - a.cents * b.quantity || compareText(a.region, b.region);

export const sortComparator: Workload = {
  name: 'sort-comparator',
  description: "sortBy of objects with the user's comparator, and zipWithIndex",
  rows: 1.5e6,
  kindling: (sc, rows) =>
    sc
      .range(0, rows)
      .map(sale)
      .sortBy((row) => row, true, undefined, byUnitPrice)
      .zipWithIndex()
      .map(([row, rank]) => placed(row, rank))
      .reduce(add),
  plain: (rows) => plainSort(rows, byUnitPrice),
};
