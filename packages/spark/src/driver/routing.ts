// Where a task's blocks come from and go to.
import { blockAt, fromTable, toTable } from '#columns/blocks/block.js';
import type { BlockReader } from '#executor/blocks/reader.js';
import { isCutLater, type Work } from '#executor/protocol/messages.js';
import { OBJECT_FILE } from '#formats/objects/layout.js';
import { FROM_DRIVER, isOnCluster, tagged, withTables } from '../protocol/blocks.js';
import type { Destination } from '../protocol/messages.js';

/** With the number of partitions, for a shuffle. */
export function destinationOf(work: Work): [Destination, number] {
  if (work.kind !== 'compute') return work.kind === 'cut' ? ['shuffle', work.count] : ['driver', 0];
  const { output } = work;
  if (output.kind === 'shuffle') return isCutLater(output) ? ['disk', 0] : ['shuffle', output.count];
  if (output.kind !== 'blocks' || output.keptAs === undefined) return ['driver', 0];
  return [output.keptAs === 'cache' && output.onDisk ? 'disk' : output.keptAs, 0];
}

/** Which task of which batch has written an output. */
export interface Origin {
  readonly batch: number;
  readonly destination: Destination;
  readonly index: number;
}

export interface Route {
  /** As a host is to do it. */
  readonly work: Work;
  /** The partitions of earlier batches' RDDs that it reads, each as `batch:partition`. */
  readonly inputs: readonly string[];
  /** The driver's own blocks that it reads. */
  readonly blocks: readonly Uint8Array[];
}

export function routeOf(work: Work, origins: ReadonlyMap<number, Origin>, reader: BlockReader): Route {
  const inputs = new Set<string>();
  const blocks: Uint8Array[] = [];
  const routed = withTables(work, (table) => {
    const rows = fromTable(table).map((row) => {
      if (isOnCluster(row)) {
        const { batch, destination, index } = origins.get(row.file) as Origin;
        inputs.add(`${batch}:${destination === 'shuffle' ? row.partition : index}`);
      }
      if (isOnCluster(row) || row.file === OBJECT_FILE) return row;
      const offset = blocks.push(tagged(FROM_DRIVER, blocks.length, row, reader.bytesOf(row))) - 1;
      return blockAt({ ...row, file: FROM_DRIVER, offset }, row.partition, row.group, row.from, row.to);
    });
    return toTable(rows);
  });
  return { work: forHost(routed), inputs: [...inputs], blocks };
}

function forHost(work: Work): Work {
  if (work.kind === 'cut') return { ...work, sentApart: true };
  // It is Spark that puts a cache on disk.
  const isKept = work.kind === 'compute' && work.output.kind === 'blocks';
  return isKept ? { ...work, output: { ...work.output, onDisk: false } } : work;
}
