import { recordKey } from '../inputs.js';
import { add, type Workload } from './workload.js';

const dictionary = Array.from({ length: 100 }, (_, i) => recordKey(1e8 + i));

function editDistance(a: string, b: string): number {
  const row: number[] = [];
  for (let j = 0; j <= b.length; j++) row.push(j);
  for (let i = 1; i <= a.length; i++) {
    let diagonal = row[0]!;
    row[0] = i;
    for (let j = 1; j <= b.length; j++) {
      const above = row[j]!;
      row[j] = Math.min(above + 1, row[j - 1]! + 1, diagonal + (a[i - 1] === b[j - 1] ? 0 : 1));
      diagonal = above;
    }
  }
  return row[b.length]!;
}

/** The index of the dictionary's entry that is nearest to a word. */
function nearestEntry(word: string): number {
  const distances = dictionary.map((entry) => editDistance(word, entry));
  return distances.indexOf(Math.min(...distances));
}

export const heavyFunctions: Workload = {
  name: 'heavy-functions',
  description: 'a map that takes 100 edit distances for each row, then reduceByKey',
  rows: 40_000,
  // Nearly all of its time is the user's, so the thread count bounds its speed-up whatever the engine does.
  isOutsideMean: true,
  kindling: (sc, rows) =>
    sc
      .range(0, rows)
      .map((i) => [nearestEntry(recordKey(i)), 1])
      .reduceByKey(add)
      .map(([entry, count]) => (entry + 1) * count)
      .reduce(add),
  plain(rows) {
    const counts = new Map<number, number>();
    for (let i = 0; i < rows; i++) {
      const entry = nearestEntry(recordKey(i));
      counts.set(entry, (counts.get(entry) ?? 0) + 1);
    }
    let answer = 0;
    for (const [entry, count] of counts) answer += (entry + 1) * count;
    return answer;
  },
};
