import type { Workload } from './workload.js';

const ROWS_PER_JOB = 100;
/**
 * A job without a shuffle is one stage, and a stage is one task for each partition. So
 * `sc.range(0, 100, 1, 2).map(f).count()` is 2 tasks at any thread count, whatever the engine makes of them.
 */
const TASKS_PER_JOB = 2;

const warmUpJobs = (jobs: number): number => Math.max(10, Math.ceil(jobs / 5));

/** The same tasks in the same rhythm: those of a job at once, and one job after the other. */
async function bareRoundTrips(jobs: number, threads: number): Promise<{ answer: number; ms: number }> {
  const { Piscina } = await import('piscina');
  const filename = new URL('./bare-task.js', import.meta.url).href;
  const pool = new Piscina<number, number>({ filename, minThreads: threads, maxThreads: threads });
  const run = async (count: number): Promise<number> => {
    let answer = 0;
    for (let job = 0; job < count; job++) {
      const tasks = Array.from({ length: TASKS_PER_JOB }, () => pool.run(ROWS_PER_JOB / TASKS_PER_JOB));
      for (const rows of await Promise.all(tasks)) answer += rows;
    }
    return answer;
  };
  try {
    await run(warmUpJobs(jobs));
    const start = performance.now();
    const answer = await run(jobs);
    return { answer, ms: performance.now() - start };
  } finally {
    await pool.destroy();
  }
}

/** Its rows are jobs. */
export const tinyJobs: Workload = {
  name: 'tiny-jobs',
  description: `a job of ${TASKS_PER_JOB} tasks for each row, warm, against bare Piscina round trips`,
  rows: 5000,
  isOutsideMean: true,
  warmUpRows: warmUpJobs,
  floor: { name: 'bare Piscina', measure: bareRoundTrips },
  async kindling(sc, jobs) {
    let answer = 0;
    for (let job = 0; job < jobs; job++) {
      answer += await sc
        .range(0, ROWS_PER_JOB, 1, TASKS_PER_JOB)
        .map((i) => i * job)
        .count();
    }
    return answer;
  },
  formula: (jobs) => jobs * ROWS_PER_JOB,
};
