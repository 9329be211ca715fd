// Shows the driver's memory for a shuffle that is too large to run. The driver, its scheduler and its pool are the real
// ones. The threads are not: they answer with the index that a real task would write, and store no rows.
//
//   node scripts/simulate-shuffle.mjs [gigabytes]
import { Context } from '../dist/core/src/api/context.js';
import { settingsFrom } from '../dist/core/src/api/settings.js';
import { Monitor } from '../dist/core/src/insight/monitor.js';
import { shuffleSink } from '../dist/executor/src/blocks/block-index.js';
import { BlockManager } from '../dist/executor/src/driver/block-manager.js';
import { Driver } from '../dist/executor/src/driver/driver.js';
import { ThreadDispatcher } from '../dist/executor/src/driver/thread-dispatcher.js';
import { budgetFor } from '../dist/executor/src/memory/budget.js';
import { Pool } from '../dist/executor/src/pool/pool.js';

const MB = 2 ** 20;
const THREADS = 2;
/** A file gets a partition for each 32 MB, and a task writes its blocks after every 4 MB. */
const PARTITION_BYTES = 32 * MB;
const BUFFER_BYTES = 4 * MB;
const ROW_BYTES = 100;

const gigabytes = Number(process.argv[2] ?? 1024);
const partitions = Math.ceil((gigabytes * 1024 * MB) / PARTITION_BYTES);
const counts = { tasks: 0, blocks: 0, handlesReceived: 0, handlesSent: 0 };

/** What a task answers that scatters so many bytes evenly over the `targets`. */
function scattered(bytes, targets, groupSize) {
  const sink = shuffleSink(
    { put: ({ length }) => ({ file: 1, offset: 0, length, checksum: 0 }) },
    partitions,
    groupSize,
  );
  const length = Math.ceil(BUFFER_BYTES / targets.length);
  const block = { group: -1, from: 0, to: Math.ceil(length / ROW_BYTES), file: 1, offset: 0, length, checksum: 0 };
  const held = [];
  for (let written = 0; written < bytes; written += BUFFER_BYTES) {
    sink.offerHandles(held);
    for (const partition of targets) held.push({ ...block, partition });
  }
  return { product: { ...sink.finish(held), digest: 0 }, blocks: Math.ceil(bytes / BUFFER_BYTES) * targets.length };
}

const multiples = (count, step) => Array.from({ length: count }, (_, i) => i * step);
/** All tasks of a stage answer alike, apart from where their rows go, which costs the driver the same. */
const answers = {};

function answerTo(work) {
  if (work.kind === 'regroup')
    return (answers.regroup ??= scattered(work.groupSize * PARTITION_BYTES, multiples(work.groupSize, 1), 1));
  const { kind, groupSize } = work.output;
  if (kind !== 'shuffle') return { product: { rows: 1 }, blocks: 0 };
  const targets = () => multiples(Math.ceil(partitions / groupSize), groupSize);
  return (answers.map ??= scattered(PARTITION_BYTES, targets(), groupSize));
}

const handlesIn = ({ blocks }) => (blocks?.length ?? 0) / 8;
const METRICS = { runTime: 1, rowsIn: 0, rowsOut: 0, shuffleBytesRead: 0, shuffleBytesWritten: 0, spilledBytes: 0 };

const simulatedThread = () => ({
  start: async () => 1,
  forget() {},
  async stop() {},
  async run({ task: { work, owner } }) {
    await new Promise(setImmediate);
    const { product, blocks } = answerTo(work);
    counts.tasks++;
    counts.blocks += blocks;
    counts.handlesReceived += handlesIn(product);
    for (const input of work.nodes?.map(({ op }) => op) ?? [work]) counts.handlesSent += handlesIn(input);
    const footprint = { extents: [], file: blocks > 0 ? owner * 2 ** 22 : undefined, bytes: 0 };
    const measurement = { metrics: { ...METRICS, compiledRows: 0, slowRows: 0 }, hotKey: undefined };
    return structuredClone({ kind: 'done', product: { ...product, footprint }, updates: [], classes: [], measurement });
  },
});

const blockManager = new BlockManager(budgetFor(64 * MB, THREADS));
const pool = new Pool(Array.from({ length: THREADS }, simulatedThread));
const driver = new Driver({
  blockManager,
  dispatcher: new ThreadDispatcher(pool, blockManager.storage, 1, undefined),
  parallelism: THREADS,
  slots: THREADS,
  monitor: new Monitor({ progress: false, inline: false }),
  optimizing: settingsFrom({}).optimizing,
});
const sc = new Context(driver, THREADS, () => {});
const finished = await sc
  .range(0, Math.floor((partitions * PARTITION_BYTES) / ROW_BYTES), 1, partitions)
  .map((i) => [i, 'a row'])
  .groupByKey()
  .count();
const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
await sc.stop();
const usage = { peakMB: Math.round(maxRSS / 1024), cpuSeconds: Math.round((userCPUTime + systemCPUTime) / 1e5) / 10 };
console.log(JSON.stringify({ gigabytes, partitions: finished, ...counts, ...usage }));
