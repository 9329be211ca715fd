// Jobs that are about memory, not speed. Nothing here holds more than a row at a time: the peak is the engine's.
import { recordKey, records } from '../inputs.js';
import { mix } from '../mix.js';
import { add, sumOver, type Workload } from './workload.js';

/** From 1 to 2 ** 20. It ties a record's key to its index, so a sum of them shows rows lost, doubled or mixed up. */
function fingerprint(key: string, index: number): number {
  let hash = index;
  for (let i = 0; i < key.length; i++) hash = (Math.imul(hash, 31) + key.charCodeAt(i)) | 0;
  return 1 + (mix(hash) & 0xfffff);
}

interface SortedRun {
  first: string;
  last: string;
  fingerprints: number;
}

/** Checks the order within one partition, and gives what it takes to check the order between them. */
function checkSorted(rows: Iterable<readonly [string, string]>): SortedRun[] {
  let run: SortedRun | undefined;
  for (const [key, rest] of rows) {
    run ??= { first: key, last: key, fingerprints: 0 };
    if (key < run.last) throw new Error(`The sort put '${key}' after '${run.last}'.`);
    if (rest.length !== 89) throw new Error(`The sort changed the value of '${key}' to '${rest}'.`);
    run.last = key;
    run.fingerprints += fingerprint(key, Number(rest.slice(rest.lastIndexOf('.') + 1)));
  }
  return run ? [run] : [];
}

export const bigSort: Workload = {
  name: 'big-sort',
  description: 'sortByKey over a file of 100-byte lines (2 GB) with 10-byte keys',
  rows: 20e6,
  inputs: (rows) => [records(rows)],
  async kindling(sc, _rows, file) {
    const runs = await sc
      .textFile(file)
      .map((line) => [line.slice(0, 10), line.slice(10)])
      .sortByKey()
      .mapPartitions(checkSorted)
      .collect();
    const misplaced = runs.find((run, i) => i > 0 && run.first < runs[i - 1]!.last);
    if (misplaced) throw new Error(`The sort put '${misplaced.first}' in a partition after larger keys.`);
    return sumOver(runs.length, (i) => runs[i]!.fingerprints);
  },
  formula: (rows) => sumOver(rows, (i) => fingerprint(recordKey(i), i)),
};

/** Partitions of 32 MiB, as a file of such rows would get. */
const ROWS_PER_PARTITION = Math.floor(2 ** 25 / 100);
const ROWS_PER_GROUP = 10;
const TEXTS = Array.from({ length: 1021 }, (_, i) => String(i).padStart(92, '.'));

export const bigGroup: Workload = {
  name: 'big-group',
  description: 'groupByKey over 100-byte pairs (2 GB) in partitions of 32 MB, ten to a key',
  rows: 20e6,
  kindling(sc, rows) {
    const keys = Math.ceil(rows / ROWS_PER_GROUP);
    return sc
      .range(0, rows, 1, Math.ceil(rows / ROWS_PER_PARTITION))
      .map((i) => [2 ** 31 + (mix(i) % keys), TEXTS[i % TEXTS.length]!])
      .groupByKey()
      .map(([key, texts]) => texts.reduce((sum, text) => sum + (key % 7) + text.charCodeAt(91), 0))
      .reduce(add);
  },
  formula(rows) {
    const keys = Math.ceil(rows / ROWS_PER_GROUP);
    return sumOver(rows, (i) => ((2 ** 31 + (mix(i) % keys)) % 7) + TEXTS[i % TEXTS.length]!.charCodeAt(91));
  },
};

/** One row in eleven repeats a key that came long before. */
const distinctKeys = (rows: number): number => Math.ceil((rows * 10) / 11);
/** Multiplying by an odd number scatters 32-bit integers, and never makes two of them equal. */
const scatter = (i: number): number => Math.imul(i, 0x9e3779b1);

export const bigDistinct: Workload = {
  name: 'big-distinct',
  description: 'distinct into one partition, which gets 30M keys',
  rows: 33e6,
  kindling(sc, rows) {
    const keys = distinctKeys(rows);
    return sc
      .range(0, rows)
      .map((i) => scatter(i % keys))
      .distinct(1)
      .map((key) => 1 + (key >>> 22))
      .reduce(add);
  },
  formula: (rows) => sumOver(distinctKeys(rows), (i) => 1 + (scatter(i) >>> 22)),
};

const COLD_KEYS = 1000;
/** Key 0 has all the rows but the first few. */
const skewedKey = (i: number): number => (i < COLD_KEYS ? i + 1 : 0);
const score = (text: string): number => text.length + text.charCodeAt(text.length - 1);

export const hotJoin: Workload = {
  name: 'hot-join',
  description: 'join where one key has all the rows, first on the left, then on the right',
  rows: 20e6,
  async kindling(sc, rows) {
    const skewed = sc.range(0, rows + COLD_KEYS).map((i) => [skewedKey(i), `row-${i}`]);
    const weights = sc.range(0, COLD_KEYS + 1).map((key) => [key, key + 3]);
    const onTheLeft = skewed.join(weights).map(([, [text, weight]]) => weight * score(text));
    const onTheRight = weights.join(skewed).map(([, [weight, text]]) => weight * score(text));
    return (await onTheLeft.reduce(add)) + (await onTheRight.reduce(add));
  },
  formula: (rows) => sumOver(rows + COLD_KEYS, (i) => 2 * (skewedKey(i) + 3) * score(`row-${i}`)),
};

const JOBS = 300;
const PAYLOAD_CHARS = 96;

export const manyJobs: Workload = {
  name: 'many-jobs',
  description: `${JOBS} jobs in a row, each shuffling 30 MB`,
  rows: 90e6,
  async kindling(sc, rows) {
    const rowsPerJob = Math.ceil(rows / JOBS);
    let answer = 0;
    for (let job = 0; job < JOBS; job++) {
      answer += await sc
        .range(job * rowsPerJob, (job + 1) * rowsPerJob)
        .map((i) => [mix(i), String(i).padStart(PAYLOAD_CHARS, '.')])
        .partitionBy(4)
        .map(([key, payload]) => (key % 1000) + payload.length)
        .reduce(add);
    }
    return answer;
  },
  formula: (rows) => sumOver(JOBS * Math.ceil(rows / JOBS), (i) => (mix(i) % 1000) + PAYLOAD_CHARS),
};
