// A finished task's metrics, read off its block handles.
import { show } from '#base/errors.js';
import type { PairColumn } from '#columns/batches/column.js';
import { type Block, type Totals, totalsOfTable } from '#columns/blocks/block.js';
import { decodeBlock } from '#columns/encodings/decode.js';
import type { HotKey, Metrics } from '#core/insight/events.js';
import { tableHash } from '#core/keys/table-hash.js';
import { blockListsOf, totalsOf } from '../blocks/block-index.js';
import { BlockReader } from '../blocks/reader.js';
import type { Measurement, StoredOp, TaskResult, Work } from '../protocol/messages.js';
import type { TaskAttempt } from './task-attempt.js';

function totalsWritten({ blocks, slotTotals }: TaskResult): Totals | undefined {
  if (slotTotals === undefined) return blocks && totalsOfTable(blocks);
  const sumOf = (field: number): number =>
    slotTotals.reduce((sum, total, at) => (at % 2 === field ? sum + total : sum), 0);
  return { rows: sumOf(0), bytes: sumOf(1) };
}

export function measure(
  attempt: TaskAttempt,
  work: Work,
  product: TaskResult,
  { runTime, spilledBytes }: Pick<Metrics, 'runTime' | 'spilledBytes'>,
): Measurement {
  const [nodes, output] = work.kind === 'compute' ? [work.nodes, work.output] : [[], undefined];
  const shuffled = nodes.flatMap(({ op }) => ((op.kind === 'stored' || op.kind === 'runs') && op.shuffle ? [op] : []));
  const written = output && totalsWritten(product);
  const metrics = {
    runTime,
    rowsIn: attempt.meter.rows,
    rowsOut: product.rows ?? written?.rows ?? 0,
    shuffleBytesRead: shuffled.reduce((sum, op) => sum + totalsOf(op).bytes, 0),
    shuffleBytesWritten: output?.kind === 'shuffle' ? (written?.bytes ?? 0) : 0,
    spilledBytes,
    compiledRows: attempt.meter.compiledRows,
    slowRows: attempt.meter.slowRows,
  };
  const stopsEarly = output?.kind === 'blocks' && output.limit < Infinity;
  const skewed = stopsEarly ? [] : shuffled.filter(({ shuffle }) => shuffle === 'skewed');
  return { metrics, hotKey: skewed.length > 0 ? findHotKey(attempt, skewed) : undefined };
}

const SAMPLED_BLOCKS = 48;
const KEYS_PER_BLOCK = 16;
const LEAST_HOT_SHARE = 0.2;
/** Its multiples spread evenly, and fall in step with no pattern in the data. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/**
 * Samples a few blocks, each with a chance in proportion to its rows. The work is the same for any size of partition.
 */
function findHotKey(attempt: TaskAttempt, inputs: readonly StoredOp[]): HotKey | undefined {
  const rows = inputs.reduce((sum, input) => sum + totalsOf(input).rows, 0);
  const spread = (index: number, size: number): number => Math.floor(((index * GOLDEN_RATIO) % 1) * size);
  const positions = Array.from({ length: SAMPLED_BLOCKS }, (_, i) => spread(i + 1, rows)).sort((a, b) => a - b);
  const accumulators = new Map<number, { readonly key: unknown; count: number }>();
  const reader = new BlockReader(attempt.host.storage);
  let [draws, next, end] = [0, 0, 0];
  const sample = (block: Block, times: number): void => {
    const { keys } = decodeBlock(reader.bytesOf(block), attempt.classRegistry) as PairColumn;
    for (let i = 0; i < times; i++) {
      const key = keys.at(block.from + spread(++draws, block.to - block.from));
      const hash = tableHash(key);
      const partial = accumulators.get(hash) ?? { key, count: 0 };
      accumulators.set(hash, partial);
      partial.count++;
    }
  };
  try {
    for (const block of inputs.flatMap((input) => [...blockListsOf(reader, input)].flat())) {
      const first = next;
      end += block.to - block.from;
      while (positions[next] < end) next++;
      if (next > first) sample(block, (next - first) * KEYS_PER_BLOCK);
    }
    const { key, count } = [...accumulators.values()].reduce((a, b) => (b.count > a.count ? b : a));
    return count < LEAST_HOT_SHARE * draws ? undefined : { key: show(key), rows: Math.round((rows * count) / draws) };
  } catch {
    // The task's own work is done, and must not fail over a hint: a file may have gone, or a key have no hash.
    return undefined;
  } finally {
    reader.close();
  }
}
