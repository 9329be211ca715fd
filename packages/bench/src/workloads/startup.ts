import type { Workload } from './workload.js';

export const startup: Workload = {
  name: 'startup',
  description: 'a whole process that runs one reduceByKey, against node -e 0',
  rows: 3,
  isWholeProcess: true,
  floor: { name: 'node -e 0' },
  async kindling(sc) {
    const pairs: [string, number][] = [
      ['a', 1],
      ['b', 2],
      ['a', 3],
    ];
    const sums = await sc
      .parallelize(pairs)
      .reduceByKey((a, b) => a + b)
      .collect();
    return sums.reduce((answer, [, sum]) => answer + sum * sum, 0);
  },
  formula: () => 4 * 4 + 2 * 2,
};
