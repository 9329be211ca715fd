// Aggregations whose keys or values are not the plain numbers and short words of the speed workloads.
import { eachLine, urls } from '../inputs.js';
import { mix } from '../mix.js';
import { type Sale, sale } from '../sales.js';
import { add, append, type Workload } from './workload.js';

export const tupleKeys: Workload = {
  name: 'tuple-keys',
  description: 'reduceByKey on [region, product], 100,000 keys',
  rows: 4e6,
  kindling: (sc, rows) =>
    sc
      .range(0, rows)
      .map(sale)
      .map(({ region, product, cents }): [[string, number], number] => [[region, product], cents])
      .reduceByKey(add)
      .map(([[region, product], sum]) => (region.length + product + sum) % 1000)
      .reduce(add),
  plain(rows) {
    const totals = new Map<string, Pick<Sale, 'region' | 'product' | 'cents'>>();
    for (let i = 0; i < rows; i++) {
      const { region, product, cents } = sale(i);
      const key = `${region}|${product}`;
      const total = totals.get(key);
      if (total) total.cents += cents;
      else totals.set(key, { region, product, cents });
    }
    let answer = 0;
    for (const { region, product, cents } of totals.values()) answer += (region.length + product + cents) % 1000;
    return answer;
  },
};

export const longKeys: Workload = {
  name: 'long-keys',
  description: 'reduceByKey on URLs of about 110 characters from a file, ten lines to a key',
  rows: 1.5e6,
  inputs: (rows) => [urls(rows)],
  kindling: (sc, _rows, file) =>
    sc
      .textFile(file)
      .map((url) => [url, 1])
      .reduceByKey(add)
      .map(([url, count]) => url.length * count * count)
      .reduce(add),
  async plain(_rows, file) {
    const counts = new Map<string, number>();
    await eachLine(file, (url) => counts.set(url, (counts.get(url) ?? 0) + 1));
    let answer = 0;
    for (const [url, count] of counts) answer += url.length * count * count;
    return answer;
  },
};

interface Summary {
  count: number;
  sum: number;
  min: number;
  max: number;
}

const digest = ({ count, sum, min, max }: Summary): number => Math.floor(sum / count) + max - min;

export const objectValues: Workload = {
  name: 'object-values',
  description: 'reduceByKey of { count, sum, min, max } into 200,000 keys',
  rows: 8e6,
  kindling: (sc, rows) =>
    sc
      .range(0, rows)
      .map(sale)
      .map(({ customer, cents }): [number, Summary] => [customer, { count: 1, sum: cents, min: cents, max: cents }])
      .reduceByKey((a, b) => ({
        count: a.count + b.count,
        sum: a.sum + b.sum,
        min: Math.min(a.min, b.min),
        max: Math.max(a.max, b.max),
      }))
      .map(([, summary]) => digest(summary))
      .reduce(add),
  plain(rows) {
    const summaries = new Map<number, Summary>();
    for (let i = 0; i < rows; i++) {
      const { customer, cents } = sale(i);
      const summary = summaries.get(customer);
      if (summary) {
        summary.count++;
        summary.sum += cents;
        summary.min = Math.min(summary.min, cents);
        summary.max = Math.max(summary.max, cents);
      } else summaries.set(customer, { count: 1, sum: cents, min: cents, max: cents });
    }
    let answer = 0;
    for (const summary of summaries.values()) answer += digest(summary);
    return answer;
  },
};

/** Half of all visits go to page 0, and the rest thin out over 100,000 pages as words do in a language. */
const pageOf = (i: number): number => (mix(i) % 2 ? 0 : Math.floor(100_000 ** (mix(i + 1e8) / 2 ** 30)));
const visitorOf = (i: number): number => mix(i + 2e8) % 50_000;

export const skewedKeys: Workload = {
  name: 'skewed-keys',
  description: "groupByKey where one key has half of the rows, then each group's distinct values",
  rows: 10e6,
  kindling: (sc, rows) =>
    sc
      .range(0, rows)
      .map((i) => [pageOf(i), visitorOf(i)])
      .groupByKey()
      .map(([, visitors]) => visitors.length + new Set(visitors).size)
      .reduce(add),
  plain(rows) {
    const groups = new Map<number, number[]>();
    for (let i = 0; i < rows; i++) append(groups, pageOf(i), visitorOf(i));
    let answer = 0;
    for (const visitors of groups.values()) answer += visitors.length + new Set(visitors).size;
    return answer;
  },
};
