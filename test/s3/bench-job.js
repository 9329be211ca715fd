// Runs one of the benchmark's workloads on a folder in S3. Usage: node bench-job.js WORKLOAD FOLDER THREADS
import { createContext } from 'kindling-rdd';
import { allWorkloads } from '../../dist/bench/src/workloads/index.js';

const [name, folder, threads] = process.argv.slice(2);
const { rows, inputs, kindling } = allWorkloads.find((workload) => workload.name === name);
const files = [...inputs(rows).map((input) => input.name), 'output'].map((file) => `${folder}/${file}`);
const start = performance.now();
const sc = createContext({ parallelism: Number(threads) });
const answer = await kindling(sc, rows, ...files);
console.log(JSON.stringify({ ms: Math.round(performance.now() - start), answer }));
await sc.stop();
