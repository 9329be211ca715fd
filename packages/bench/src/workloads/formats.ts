// Jobs on text, CSV and JSON, as users write them.
import type { RDD } from 'kindling-rdd';
import {
  type Activity,
  accessLog,
  activity,
  eachGroupsRow,
  groupsCsv,
  groupsRow,
  measurements,
} from '../data/text-files.js';
import { eachLine } from '../inputs.js';
import { loadLocalPackage } from '../peers/local-package.js';
import { add, addTo, sumOf, sumOfTop, sumOver, type Workload } from './workload.js';

export const stations: Workload = {
  name: 'stations',
  description: 'split, Number and an object as the combiner, as in the One Billion Row Challenge',
  rows: 20e6,
  recordedAnswer: 53_625.40253377,
  isApproximate: true,
  inputs: (rows) => [measurements(rows)],
  kindling: (sc, _rows, file) =>
    sc
      .textFile(file)
      .map((line) => {
        const [station, degrees] = line.split(';');
        return [station, Number(degrees)];
      })
      .aggregateByKey(
        { min: Infinity, max: -Infinity, sum: 0, count: 0 },
        (s, t) => ({ min: Math.min(s.min, t), max: Math.max(s.max, t), sum: s.sum + t, count: s.count + 1 }),
        (a, b) => ({
          min: Math.min(a.min, b.min),
          max: Math.max(a.max, b.max),
          sum: a.sum + b.sum,
          count: a.count + b.count,
        }),
      )
      .map(([, s]) => s.max - s.min + s.sum / s.count)
      .sum(),
  async plain(_rows, file) {
    const all = new Map<string, { min: number; max: number; sum: number; count: number }>();
    await eachLine(file, (line) => {
      const [station, degrees] = line.split(';');
      const [t, s] = [Number(degrees), all.get(station)];
      if (s) {
        s.min = Math.min(s.min, t);
        s.max = Math.max(s.max, t);
        s.sum += t;
        s.count++;
      } else all.set(station, { min: t, max: t, sum: t, count: 1 });
    });
    return sumOf(all.values(), (s) => s.max - s.min + s.sum / s.count);
  },
};

const LOG_LINE = /^(\S+) \S+ \S+ \[([^\]]+)\] "(\S+) (\S+) [^"]*" (\d{3}) (\d+)/;

export const logs: Workload = {
  name: 'logs',
  description: "a regular expression over a web server's log, then bytes per host",
  rows: 2e6,
  recordedAnswer: 82_924_997,
  inputs: (rows) => [accessLog(rows)],
  kindling: (sc, _rows, file) =>
    sc
      .textFile(file)
      .map((line) => LOG_LINE.exec(line))
      .filter((match) => match !== null && match[5] === '200')
      .map((match) => [match![1], Number(match![6])])
      .reduceByKey(add)
      .map(([host, bytes]) => (host.length + bytes) % 1000)
      .sum(),
  async plain(_rows, file) {
    const hosts = new Map<string, number>();
    await eachLine(file, (line) => {
      const match = LOG_LINE.exec(line);
      if (match !== null && match[5] === '200') addTo(hosts, match[1], Number(match[6]));
    });
    return sumOf(hosts, ([host, bytes]) => (host.length + bytes) % 1000);
  },
};

export const csvGroups: Workload = {
  name: 'csv-groups',
  description: '3 of 9 CSV columns, objects as values and 50,000 keys, as in the H2O group-by benchmark',
  rows: 5e6,
  recordedAnswer: 17_450_957.18382,
  isApproximate: true,
  inputs: (rows) => [groupsCsv(rows)],
  kindling: (sc, _rows, file) =>
    sc
      .csvFile(file, { columns: { v1: 'number', v3: 'number' } })
      .map((row) => [row.id3, { v1: row.v1!, v3: row.v3!, rows: 1 }])
      .reduceByKey((a, b) => ({ v1: a.v1 + b.v1, v3: a.v3 + b.v3, rows: a.rows + b.rows }))
      .map(([, group]) => group.v1 + group.v3 / group.rows)
      .sum(),
  async plain(_rows, file) {
    const groups = new Map<string, { v1: number; v3: number; rows: number }>();
    await eachGroupsRow(file, (cells) => {
      const [v1, v3, group] = [Number(cells[6]), Number(cells[8]), groups.get(cells[2])];
      if (group) {
        group.v1 += v1;
        group.v3 += v3;
        group.rows++;
      } else groups.set(cells[2], { v1, v3, rows: 1 });
    });
    return sumOf(groups.values(), (group) => group.v1 + group.v3 / group.rows);
  },
};

export const nestedJson: Workload = {
  name: 'nested-json',
  description: '3 fields of JSON events of 500 bytes, and the top ten keys',
  rows: 600_000,
  recordedAnswer: 116_972,
  inputs: (rows) => [activity(rows)],
  async kindling(sc, _rows, file) {
    const busiest = await sc
      .jsonLines<Activity>(file)
      .filter((event) => event.type === 'Push')
      .map((event) => [event.repo.name, event.payload.size!])
      .reduceByKey(add)
      .sortBy(([, commits]) => commits, false)
      .take(10);
    return sumOf(busiest, ([, commits]) => commits);
  },
  async plain(_rows, file) {
    const repos = new Map<string, number>();
    await eachLine(file, (line) => {
      const event: Activity = JSON.parse(line);
      if (event.type === 'Push') addTo(repos, event.repo.name, event.payload.size!);
    });
    return sumOfTop(10, repos.values());
  },
};

interface ParquetWriterPackage {
  parquetWriteFile(options: { filename: string; columnData: object[] }): unknown;
}

const sumOfAmounts = (rows: RDD<{ amount: number }>): Promise<number> => rows.map((row) => row.amount).sum();

export const toParquet: Workload = {
  name: 'to-parquet',
  description: 'filter and reshape a CSV file, and save it as Parquet',
  rows: 5e6,
  recordedAnswer: 59_989_682,
  inputs: (rows) => [groupsCsv(rows)],
  kindling: (sc, _rows, file, output) =>
    sc
      .csvFile(file, { columns: { id4: 'number', v1: 'number', v2: 'number', v3: 'number' } })
      .filter((row) => row.id4! < 50)
      .map((row) => ({ shop: row.id1.toUpperCase(), item: row.id3, amount: row.v1! * row.v2!, score: row.v3 }))
      .saveAsParquet(output),
  plainPackages: ['hyparquet-writer'],
  async plain(_rows, file, output) {
    const [shop, item, amount, score]: unknown[][] = [[], [], [], []];
    await eachGroupsRow(file, (cells) => {
      if (Number(cells[3]) >= 50) return;
      shop.push(cells[0].toUpperCase());
      item.push(cells[2]);
      amount.push(Number(cells[6]) * Number(cells[7]));
      score.push(Number(cells[8]));
    });
    await loadLocalPackage<ParquetWriterPackage>('hyparquet-writer').parquetWriteFile({
      filename: output,
      columnData: [
        { name: 'shop', type: 'STRING', data: shop },
        { name: 'item', type: 'STRING', data: item },
        { name: 'amount', type: 'DOUBLE', data: amount },
        { name: 'score', type: 'DOUBLE', data: score },
      ],
    });
  },
  readBack: (sc, output) => sumOfAmounts(sc.parquetFile(output, { columns: ['amount'] })),
  formula: (rows) =>
    sumOver(rows, (i) => {
      const [, , , id4, , , v1, v2] = groupsRow(i + 1) as number[];
      return id4 < 50 ? v1 * v2 : 0;
    }),
};
