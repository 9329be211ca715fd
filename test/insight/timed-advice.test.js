// Advice that depends on time. The jobs are real, but their tasks are given made-up times and threads.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { adviceFor } from '../../dist/core/src/insight/advice.js';
import { History } from '../../dist/core/src/insight/history.js';
import { EVENT_NAMES } from '../../dist/core/src/insight/monitor.js';
import { withContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';

/** `timing` gives `[milliseconds, thread, rows]` for a task. */
async function adviceOn(kind, body, timing) {
  const history = new History();
  await withContext({ parallelism: 2, inline: true }, (sc) => {
    for (const name of EVENT_NAMES) {
      sc.on(name, (event) => {
        if (name !== 'taskEnd') return history.record(event);
        const [runTime, thread = 0, rowsIn = event.metrics.rowsIn] = timing(event);
        history.record({ ...event, thread, metrics: { ...event.metrics, runTime, rowsIn } });
      });
    }
    return body(sc);
  });
  const found = adviceFor([...history.jobs.values()]).filter((advice) => advice.kind === kind);
  return found.map(({ title, finding, remedy }) => `${title}. ${finding} ${remedy}`);
}

describe('a slow task', () => {
  /** The partitions that are blamed, given the times of each job's tasks, which two threads take in turn. */
  async function blamed(...jobs) {
    const body = async (sc) => {
      for (const { length } of jobs) await sc.range(0, 60, 1, length).count();
    };
    const timing = ({ jobId, partitionId }) => [jobs[jobId - 1][partitionId], partitionId % 2];
    return (await adviceOn('skew', body, timing)).map((text) => Number(/Partition (\d) took/.exec(text)[1]));
  }

  test('is no skew if every thread starts slowly', async () => {
    expect(await blamed([3000, 2000, 50, 50, 50, 50])).toEqual([]);
  });

  test('is no skew on a thread that an earlier job did not warm up', async () => {
    expect(await blamed([3000], [50, 3000, 50, 50])).toEqual([]);
  });

  test('is skew among the later tasks, however slow the first were', async () => {
    expect(await blamed([9000, 9000, 50, 2000, 50, 50])).toEqual([3]);
    expect(await blamed([50, 50, 2000])).toEqual([2]);
  });

  test('is skew if a thread that was as cold got through its first task quickly', async () => {
    expect(await blamed([9, 9], [50, 3000])).toEqual([1]);
  });
});

describe('an RDD that two jobs both computed', () => {
  /** Each of the two jobs reads a million rows in one task. */
  function cacheAdvice(make, times) {
    const file = join(scratchFolder({ 'rows.csv': 'a,b\n1,2\n' }), 'rows.csv');
    const body = async (sc) => {
      const shared = make(sc, file)
        .coalesce(1)
        .map((row) => row.a);
      await shared.count();
      await shared.collect();
    };
    return adviceOn('recomputed', body, ({ jobId }) => [times[jobId - 1], 0, 1e6]);
  }
  const made = (sc) => sc.range(9).map((a) => ({ a }));

  test('wants cache() on the last such step, if that takes longer than a cache would', async () => {
    expect(await cacheAdvice(made, [1500, 1500])).toEqual([
      expect.stringMatching(/^map at \S+ was computed twice.*count at .*collect at .*up to 1.0 s.*cache\(\)/),
    ]);
  });

  test('does not if either job shows that it is quick', async () => {
    for (const times of [
      [9000, 100],
      [100, 9000],
    ])
      expect(await cacheAdvice(made, times)).toEqual([]);
  });

  test('has to be slower still if the cache would make a reader build more fields', async () => {
    const read = (sc, file) => sc.csvFile(file);
    expect(await cacheAdvice(read, [1500, 1500])).toEqual([]);
    expect(await cacheAdvice(read, [9000, 9000])).toHaveLength(1);
  });

  test('does not if it is only a file', async () => {
    const file = join(scratchFolder({ 'rows.txt': 'a' }), 'rows.txt');
    const body = async (sc) => {
      const lines = sc.textFile(file);
      for (const f of [String, Number]) await lines.map(f).collect();
    };
    expect(await adviceOn('recomputed', body, () => [9000])).toEqual([]);
  });
});
