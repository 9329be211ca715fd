import { badArgument, callable, flag, partitionCount } from '#base/arguments.js';
import { keysEqual } from './equality.js';
import { hashPartition } from './hash-code.js';
import { type Compare, orderOf, rangeIndex } from './order.js';

/** Anything that places keys in partitions. Without `equals`, it is equal only to itself. */
export interface PartitionerLike<K = unknown> {
  readonly numPartitions: number;
  /** A whole number from 0 to `numPartitions - 1`, the same for equal keys. */
  getPartition(key: K): number;
  /** Whether `other` places every key as this does, so that a shuffle between the two can be skipped. */
  equals?(other: unknown): boolean;
}

/**
 * A base for your own partitioners.
 *
 * @example
 * class ByLength extends Partitioner<string> {
 *   numPartitions = 4;
 *   getPartition(key: string) { return key.length % 4; }
 * }
 */
export abstract class Partitioner<K = unknown> implements PartitionerLike<K> {
  abstract readonly numPartitions: number;
  abstract getPartition(key: K): number;

  equals(other: unknown): boolean {
    return this === other;
  }
}

/** A subclass may place keys in its own way, by state that its parent knows nothing of. */
const isExactly = (value: unknown, type: { prototype: object }): boolean =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === type.prototype;

/**
 * Places a key by its `hashCode`, where Spark does.
 *
 * @example pairs.partitionBy(new HashPartitioner(8));
 */
export class HashPartitioner extends Partitioner {
  readonly numPartitions: number;

  constructor(numPartitions: number) {
    super();
    this.numPartitions = partitionCount('HashPartitioner', numPartitions);
  }

  getPartition(key: unknown): number {
    return hashPartition(key, this.numPartitions);
  }

  override equals(other: unknown): boolean {
    if (!isPlainHash(this) || !isPlainHash(other)) return this === other;
    return other.numPartitions === this.numPartitions;
  }
}

export const isPlainHash = (value: unknown): value is HashPartitioner => isExactly(value, HashPartitioner);

/**
 * Places a key among ascending `bounds`, giving one partition more than there are bounds. A key equal to a bound
 * belongs to the lower range. Unless `ascending`, partition 0 holds the largest keys.
 *
 * @example pairs.partitionBy(new RangePartitioner(['h', 'p']));
 */
export class RangePartitioner<K = unknown> extends Partitioner<K> {
  readonly numPartitions: number;
  readonly bounds: readonly K[];
  readonly ascending: boolean;
  readonly compare: Compare<K> | undefined;

  constructor(bounds: readonly K[], ascending = true, compare?: Compare<K>) {
    super();
    const operation = 'RangePartitioner';
    if (!Array.isArray(bounds))
      throw badArgument(operation, 'its bounds', bounds, 'an array of keys, such as [10, 20]');
    if (compare !== undefined) callable(operation, 'compare', compare);
    const order = orderOf(compare);
    if (bounds.some((bound, i) => i > 0 && order(bounds[i - 1], bound) > 0)) {
      throw badArgument(operation, 'its bounds', bounds, 'them in ascending order, whatever the direction');
    }
    this.bounds = [...bounds];
    this.ascending = flag(operation, 'ascending', ascending);
    this.compare = compare;
    this.numPartitions = bounds.length + 1;
  }

  getPartition(key: K): number {
    const index = rangeIndex(this.bounds, key, orderOf(this.compare));
    return this.ascending ? index : this.bounds.length - index;
  }

  override equals(other: unknown): boolean {
    if (!isExactly(this, RangePartitioner) || !isExactly(other, RangePartitioner)) return this === other;
    const { bounds, ascending, compare } = other as RangePartitioner<K>;
    return ascending === this.ascending && compare === this.compare && keysEqual(bounds, this.bounds);
  }
}
