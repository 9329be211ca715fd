// Cuts a partition's pairs into buckets that are worked on one at a time.
import type { BlockSink } from '#columns/blocks/block.js';
import { type Block, byGroup, UNGROUPED } from '#columns/blocks/block.js';
import { feed } from '#compiler/loops/loop.js';
import { type Bucketing, PairScatter } from './scatter.js';
import { batchesIn, type Workspace } from './workspace.js';

/** The pairs of the keys that agree on `usedBits` leading bits of their hash: for each input, in source order. */
export interface Bucket {
  readonly sides: readonly (readonly Block[])[];
  readonly usedBits: number;
}

export function bucketWriter(
  workspace: Workspace,
  sink: BlockSink,
  operation: string,
  bucketing: Bucketing,
): PairScatter {
  return new PairScatter(workspace, sink, { operation, partitions: 1, bucketing });
}

export function rewrite(workspace: Workspace, blocks: readonly Block[], writer: PairScatter): Block[] {
  feed(batchesIn(workspace, blocks), writer);
  return writer.finish();
}

/** The buckets that blocks are labelled with, in hash order. */
export function bucketsOf(sides: readonly (readonly Block[])[], usedBits: number): Bucket[] {
  const grouped = sides.map(byGroup);
  const labels = [...new Set(grouped.flatMap((groups) => [...groups.keys()]))].sort((a, b) => a - b);
  return labels.map((label) => ({ sides: grouped.map((groups) => groups.get(label) ?? []), usedBits }));
}

/**
 * The buckets of a shuffled partition. Where only some map tasks cut their output, the others' small ones are cut here.
 */
export function* shuffledBuckets(
  workspace: Workspace,
  operation: string,
  sides: readonly (readonly Block[])[],
  bits: number,
): Generator<Bucket> {
  if (sides.every((blocks) => blocks.every(({ group }) => group === UNGROUPED))) {
    yield { sides, usedBits: 0 };
    return;
  }
  const store = workspace.scratch();
  const cutAll = (blocks: readonly Block[]): Block[] => {
    const stretches: Block[][] = [];
    for (const block of blocks) {
      const last = stretches.at(-1);
      if (last?.[0].group === UNGROUPED && block.group === UNGROUPED) last.push(block);
      else stretches.push([block]);
    }
    return stretches.flatMap((stretch) =>
      stretch[0].group === UNGROUPED
        ? rewrite(workspace, stretch, bucketWriter(workspace, store, operation, { usedBits: 0, bits }))
        : stretch,
    );
  };
  yield* bucketsOf(sides.map(cutAll), bits);
  store.release();
}
