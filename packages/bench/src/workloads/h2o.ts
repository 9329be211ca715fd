// Queries of the H2O group-by benchmark, each written in another style.
import { eachGroupsRow, groupsCsv } from '../data/text-files.js';
import { addTo, sumOf, type Workload } from './workload.js';

const onGroups: Pick<Workload, 'rows' | 'inputs'> = { rows: 5e6, inputs: (rows) => [groupsCsv(rows)] };

export const h2oKeys: Workload = {
  name: 'h2o-keys',
  description: 'a template string as the key, and a unary plus on an untyped column',
  ...onGroups,
  recordedAnswer: 5_009_088,
  kindling: (sc, _rows, file) =>
    sc
      .csvFile(file)
      .map(({ id1, id2, v1 }) => [`${id1}|${id2}`, +v1])
      .reduceByKey((sum, v1) => sum + v1)
      .map(([key, sum]) => (key.length * sum) % 1000)
      .sum(),
  async plain(_rows, file) {
    const sums = new Map<string, number>();
    await eachGroupsRow(file, (cells) => addTo(sums, `${cells[0]}|${cells[1]}`, +cells[6]));
    return sumOf(sums, ([key, sum]) => (key.length * sum) % 1000);
  },
};

function addInto(totals: number[], values: number[]): number[] {
  for (let i = 0; i < totals.length; i++) totals[i] += values[i];
  return totals;
}

const sumOfMeans = ([count, ...sums]: number[]): number => sums.reduce((all, sum) => all + sum / count, 0);

export const h2oMeans: Workload = {
  name: 'h2o-means',
  description: 'means of three columns by 50,000 integers, in an array that a for loop changes in place',
  ...onGroups,
  recordedAnswer: 3_004_571.03011,
  isApproximate: true,
  kindling: (sc, _rows, file) =>
    sc
      .csvFile(file)
      .map((row): [number, number[]] => [parseInt(row.id6, 10), [1, ...[row.v1, row.v2, row.v3].map(parseFloat)]])
      .reduceByKey(addInto)
      .values()
      .map(sumOfMeans)
      .sum(),
  async plain(_rows, file) {
    const groups = new Map<number, number[]>();
    await eachGroupsRow(file, (cells) => {
      const [key, values] = [parseInt(cells[5], 10), [1, +cells[6], +cells[7], +cells[8]]];
      const totals = groups.get(key);
      if (totals) addInto(totals, values);
      else groups.set(key, values);
    });
    return sumOf(groups.values(), sumOfMeans);
  },
};

export const h2oRange: Workload = {
  name: 'h2o-range',
  description: 'max(v1) - min(v2) by 50,000 strings, with combineByKey and a combiner that is spread',
  ...onGroups,
  recordedAnswer: 199_940,
  kindling: (sc, _rows, file) =>
    sc
      .csvFile(file, { columns: { v1: 'number', v2: 'number' } })
      .keyBy((row) => row.id3)
      .combineByKey(
        (row) => ({ high: row.v1 ?? 0, low: row.v2 ?? 0 }),
        (range, { v1, v2 }) => {
          if (v1 !== null && v1 > range.high) range = { ...range, high: v1 };
          return v2 !== null && v2 < range.low ? { ...range, low: v2 } : range;
        },
        (a, b) => ({ high: Math.max(a.high, b.high), low: Math.min(a.low, b.low) }),
      )
      .mapValues(({ high, low }) => high - low)
      .values()
      .sum(),
  async plain(_rows, file) {
    const ranges = new Map<string, { high: number; low: number }>();
    await eachGroupsRow(file, (cells) => {
      const [v1, v2, range] = [Number(cells[6]), Number(cells[7]), ranges.get(cells[2])];
      if (range) {
        if (v1 > range.high) range.high = v1;
        if (v2 < range.low) range.low = v2;
      } else ranges.set(cells[2], { high: v1, low: v2 });
    });
    return sumOf(ranges.values(), ({ high, low }) => high - low);
  },
};

const NO_MOMENTS = { n: 0, x: 0, y: 0, xx: 0, yy: 0, xy: 0 };
type Moments = typeof NO_MOMENTS;

function observe(m: Moments, [x, y]: [number, number]): Moments {
  m.n += 1;
  m.x += x;
  m.y += y;
  m.xx += x ** 2;
  m.yy += y ** 2;
  m.xy += x * y;
  return m;
}

function mergeMoments(a: Moments, b: Moments): Moments {
  for (const name of Object.keys(a) as (keyof Moments)[]) a[name] += b[name];
  return a;
}

/** It is 0 where a column does not vary. */
function squaredCorrelation({ n, x, y, xx, yy, xy }: Moments): number {
  return (n * xy - x * y) ** 2 / ((n * xx - x * x) * (n * yy - y * y)) || 0;
}

export const h2oCorrelation: Workload = {
  name: 'h2o-correlation',
  description: 'a correlation by a tuple of a string and a number, in an object that is changed in place',
  ...onGroups,
  recordedAnswer: 20.3056197741,
  isApproximate: true,
  kindling: (sc, _rows, file) =>
    sc
      .csvFile(file, { columns: { id4: 'number', v1: 'number', v2: 'number' } })
      .map((row): [unknown[], [number, number]] => [
        [row.id2, row.id4],
        [row.v1!, row.v2!],
      ])
      .aggregateByKey(NO_MOMENTS, observe, mergeMoments)
      .map(([, moments]) => squaredCorrelation(moments))
      .sum(),
  async plain(_rows, file) {
    const groups = new Map<string, Moments>();
    await eachGroupsRow(file, (cells) => {
      const key = `${cells[1]} ${cells[3]}`;
      observe(groups.get(key) ?? groups.set(key, { ...NO_MOMENTS }).get(key)!, [Number(cells[6]), Number(cells[7])]);
    });
    return sumOf(groups.values(), squaredCorrelation);
  },
};
