import type { PartitionerLike } from '../keys/partitioners.js';

/** Any value. As a constraint, it makes TypeScript infer `[word, 1]` as a pair instead of an array. */
// biome-ignore lint/complexity/noBannedTypes lint/suspicious/noConfusingVoidType: `unknown` would swallow the pair.
export type Inferred = [unknown, unknown] | {} | null | undefined | void;

/** Pairs of either mutability. */
export type Pair<K, V> = readonly [K, V];

/** A number of partitions, or a partitioner. One that takes any key must not widen the keys to `unknown`. */
export type Parts<K = unknown> = number | PartitionerLike<NoInfer<K>>;

/** What a partition function may return. */
export type PartitionResult<U> = Iterable<U> | AsyncIterable<U> | PromiseLike<Iterable<U> | AsyncIterable<U>>;

/** Where `persist` keeps partitions. Every level but `DISK_ONLY` uses memory first and spills the rest. */
export type StorageLevel = 'MEMORY_ONLY' | 'MEMORY_ONLY_SER' | 'MEMORY_AND_DISK' | 'MEMORY_AND_DISK_SER' | 'DISK_ONLY';

/** Like `Inferred`, for a zero value. Primitives are left to a later overload, where `0` widens to `number`. */
export type Compound = [unknown, unknown] | object;

/** `[x]` is the start of a list, although what makes `[x, y]` a pair would make it a tuple of one. */
export type Listed<T> = T extends [infer Item] ? Item[] : T;
