// Guesses how much data a plan comes from, before it has run.
import { bytesInSplit } from '#core/plan/ops.js';
import { type Plan, partitionsOf } from '#core/plan/plan.js';
import { totalsOf } from '../blocks/block-index.js';
import type { PartitionProvider } from './partition-provider.js';

const BYTES_PER_NUMBER = 8;
/** A longer lineage is not followed, or a loop of joins would take quadratic time. */
const MAX_VISITED_PLANS = 256;

/** The bytes of the files, ranges, given rows and finished shuffles behind a plan. It is NaN if some are unknown. */
export function inputBytesOf(root: Plan, providerOf: (plan: Plan) => PartitionProvider | undefined): number {
  const reached = new Set([root]);
  let bytes = 0;
  for (const plan of reached) {
    const own = storedBytesOf(plan, providerOf(plan)) ?? sourceBytesOf(plan);
    if (own !== undefined) bytes += own;
    else if (plan.inputs.length === 0 || reached.size > MAX_VISITED_PLANS) return Number.NaN;
    else for (const input of plan.inputs) reached.add(input);
  }
  return bytes;
}

function storedBytesOf(plan: Plan, provider: PartitionProvider | undefined): number | undefined {
  if (provider === undefined) return undefined;
  let bytes = 0;
  for (const partition of partitionsOf(plan)) {
    const stored = provider.open(partition);
    if (stored === undefined) return undefined;
    bytes += totalsOf(stored.op).bytes;
  }
  return bytes;
}

function sourceBytesOf({ op, files }: Plan): number | undefined {
  if (op.kind === 'range') return op.size * BYTES_PER_NUMBER;
  return files
    ?.splits()
    .flat()
    .reduce((sum, split) => sum + bytesInSplit(split), 0);
}
