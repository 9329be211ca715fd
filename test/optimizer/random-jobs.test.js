// Holds `optimize: true` against `false`, over random functions and odd files.
import { describe } from 'vitest';
import { testRandomJobs } from './random-comparison.js';
import { jobOfForms } from './random-jobs.js';
import { useContextPair } from './support.js';

const isSoak = import.meta.env.MODE === 'soak';
const FIRST_SEED = Number(process.env.KINDLING_SEED ?? 0);
const JOBS = Number(process.env.KINDLING_JOBS ?? (isSoak ? 10_000 : 160));

describe.each([
  { name: 'in memory', options: {}, first: FIRST_SEED, jobs: JOBS },
  { name: 'always spilling', options: { memoryLimit: 0 }, first: FIRST_SEED + JOBS, jobs: JOBS / 8 },
  { name: 'each form by itself', options: {}, first: FIRST_SEED, jobs: JOBS / 2, writeJob: jobOfForms },
])('$name', ({ options, first, jobs, writeJob }) => {
  testRandomJobs(useContextPair(options), { first, jobs, writeJob, timeout: Math.max(60_000, jobs * 500) });
});
