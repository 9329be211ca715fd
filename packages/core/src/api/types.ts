import type { PartitionerLike } from '../keys/partitioners.js';

/** Any value. As a constraint, it makes TypeScript infer `[word, 1]` as a pair instead of an array. */
// biome-ignore lint/complexity/noBannedTypes lint/suspicious/noConfusingVoidType: `unknown` would swallow the pair.
export type Inferred = [unknown, unknown] | {} | null | undefined | void;

/** Pairs of either mutability. */
export type Pair<K, V> = readonly [K, V];

/** A number of partitions, or a partitioner. One that takes any key must not widen the keys to `unknown`. */
export type Parts<K = unknown> = number | PartitionerLike<NoInfer<K>> | WrittenPartitioner<NoInfer<K>>;

// biome-ignore lint/suspicious/noExplicitAny: the members of a literal are not known before its methods are checked.
type OwnMembers = Record<string, any>;

/** A partitioner that is written in the call. It may have members of its own, and reach them through `this`. */
type WrittenPartitioner<K> = PartitionerLike<K> & OwnMembers & ThisType<PartitionerLike<K> & OwnMembers>;

/**
 * The rows of one partition, each computed when it is asked for. They can be read once. The methods are JavaScript's
 * iterator helpers, which are there on every version of Node and with any `lib` setting.
 */
export interface PartitionRows<T> extends IterableIterator<T> {
  [Symbol.iterator](): PartitionRows<T>;
  map<U extends Inferred>(f: (row: T, index: number) => U): PartitionRows<U>;
  map<U>(f: (row: T, index: number) => U): PartitionRows<U>;
  filter<S extends T>(f: (row: T, index: number) => row is S): PartitionRows<S>;
  filter(f: (row: T, index: number) => unknown): PartitionRows<T>;
  flatMap<U extends Inferred>(f: (row: T, index: number) => Iterable<U> | Iterator<U>): PartitionRows<U>;
  flatMap<U>(f: (row: T, index: number) => Iterable<U> | Iterator<U>): PartitionRows<U>;
  take(count: number): PartitionRows<T>;
  drop(count: number): PartitionRows<T>;
  reduce(f: (total: T, row: T, index: number) => T): T;
  reduce<U>(f: (total: U, row: T, index: number) => U, zero: U): U;
  toArray(): T[];
  forEach(f: (row: T, index: number) => void): void;
  some(f: (row: T, index: number) => unknown): boolean;
  every(f: (row: T, index: number) => unknown): boolean;
  find<S extends T>(f: (row: T, index: number) => row is S): S | undefined;
  find(f: (row: T, index: number) => unknown): T | undefined;
}

/** What a partition function may return. */
export type PartitionResult<U> = Iterable<U> | AsyncIterable<U> | PromiseLike<Iterable<U> | AsyncIterable<U>>;

/** Where `persist` keeps partitions. Every level but `DISK_ONLY` uses memory first and spills the rest. */
export type StorageLevel = 'MEMORY_ONLY' | 'MEMORY_ONLY_SER' | 'MEMORY_AND_DISK' | 'MEMORY_AND_DISK_SER' | 'DISK_ONLY';

/** Like `Inferred`, for a zero value. Primitives are left to a later overload, where `0` widens to `number`. */
export type Compound = [unknown, unknown] | object;

/** `[x]` is the start of a list, although what makes `[x, y]` a pair would make it a tuple of one. */
export type Listed<T> = T extends [infer Item] ? Item[] : T;
