// Holds `optimize: true` on the cluster against `false` on this machine.
import { testRandomJobs } from '../optimizer/random-comparison.js';
import { useContextPair } from '../optimizer/support.js';
import { sparkWith } from './cluster.js';

// With one core, as here, the first partition that has an error is the one that reports it.
const pair = useContextPair({}, { inline: false, spark: sparkWith({ 'spark.cores.max': 1 }) });
const [first, jobs] = [Number(process.env.KINDLING_SEED ?? 5000), Number(process.env.KINDLING_JOBS ?? 30)];

testRandomJobs(pair, { first, jobs, timeout: Math.max(240_000, jobs * 5000) });
