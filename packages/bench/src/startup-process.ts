// The process that the startup workload times from outside. It leaves out the rest of the benchmark's modules.
import { createContext } from 'kindling-rdd';
import { contextOptions } from './context-options.js';
import { startup } from './workloads/startup.js';

const sc = createContext(contextOptions(JSON.parse(process.argv[2]!)));
const answer = await startup.kindling(sc, startup.rows);
await sc.stop();
console.log(JSON.stringify({ answer, peakRssBytes: process.resourceUsage().maxRSS * 1024 }));
