// How blocks go by on a cluster. The driver's tables have one row for all blocks that a task wrote for one partition:
// its `file` is the task's output number, its `offset` counts the blocks, and its checksum covers them all. A block
// that the driver sends along with a task has a row of its own, with its place among those as `offset`.

import { crc32 } from '#base/lazy.js';
import type { BlockSink } from '#columns/blocks/block.js';
import { type Block, blockAt, IN_MEMORY, type Location, rowsIn, UNGROUPED } from '#columns/blocks/block.js';
import type { Work } from '#executor/protocol/messages.js';
import { OBJECT_FILE } from '#formats/objects/layout.js';

/** Output numbers count down from here, below those of all files. */
export const FIRST_OUTPUT = OBJECT_FILE - 1;
export const FROM_DRIVER = IN_MEMORY;

export const isOnCluster = ({ file }: Location): boolean => file <= FIRST_OUTPUT;

const TAG_BYTES = 6 * 8;

/** Spark does not keep blocks in order, so each says whose it is, and its place among that task's blocks. */
export function tagged(output: number, sequence: number, block: Block, bytes: Uint8Array): Uint8Array {
  const tag = Float64Array.of(output, sequence, block.partition, block.group, block.from, block.to);
  return Buffer.concat([new Uint8Array(tag.buffer), bytes]);
}

export interface Arrival {
  readonly output: number;
  readonly sequence: number;
  readonly block: Block;
  readonly checksum: number;
}

export const checksumOfTagged = (bytes: Uint8Array): number => crc32(bytes.subarray(TAG_BYTES));

export function receive(bytes: Buffer, sink: BlockSink): Arrival {
  const [output, sequence, partition, group, from, to] = Array.from({ length: 6 }, (_, i) => bytes.readDoubleLE(8 * i));
  const block = blockAt(sink.put(bytes.subarray(TAG_BYTES), to), partition, group, from, to);
  return { output, sequence, block, checksum: checksumOfTagged(bytes) };
}

/** The row that stands for some blocks of one output and partition, in order. */
export function summaryOf(output: number, members: readonly Pick<Arrival, 'block' | 'checksum'>[]): Block {
  const blocks = members.map(({ block }) => block);
  const length = blocks.reduce((sum, block) => sum + block.length, 0);
  const checksum = crc32(Uint32Array.from(members, (member) => member.checksum));
  const location = { file: output, offset: members.length, length, checksum };
  return blockAt(location, blocks[0].partition, UNGROUPED, 0, rowsIn(blocks));
}

/** The same work, with each of its tables changed. */
export function withTables(work: Work, change: (table: Float64Array) => Float64Array): Work {
  if (work.kind !== 'compute') return { ...work, blocks: change(work.blocks) };
  const nodes = work.nodes.map((node) =>
    'blocks' in node.op ? { ...node, op: { ...node.op, blocks: change(node.op.blocks) } } : node,
  );
  return { ...work, nodes };
}
