import { eachLine, records } from '../inputs.js';
import { mix } from '../mix.js';
import { add, type Workload } from './workload.js';

export const sortNumbers: Workload = {
  name: 'sort-numbers',
  description: 'sortByKey and zipWithIndex over pairs of numbers',
  rows: 5e6,
  recordedAnswer: 2_497_001_373,
  kindling: (sc, rows) =>
    sc
      .range(0, rows)
      .map((i) => [mix(i), i])
      .sortByKey()
      .zipWithIndex()
      .map(([[key], rank]) => (key + rank) % 1000)
      .reduce(add),
  plain: (rows) =>
    Array.from({ length: rows }, (_, i): [number, number] => [mix(i), i])
      .sort((a, b) => a[0] - b[0])
      .reduce((answer, [key], rank) => answer + ((key + rank) % 1000), 0),
};

export const sortStrings: Workload = {
  name: 'sort-strings',
  description: 'sortByKey and zipWithIndex over 100-byte lines with 10-byte keys',
  rows: 2e6,
  recordedAnswer: 999_014_918,
  inputs: (rows) => [records(rows)],
  kindling: (sc, _rows, file) =>
    sc
      .textFile(file)
      .map((line) => [line.slice(0, 10), line.slice(10)])
      .sortByKey()
      .zipWithIndex()
      .map(([[key, rest], rank]) => (key.charCodeAt(9) + rest.length + rank) % 1000)
      .reduce(add),
  async plain(_rows, file) {
    const pairs: [string, string][] = [];
    await eachLine(file, (line) => pairs.push([line.slice(0, 10), line.slice(10)]));
    pairs.sort((a, b) => (a[0] < b[0] ? -1 : a[0] > b[0] ? 1 : 0));
    return pairs.reduce((answer, [key, rest], rank) => answer + ((key.charCodeAt(9) + rest.length + rank) % 1000), 0);
  },
};
