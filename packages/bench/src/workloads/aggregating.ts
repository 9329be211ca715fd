import { type EventRow, eachLine, events, words } from '../inputs.js';
import { mix } from '../mix.js';
import { add, append, type Workload } from './workload.js';

export const wordcount: Workload = {
  name: 'wordcount',
  description: 'flatMap and reduceByKey over the words of a file',
  rows: 24e6,
  recordedAnswer: 83_872_473,
  inputs: (rows) => [words(rows)],
  kindling: (sc, _rows, file) =>
    sc
      .textFile(file)
      .flatMap((line) => line.split(' '))
      .map((word) => [word, 1])
      .reduceByKey(add)
      .map(([word, count]) => word.length * count + 1)
      .reduce(add),
  async plain(_rows, file) {
    const counts = new Map<string, number>();
    await eachLine(file, (line) => {
      for (const word of line.split(' ')) counts.set(word, (counts.get(word) ?? 0) + 1);
    });
    let answer = 0;
    for (const [word, count] of counts) answer += word.length * count + 1;
    return answer;
  },
};

function sumByKey(keys: number): Pick<Workload, 'description' | 'kindling' | 'plain'> {
  return {
    description: `reduceByKey into ${keys.toLocaleString('en')} keys`,
    kindling: (sc, rows) =>
      sc
        .range(0, rows)
        .map((i) => [mix(i) % keys, i % 100])
        .reduceByKey(add)
        .map(([key, sum]) => (key + sum) % 1000)
        .reduce(add),
    plain(rows) {
      const sums = new Map<number, number>();
      for (let i = 0; i < rows; i++) {
        const key = mix(i) % keys;
        sums.set(key, (sums.get(key) ?? 0) + (i % 100));
      }
      let answer = 0;
      for (const [key, sum] of sums) answer += (key + sum) % 1000;
      return answer;
    },
  };
}

export const reduceFew: Workload = { name: 'reduce-few', rows: 100e6, recordedAnswer: 494_500, ...sumByKey(1000) };
export const reduceMany: Workload = { name: 'reduce-many', rows: 20e6, recordedAnswer: 999_024_236, ...sumByKey(2e6) };

export const group: Workload = {
  name: 'group',
  description: "groupByKey into 100,000 keys, then each group's middle value",
  rows: 10e6,
  recordedAnswer: 50_115_167,
  needsSourceOrder: true,
  kindling: (sc, rows) =>
    sc
      .range(0, rows)
      .map((i) => [mix(i) % 100_000, i % 1000])
      .groupByKey()
      .map(([, values]) => values[values.length >> 1]!)
      .reduce(add),
  plain(rows) {
    const groups = new Map<number, number[]>();
    for (let i = 0; i < rows; i++) append(groups, mix(i) % 100_000, i % 1000);
    let answer = 0;
    for (const values of groups.values()) answer += values[values.length >> 1]!;
    return answer;
  },
};

type SumAndCount = [sum: number, count: number];

export const average: Workload = {
  name: 'average',
  description: 'JSON.parse and combineByKey, ten lines to a key',
  rows: 2e6,
  recordedAnswer: 99_811_638,
  inputs: (rows) => [events(rows)],
  kindling: (sc, _rows, file) =>
    sc
      .textFile(file)
      .map((line): EventRow => JSON.parse(line))
      .filter((event) => event.status === 200)
      .map((event) => [event.user, event.ms])
      .combineByKey(
        (ms): SumAndCount => [ms, 1],
        ([sum, count], ms): SumAndCount => [sum + ms, count + 1],
        (a, b): SumAndCount => [a[0] + b[0], a[1] + b[1]],
      )
      .map(([, [sum, count]]) => Math.floor(sum / count))
      .fold(0, add),
  async plain(_rows, file) {
    const totals = new Map<string, SumAndCount>();
    await eachLine(file, (line) => {
      const event: EventRow = JSON.parse(line);
      if (event.status !== 200) return;
      const total = totals.get(event.user);
      if (total) {
        total[0] += event.ms;
        total[1]++;
      } else totals.set(event.user, [event.ms, 1]);
    });
    let answer = 0;
    for (const [sum, count] of totals.values()) answer += Math.floor(sum / count);
    return answer;
  },
};
