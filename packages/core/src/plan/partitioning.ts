import { badArgument, partitionCount } from '#base/arguments.js';
import { KindlingError } from '#base/errors.js';
import { DRIVER_ONLY } from '#closures/format/serialized-closure.js';
import { type Compare, rangeIndex } from '../keys/order.js';
import { HashPartitioner, isPlainHash, Partitioner, type PartitionerLike } from '../keys/partitioners.js';
import type { Ordering } from './ops.js';
import type { Partitioning, Plan } from './plan.js';
import { shipValue } from './refs.js';

/** What the engine knows of a sort's partitioner. It is kept beside that, since users can reach the partitioner. */
export interface Sampling {
  readonly partitioning: Partitioning;
  /** The shuffle that takes the sample. */
  sort?: Plan;
  /** In the order of the sort. There may be too few to give every partition a range. */
  bounds?: readonly unknown[];
}

const samplings = new WeakMap<object, Sampling>();

/** Nothing for any other partitioner. */
export const samplingOf = (partitioner: unknown): Sampling | undefined => samplings.get(partitioner as object);

export function newSampling(count: number, ordering: Ordering, order: Compare<unknown>): Sampling {
  const partitioner = new SampledPartitioner(count, order);
  const sampling = { partitioning: { partitioner, count, placement: { by: 'range', ordering } } } as const;
  samplings.set(partitioner, sampling);
  return sampling;
}

/** The partitioner of a sort. Its bounds come from a sample, so it places no key until a job has taken one. */
class SampledPartitioner extends Partitioner {
  readonly numPartitions: number;
  readonly #order: Compare<unknown>;

  constructor(count: number, order: Compare<unknown>) {
    super();
    this.numPartitions = count;
    this.#order = order;
  }

  get [DRIVER_ONLY](): string {
    return "a sort's partitioner";
  }

  getPartition(key: unknown): number {
    const bounds = samplingOf(this)?.bounds;
    if (bounds !== undefined) return rangeIndex(bounds, key, this.#order);
    throw new KindlingError(
      'BAD_PARTITION',
      "getPartition() was called on a sort's partitioner before any job sampled its keys. " +
        'First run an action that sorts all the rows, such as count(), collect() or a save: take(), first() and ' +
        'isEmpty() may not. Or use a RangePartitioner with bounds of your own.',
    );
  }
}

export function hashPartitioning(count: number): Partitioning {
  return { partitioner: new HashPartitioner(count), count, placement: { by: 'hash' } };
}

/** Reads the `parts` argument of a by-key operation: a count, a partitioner, or nothing for Spark's default. */
export function partitioningFor(operation: string, parts: unknown, inputs: readonly Plan[]): Partitioning {
  if (parts === undefined) return defaultPartitioning(inputs);
  if (typeof parts === 'number') return hashPartitioning(partitionCount(operation, parts));
  const sampling = samplingOf(parts);
  if (sampling !== undefined) return sampling.partitioning;
  const partitioner = parts as PartitionerLike | null;
  if (typeof partitioner?.getPartition !== 'function') {
    const wanted = 'a number of partitions or a partitioner: { numPartitions, getPartition(key) }';
    throw badArgument(operation, 'its partitioning', parts, wanted);
  }
  const count = partitionCount(operation, partitioner.numPartitions);
  if (isPlainHash(partitioner)) return { partitioner, count, placement: { by: 'hash' } };
  const shipped = shipValue(operation, 'the partitioner', partitioner);
  return { partitioner, count, placement: { by: 'partitioner', partitioner: shipped } };
}

/** Spark's rule: the inputs' widest partitioner, unless an input has ten times its partitions. */
function defaultPartitioning(inputs: readonly Plan[]): Partitioning {
  let widest: Partitioning | undefined;
  let most = 0;
  for (const { partitioning, count } of inputs) {
    if (partitioning !== undefined && partitioning.count > (widest?.count ?? 0)) widest = partitioning;
    most = Math.max(most, count);
  }
  return widest !== undefined && most < 10 * widest.count ? widest : hashPartitioningLike(most);
}

/** Hash partitioning into as many partitions as an input has, which unlike a user's count may be none. */
export function hashPartitioningLike(count: number): Partitioning {
  if (count > 0) return hashPartitioning(count);
  const partitioner = Object.assign(new HashPartitioner(1), { numPartitions: 0 });
  return { partitioner, count, placement: { by: 'hash' } };
}

export function samePartitioning(a: Partitioning | undefined, b: Partitioning | undefined): boolean {
  if (a === undefined || b === undefined || a.count !== b.count) return false;
  if (a.partitioner !== b.partitioner) return Boolean(a.partitioner.equals?.(b.partitioner));
  // One object may have been changed between its two uses.
  const contentOf = ({ placement }: Partitioning): unknown =>
    placement.by === 'partitioner' && placement.partitioner.kind === 'shipped' ? placement.partitioner.id : undefined;
  return contentOf(a) === contentOf(b);
}
