// The facade: each method documents, checks and delegates.

import { badArgument, flag, partitionCount, text } from '#base/arguments.js';
import { DRIVER_ONLY } from '#closures/format/serialized-closure.js';
import { atOneSite } from '#closures/inspection/call-site.js';
import { type Action, type ActionOptions, runAction, startAction, withOptions } from '../actions/action.js';
import * as folding from '../actions/folding.js';
import * as rows from '../actions/rows.js';
import { show } from '../actions/show.js';
import * as statistics from '../actions/statistics.js';
import type { Seed } from '../builtins/random.js';
import type { SaveCsvOptions, SaveOptions, SaveParquetOptions } from '../files/options.js';
import { type SaveOperation, saveTarget } from '../files/saving.js';
import type { Compare } from '../keys/order.js';
import type { PartitionerLike } from '../keys/partitioners.js';
import * as byKey from '../operators/by-key.js';
import { type MapAsyncOptions, mapAsync, type PipeOptions, pipe } from '../operators/external.js';
import { coalesce, repartition } from '../operators/layout.js';
import { cartesian, foldPartitions, mapPartitions, step, union, zipPartitions } from '../operators/narrow.js';
import * as sampling from '../operators/sampling.js';
import { countApproxDistinctByKey } from '../operators/sketches.js';
import { filterByRange, sortBy, sortByKey, sortWithinPartitions } from '../operators/sorting.js';
import type { Pairing } from '../plan/ops.js';
import { partitioningFor } from '../plan/partitioning.js';
import type { Partitioning, Plan } from '../plan/plan.js';
import { builtin, ship, shipAsync, shipTogether } from '../plan/refs.js';
import type { Context } from './context.js';
import { describeLineage, describeStages } from './describe.js';
import { checkArgumentCounts } from './extra-arguments.js';
import { Retention } from './retention.js';
import type { Session } from './session.js';
import type { Compound, Inferred, Listed, Pair, PartitionResult, PartitionRows, Parts, StorageLevel } from './types.js';

/** One array of values for each of the RDDs of a cogroup. */
type Groups<Others> = { -readonly [I in keyof Others]: Others[I] extends RDD<Pair<unknown, infer W>> ? W[] : never };

/**
 * An immutable collection of rows in partitions. Transformations are lazy and return a new RDD; actions run a job
 * and return a promise. An operation that "shuffles" moves rows between partitions, which is what costs the most.
 */
export class RDD<out T> implements AsyncIterable<T> {
  readonly #session: Session;
  readonly #plan: Plan;
  #retention: Retention | undefined;

  /** @internal */
  constructor(session: Session, plan: Plan) {
    this.#session = session;
    this.#plan = plan;
  }

  /** @internal */
  static planOf(rdd: unknown, operation: string, session: Session): Plan {
    if (!(rdd instanceof RDD)) {
      throw badArgument(operation, 'the other RDD', rdd, 'an RDD: sc.parallelize(rows) makes one from an array');
    }
    if (rdd.#session === session) return rdd.#plan;
    throw badArgument(operation, 'an RDD of another context', String(rdd), 'RDDs that were made by the same context');
  }

  /** @internal */
  get [DRIVER_ONLY](): string {
    return 'an RDD';
  }

  // Element-wise

  /**
   * Replaces each row with `f`'s result. No shuffle.
   *
   * @example words.map((word) => [word, 1]);
   */
  map<U extends Inferred>(f: (row: T) => U): RDD<U>;
  map<U>(f: (row: T) => U): RDD<U>;
  map(f: unknown): RDD<unknown> {
    return this.#step('map', f);
  }

  /**
   * Keeps the rows for which `f` is truthy. No shuffle; keeps the partitioner.
   *
   * @example numbers.filter((n) => n > 0);
   */
  filter<S extends T>(f: (row: T) => row is S): RDD<S>;
  filter(f: (row: T) => unknown): RDD<T>;
  filter(f: unknown): RDD<unknown> {
    return this.#step('filter', f);
  }

  /**
   * Replaces each row with all the rows of the iterable that `f` returns. No shuffle.
   *
   * @example lines.flatMap((line) => line.split(' '));
   */
  flatMap<U extends Inferred>(f: (row: T) => Iterable<U>): RDD<U>;
  flatMap<U>(f: (row: T) => Iterable<U>): RDD<U>;
  flatMap(f: unknown): RDD<unknown> {
    return this.#step('flatMap', f);
  }

  /**
   * Turns each row into `[f(row), row]`. No shuffle.
   *
   * @example users.keyBy((user) => user.id);
   */
  keyBy<K extends Inferred>(f: (row: T) => K): RDD<[K, T]>;
  keyBy<K>(f: (row: T) => K): RDD<[K, T]>;
  keyBy(f: unknown): RDD<unknown> {
    return this.#step('keyBy', f);
  }

  /**
   * Turns each partition into one array. No shuffle.
   *
   * @example await sc.range(0, 4, 1, 2).glom().collect(); // [[0, 1], [2, 3]]
   */
  glom(): RDD<T[]> {
    return this.#next(foldPartitions('glom', this.#plan, { zero: builtin('emptyList'), add: builtin('append') }));
  }

  /**
   * Like `map` for an async function, with several calls under way in each task. Keeps the order. No shuffle.
   *
   * @example paths.mapAsync(async (path) => (await stat(path)).size, { concurrency: 8 });
   */
  mapAsync<U extends Inferred>(f: (row: T) => U | PromiseLike<U>, options?: MapAsyncOptions): RDD<U>;
  mapAsync<U>(f: (row: T) => U | PromiseLike<U>, options?: MapAsyncOptions): RDD<U>;
  mapAsync(f: unknown, options?: MapAsyncOptions): RDD<unknown> {
    return this.#next(mapAsync(this.#plan, f, options));
  }

  /**
   * Runs a command for each partition, without a shell. Rows go in as lines (strings as they are, the rest as JSON),
   * and each line that comes out is a row. An exit code other than 0 fails the task, unless `exitCodes` lists it. No
   * shuffle.
   *
   * @example lines.pipe(['tr', 'a-z', 'A-Z']);
   */
  pipe(argv: readonly string[], options?: PipeOptions): RDD<string> {
    return this.#next(pipe(this.#plan, argv, options));
  }

  // Partition-wise

  /**
   * Replaces each partition with what `f` makes of its rows. Set `preservesPartitioning` only if `f` leaves keys as
   * they are. No shuffle.
   *
   * @example rdd.mapPartitions((rows) => rows.drop(1).map((row) => row * 2));
   */
  mapPartitions<U extends Inferred>(
    f: (rows: PartitionRows<T>) => PartitionResult<U>,
    preservesPartitioning?: boolean,
  ): RDD<U>;
  mapPartitions<U>(f: (rows: PartitionRows<T>) => PartitionResult<U>, preservesPartitioning?: boolean): RDD<U>;
  mapPartitions(f: unknown, preservesPartitioning = false): RDD<unknown> {
    const operation = 'mapPartitions';
    const keepsKeys = flag(operation, 'preservesPartitioning', preservesPartitioning);
    return this.#next(mapPartitions(operation, [this.#plan], shipAsync(operation, f), { keepsKeys }));
  }

  /**
   * Like {@link mapPartitions}, with the partition's index first. No shuffle.
   *
   * @example rdd.mapPartitionsWithIndex((index, rows) => [[index, [...rows].length]]);
   */
  mapPartitionsWithIndex<U extends Inferred>(
    f: (index: number, rows: PartitionRows<T>) => PartitionResult<U>,
    preservesPartitioning?: boolean,
  ): RDD<U>;
  mapPartitionsWithIndex<U>(
    f: (index: number, rows: PartitionRows<T>) => PartitionResult<U>,
    preservesPartitioning?: boolean,
  ): RDD<U>;
  mapPartitionsWithIndex(f: unknown, preservesPartitioning = false): RDD<unknown> {
    const operation = 'mapPartitionsWithIndex';
    const keepsKeys = flag(operation, 'preservesPartitioning', preservesPartitioning);
    const withIndex = builtin('withPartitionIndex', shipAsync(operation, f));
    return this.#next(mapPartitions(operation, [this.#plan], withIndex, { keepsKeys }));
  }

  /**
   * Calls `f` with the rows of both RDDs' partitions of the same index. They need equally many partitions. No shuffle.
   *
   * @example a.zipPartitions(b, (left, right) => [...left, ...right]);
   */
  zipPartitions<W, U extends Inferred>(
    other: RDD<W>,
    f: (rows: PartitionRows<T>, others: PartitionRows<W>) => PartitionResult<U>,
    preservesPartitioning?: boolean,
  ): RDD<U>;
  zipPartitions<W, U>(
    other: RDD<W>,
    f: (rows: PartitionRows<T>, others: PartitionRows<W>) => PartitionResult<U>,
    preservesPartitioning?: boolean,
  ): RDD<U>;
  zipPartitions(other: RDD<unknown>, f: unknown, preservesPartitioning = false): RDD<unknown> {
    const operation = 'zipPartitions';
    const keepsKeys = flag(operation, 'preservesPartitioning', preservesPartitioning);
    const right = this.#other(operation, other);
    return this.#next(zipPartitions(operation, this.#plan, right, shipAsync(operation, f), keepsKeys));
  }

  // Layout

  /**
   * Joins neighbouring partitions until there are at most `count`, keeping the order of rows. No shuffle, unless
   * `shuffle` is set: then it is {@link repartition}.
   *
   * @example await rdd.coalesce(1).saveAsTextFile('out');
   */
  coalesce(count: number, shuffle = false): RDD<T> {
    const operation = 'coalesce';
    partitionCount(operation, count);
    const shuffles = flag(operation, 'shuffle', shuffle);
    return this.#next(shuffles ? repartition(operation, this.#plan, count) : coalesce(this.#plan, count));
  }

  /**
   * Spreads the rows evenly over `count` partitions. Shuffles.
   *
   * @example rdd.repartition(16);
   */
  repartition(count: number): RDD<T> {
    return this.#next(repartition('repartition', this.#plan, partitionCount('repartition', count)));
  }

  /**
   * The number of partitions. Runs no job and no shuffle.
   *
   * @example sc.range(0, 10, 1, 3).getNumPartitions(); // 3
   */
  getNumPartitions(): number {
    return this.#plan.count;
  }

  /** What placed the keys, if that is known. An operation with an equal partitioner skips its shuffle. */
  get partitioner(): PartitionerLike | undefined {
    return this.#plan.partitioning?.partitioner;
  }

  // Sampling

  /**
   * Keeps each row with probability `fraction` or, with replacement, that many times on average. The same seed gives
   * the same sample. No shuffle; keeps the partitioner.
   *
   * @example rdd.sample(false, 0.01, 42);
   */
  sample(withReplacement: boolean, fraction: number, seed?: Seed): RDD<T> {
    return this.#next(sampling.sample(this.#plan, withReplacement, fraction, seed));
  }

  /**
   * Splits the rows at random, in proportion to `weights`. Each row is in exactly one part. No shuffle.
   *
   * @example const [training, test] = rdd.randomSplit([0.8, 0.2], 42);
   */
  randomSplit(weights: readonly number[], seed?: Seed): RDD<T>[] {
    return sampling.randomSplit(this.#plan, weights, seed).map((part) => this.#next(part));
  }

  /**
   * Like {@link sample}, with a fraction for each key. No shuffle; keeps the partitioner.
   *
   * @example pairs.sampleByKey(false, new Map([['common', 0.01], ['rare', 1]]));
   */
  sampleByKey<K, V>(
    this: RDD<Pair<K, V>>,
    withReplacement: boolean,
    fractions: ReadonlyMap<K, number>,
    seed?: Seed,
  ): RDD<[K, V]> {
    return this.#next(sampling.sampleByKey(this.#plan, withReplacement, fractions, seed));
  }

  /**
   * Like {@link sampleByKey}, with exactly `Math.ceil(fraction * count)` rows of each key. It computes its input
   * twice, and shuffles only counts. Keeps the partitioner.
   *
   * @example pairs.sampleByKeyExact(false, new Map([['a', 0.5], ['b', 0.1]]), 42);
   */
  sampleByKeyExact<K, V>(
    this: RDD<Pair<K, V>>,
    withReplacement: boolean,
    fractions: ReadonlyMap<K, number>,
    seed?: Seed,
  ): RDD<[K, V]> {
    return this.#next(sampling.sampleByKeyExact(this.#plan, withReplacement, fractions, seed));
  }

  // Sets and zips

  /**
   * Drops repeated rows, comparing them as keys. Shuffles, unless there is a partitioner and the count stays.
   *
   * @example words.distinct();
   */
  distinct(count?: number): RDD<T> {
    return this.#next(byKey.distinct(this.#plan, count === undefined ? undefined : partitionCount('distinct', count)));
  }

  /**
   * Of the rows for which `f` gives equal keys, keeps the first. The result is not in source order. Shuffles what is
   * left after dropping repeats within each partition.
   *
   * @example users.distinctBy((user) => user.email.toLowerCase());
   */
  distinctBy<K extends Inferred>(f: (row: T) => K, parts?: Parts<K>): RDD<T>;
  distinctBy<K>(f: (row: T) => K, parts?: Parts<K>): RDD<T>;
  distinctBy(f: unknown, parts?: Parts): RDD<T> {
    return this.#next(byKey.distinctBy(this.#plan, f, parts));
  }

  /**
   * The rows of both RDDs, duplicates included. No shuffle; keeps a partitioner that both have.
   *
   * @example january.union(february);
   */
  union<U>(other: RDD<U>): RDD<T | U>;
  union(...others: unknown[]): RDD<unknown> {
    return this.#next(union([this.#plan, this.#onlyOther('union', others)]));
  }

  /**
   * The rows that are in both RDDs, each once. Shuffles.
   *
   * @example visitors.intersection(buyers);
   */
  intersection(other: RDD<T>, parts?: Parts<T>): RDD<T> {
    return this.#next(byKey.intersection(this.#plan, this.#other('intersection', other), parts));
  }

  /**
   * The rows that are not in `other`, with their duplicates. Shuffles.
   *
   * @example visitors.subtract(buyers);
   */
  subtract(other: RDD<T>, parts?: Parts): RDD<T> {
    return this.#next(byKey.subtract(this.#plan, this.#other('subtract', other), parts));
  }

  /**
   * Every pair of a row of this RDD and a row of `other`. No shuffle, but the partition counts multiply.
   *
   * @example sizes.cartesian(colours);
   */
  cartesian<U>(other: RDD<U>): RDD<[T, U]>;
  cartesian(...others: unknown[]): RDD<unknown> {
    return this.#next(cartesian(this.#plan, this.#onlyOther('cartesian', others)));
  }

  /**
   * Pairs rows by position. Both RDDs need equally many partitions, and equally many rows in each. No shuffle.
   *
   * @example words.zip(words.map((word) => word.length));
   */
  zip<U>(other: RDD<U>): RDD<[T, U]>;
  zip(...others: unknown[]): RDD<unknown> {
    return this.#next(zipPartitions('zip', this.#plan, this.#onlyOther('zip', others), builtin('zipped')));
  }

  /**
   * Pairs each row with its position, from 0. No shuffle, but a job may make a pass to count the partitions.
   *
   * @example await sc.parallelize(['a', 'b']).zipWithIndex().collect(); // [['a', 0], ['b', 1]]
   */
  zipWithIndex(): RDD<[T, number]> {
    return this.#next(step('zipWithIndex', this.#plan, { type: 'zipWithIndex' }));
  }

  /**
   * Pairs each row with a unique number: row `j` of partition `k` of `n` gets `j * n + k`. No shuffle, no extra pass.
   *
   * @example rdd.zipWithUniqueId();
   */
  zipWithUniqueId(): RDD<[T, number]> {
    return this.#next(
      step('zipWithUniqueId', this.#plan, { type: 'map', f: builtin('withUniqueId', this.#plan.count) }),
    );
  }

  // Sorting

  /**
   * Sorts all rows by `f`'s result, keeping ties in order. Shuffles.
   *
   * @example counts.sortBy(([, count]) => count, false);
   */
  sortBy<K extends Inferred>(f: (row: T) => K, ascending?: boolean, count?: number, compare?: Compare<K>): RDD<T>;
  sortBy<K>(f: (row: T) => K, ascending?: boolean, count?: number, compare?: Compare<K>): RDD<T>;
  sortBy(f: unknown, ascending?: boolean, count?: number, compare?: unknown): RDD<T> {
    return this.#next(sortBy(this.#plan, f, ascending, count, compare));
  }

  /**
   * Sorts all pairs by key into `count` partitions, keeping ties in order. Shuffles.
   *
   * @example pairs.sortByKey(); pairs.sortByKey((a, b) => a.localeCompare(b), false);
   */
  sortByKey<K, V>(this: RDD<Pair<K, V>>, ascending?: boolean, count?: number, compare?: Compare<K>): RDD<[K, V]>;
  sortByKey<K, V>(this: RDD<Pair<K, V>>, compare: Compare<K>, ascending?: boolean, count?: number): RDD<[K, V]>;
  sortByKey(...args: unknown[]): RDD<unknown> {
    const [ascending, count, compare] = typeof args[0] === 'function' ? [args[1], args[2], args[0]] : args;
    return this.#next(sortByKey('sortByKey', this.#plan, ascending, count, compare));
  }

  /**
   * Places pairs with a partitioner and sorts each partition by key. Shuffles, unless the partitioner is equal.
   *
   * @example pairs.repartitionAndSortWithinPartitions(new HashPartitioner(4));
   */
  repartitionAndSortWithinPartitions<K, V>(this: RDD<Pair<K, V>>, parts: Parts<K>, compare?: Compare<K>): RDD<[K, V]> {
    const operation = 'repartitionAndSortWithinPartitions';
    return this.#next(
      sortWithinPartitions(operation, this.#plan, this.#partitioning(operation, parts ?? null), compare),
    );
  }

  /**
   * Keeps the pairs whose key lies from `lower` to `upper`, both included. After a sort with a compare function, that
   * function decides. No shuffle; keeps the partitioner.
   *
   * @example pairs.sortByKey().filterByRange('a', 'f');
   */
  filterByRange<K, V>(this: RDD<Pair<K, V>>, lower: NoInfer<K>, upper: NoInfer<K>): RDD<[K, V]> {
    return this.#next(filterByRange(this.#plan, lower, upper));
  }

  // Pairs

  /**
   * The key of each pair. No shuffle.
   *
   * @example pairs.keys().distinct();
   */
  keys<K>(this: RDD<Pair<K, unknown>>): RDD<K> {
    return this.#next(step('keys', this.#plan, { type: 'keys' }));
  }

  /**
   * The value of each pair. No shuffle.
   *
   * @example await counts.values().sum();
   */
  values<V>(this: RDD<Pair<unknown, V>>): RDD<V> {
    return this.#next(step('values', this.#plan, { type: 'values' }));
  }

  /**
   * Replaces each value with `f`'s result. No shuffle; keeps the partitioner.
   *
   * @example groups.mapValues((values) => values.length);
   */
  mapValues<K, V, U extends [unknown]>(this: RDD<Pair<K, V>>, f: (value: V) => U): RDD<[K, Listed<U>]>;
  mapValues<K, V, U extends Inferred>(this: RDD<Pair<K, V>>, f: (value: V) => U): RDD<[K, U]>;
  mapValues<K, V, U>(this: RDD<Pair<K, V>>, f: (value: V) => U): RDD<[K, U]>;
  mapValues(f: unknown): RDD<unknown> {
    return this.#step('mapValues', f);
  }

  /**
   * Pairs each key with every value of the iterable that `f` returns. No shuffle; keeps the partitioner.
   *
   * @example documents.flatMapValues((text) => text.split(' '));
   */
  flatMapValues<K, V, U extends Inferred>(this: RDD<Pair<K, V>>, f: (value: V) => Iterable<U>): RDD<[K, U]>;
  flatMapValues<K, V, U>(this: RDD<Pair<K, V>>, f: (value: V) => Iterable<U>): RDD<[K, U]>;
  flatMapValues(f: unknown): RDD<unknown> {
    return this.#step('flatMapValues', f);
  }

  /**
   * Places pairs by key, keeping their order. Shuffles, unless the partitioner is equal.
   *
   * @example const links = pairs.partitionBy(new HashPartitioner(8)).cache();
   */
  partitionBy<K, V>(this: RDD<Pair<K, V>>, parts: Parts<K>): RDD<[K, V]> {
    const plan = byKey.partitionBy('partitionBy', this.#plan, this.#partitioning('partitionBy', parts ?? null));
    return this.#next(plan);
  }

  /**
   * The pairs whose key is not in `other`. Shuffles each side that is not in place.
   *
   * @example orders.subtractByKey(refunds);
   */
  subtractByKey<K, V>(this: RDD<Pair<K, V>>, other: RDD<Pair<K, unknown>>, parts?: Parts<K>): RDD<[K, V]> {
    const operation = 'subtractByKey';
    const to = byKey.subtractionPartitioning(operation, this.#plan, parts);
    return this.#next(byKey.cogroup(operation, [this.#plan, this.#other(operation, other)], to, 'anti'));
  }

  // Aggregating

  /**
   * Groups rows by `f`'s result, each group in source order. A group must fit in memory. Shuffles.
   *
   * @example words.groupBy((word) => word.length);
   */
  groupBy<K extends Inferred>(f: (row: T) => K, parts?: Parts<K>): RDD<[K, T[]]>;
  groupBy<K>(f: (row: T) => K, parts?: Parts<K>): RDD<[K, T[]]>;
  groupBy(f: unknown, parts?: Parts): RDD<unknown> {
    const operation = 'groupBy';
    const keyed = step(operation, this.#plan, { type: 'keyBy', f: ship(operation, f) });
    return this.#next(byKey.cogroup(operation, [keyed], this.#partitioning(operation, parts), 'group'));
  }

  /**
   * Gathers each key's values, in source order. A group must fit in memory, so prefer {@link reduceByKey} or
   * {@link aggregateByKey} for a summary. Shuffles, unless the partitioner is equal.
   *
   * @example pairs.groupByKey();
   */
  groupByKey<K, V>(this: RDD<Pair<K, V>>, parts?: Parts<K>): RDD<[K, V[]]> {
    return this.#cogroup('groupByKey', [], parts, 'group');
  }

  /**
   * Merges each key's values with `f`, which must be associative. Shuffles what is left after merging within each
   * partition, unless the partitioner is equal.
   *
   * @example pairs.reduceByKey((a, b) => a + b);
   */
  reduceByKey<K, V extends Inferred>(this: RDD<Pair<K, V>>, f: (a: V, b: V) => V, parts?: Parts<K>): RDD<[K, V]> {
    const operation = 'reduceByKey';
    const merge = ship(operation, f);
    return this.#next(byKey.reduceByKey(operation, this.#plan, this.#partitioning(operation, parts), merge));
  }

  /**
   * Like {@link reduceByKey}, starting from a copy of `zero` for each key in each input partition. Shuffles, unless
   * the partitioner is equal.
   *
   * @example pairs.foldByKey(0, (a, b) => a + b);
   */
  foldByKey<K, V extends Inferred>(
    this: RDD<Pair<K, V>>,
    zero: NoInfer<V>,
    f: (a: V, b: V) => V,
    parts?: Parts<K>,
  ): RDD<[K, V]> {
    return this.#next(byKey.aggregateByKey('foldByKey', this.#plan, zero, f, f, parts));
  }

  /**
   * Folds each key's values with `seqOp` from a copy of `zero` in each input partition, then merges those results
   * with `combOp` in partition order. Shuffles, unless the partitioner is equal.
   *
   * @example pairs.aggregateByKey(0, (count) => count + 1, (a, b) => a + b);
   */
  aggregateByKey<K, V, U extends Compound>(
    this: RDD<Pair<K, V>>,
    zero: U,
    seqOp: (total: U, value: V) => U,
    combOp: (a: U, b: U) => U,
    parts?: Parts<K>,
  ): RDD<[K, U]>;
  aggregateByKey<K, V, U>(
    this: RDD<Pair<K, V>>,
    zero: U,
    seqOp: (total: U, value: V) => U,
    combOp: (a: U, b: U) => U,
    parts?: Parts<K>,
  ): RDD<[K, U]>;
  aggregateByKey(zero: unknown, seqOp: unknown, combOp: unknown, parts?: Parts): RDD<unknown> {
    return this.#next(byKey.aggregateByKey('aggregateByKey', this.#plan, zero, seqOp, combOp, parts));
  }

  /**
   * The general aggregation: in each input partition, `create` gets a key's first value and `mergeValue` the later
   * ones; `mergeCombiners` then merges the results in partition order. Shuffles, unless the partitioner is equal.
   *
   * @example pairs.combineByKey((v) => [v, 1], ([sum, n], v) => [sum + v, n + 1], (a, b) => [a[0] + b[0], a[1] + b[1]]);
   */
  combineByKey<K, V, C extends Inferred>(
    this: RDD<Pair<K, V>>,
    create: (value: V) => C,
    mergeValue: (combiner: Listed<C>, value: V) => Listed<C>,
    mergeCombiners: (a: Listed<C>, b: Listed<C>) => Listed<C>,
    parts?: Parts<K>,
    mapSideCombine?: boolean,
  ): RDD<[K, Listed<C>]>;
  combineByKey<K, V, C>(
    this: RDD<Pair<K, V>>,
    create: (value: V) => C,
    mergeValue: (combiner: C, value: V) => C,
    mergeCombiners: (a: C, b: C) => C,
    parts?: Parts<K>,
    mapSideCombine?: boolean,
  ): RDD<[K, C]>;
  combineByKey(
    create: unknown,
    mergeValue: unknown,
    mergeCombiners: unknown,
    parts?: Parts,
    mapSideCombine = true,
  ): RDD<unknown> {
    const operation = 'combineByKey';
    const [first, later] = shipTogether(operation, { create, mergeValue });
    const aggregation = {
      create: first,
      merge: later,
      mergeCombiners: ship(operation, mergeCombiners, 'mergeCombiners'),
      mapSide: flag(operation, 'mapSideCombine', mapSideCombine) ? 'combine' : 'bucket',
    } as const;
    return this.#next(byKey.aggregate(operation, this.#plan, this.#partitioning(operation, parts), aggregation));
  }

  /**
   * The `count` largest values of each key, largest first, with ties in source order. A key may have any number of
   * values. Shuffles only the candidates of each partition, unless the partitioner is equal.
   *
   * @example salesByCity.topByKey(3, (a, b) => a.price - b.price);
   */
  topByKey<K, V>(this: RDD<Pair<K, V>>, count: number, compare?: Compare<V>, parts?: Parts<K>): RDD<[K, V[]]> {
    return this.#next(byKey.topByKey(this.#plan, count, compare, parts));
  }

  /**
   * Estimates the number of distinct values of each key, with a relative standard error of `relativeSD` (0.05).
   * Shuffles sketches, unless the partitioner is equal.
   *
   * @example visitorsByPage.countApproxDistinctByKey(0.01);
   */
  countApproxDistinctByKey<K>(this: RDD<Pair<K, unknown>>, relativeSD?: number, parts?: Parts<K>): RDD<[K, number]> {
    return this.#next(countApproxDistinctByKey(this.#plan, relativeSD, parts));
  }

  // Joining

  /**
   * Every combination of a value here and a value in `other` with equal keys. Shuffles each side that is not in place.
   *
   * @example orders.join(customers); // [id, [order, customer]]
   */
  join<K, V, W>(this: RDD<Pair<K, V>>, other: RDD<Pair<K, W>>, parts?: Parts<K>): RDD<[K, [V, W]]> {
    return this.#cogroup('join', [other], parts, 'inner');
  }

  /**
   * Like {@link join}, and also the pairs here that have no match. Shuffles each side that is not in place.
   *
   * @example customers.leftOuterJoin(orders); // [id, [customer, order | undefined]]
   */
  leftOuterJoin<K, V, W>(
    this: RDD<Pair<K, V>>,
    other: RDD<Pair<K, W>>,
    parts?: Parts<K>,
  ): RDD<[K, [V, W | undefined]]> {
    return this.#cogroup('leftOuterJoin', [other], parts, 'left');
  }

  /**
   * Like {@link join}, and also the pairs of `other` that have no match. Shuffles each side that is not in place.
   *
   * @example orders.rightOuterJoin(customers); // [id, [order | undefined, customer]]
   */
  rightOuterJoin<K, V, W>(
    this: RDD<Pair<K, V>>,
    other: RDD<Pair<K, W>>,
    parts?: Parts<K>,
  ): RDD<[K, [V | undefined, W]]> {
    return this.#cogroup('rightOuterJoin', [other], parts, 'right');
  }

  /**
   * Like {@link join}, and also the pairs of either side that have no match. Shuffles each side that is not in place.
   *
   * @example before.fullOuterJoin(after); // [id, [old | undefined, new | undefined]]
   */
  fullOuterJoin<K, V, W>(
    this: RDD<Pair<K, V>>,
    other: RDD<Pair<K, W>>,
    parts?: Parts<K>,
  ): RDD<[K, [V | undefined, W | undefined]]> {
    return this.#cogroup('fullOuterJoin', [other], parts, 'full');
  }

  /**
   * For each key in any of the RDDs, an array of its values in each. Shuffles each side that is not in place.
   *
   * @example customers.cogroup([orders, refunds]); // [id, [customers, orders, refunds]]
   */
  cogroup<K, V, W>(this: RDD<Pair<K, V>>, other: RDD<Pair<K, W>>, parts?: Parts<K>): RDD<[K, [V[], W[]]]>;
  cogroup<K, V, const Others extends readonly RDD<Pair<K, unknown>>[]>(
    this: RDD<Pair<K, V>>,
    others: Others,
    parts?: Parts<K>,
  ): RDD<[K, [V[], ...Groups<Others>]]>;
  cogroup(others: unknown, parts?: Parts): RDD<unknown> {
    return this.#cogroup('cogroup', Array.isArray(others) ? others : [others], parts, 'cogroup');
  }

  /**
   * Another name for {@link cogroup}. Shuffles each side that is not in place.
   *
   * @example customers.groupWith(orders);
   */
  groupWith<K, V, W>(this: RDD<Pair<K, V>>, other: RDD<Pair<K, W>>, parts?: Parts<K>): RDD<[K, [V[], W[]]]>;
  groupWith<K, V, const Others extends readonly RDD<Pair<K, unknown>>[]>(
    this: RDD<Pair<K, V>>,
    others: Others,
    parts?: Parts<K>,
  ): RDD<[K, [V[], ...Groups<Others>]]>;
  groupWith(others: unknown, parts?: Parts): RDD<unknown> {
    return this.#cogroup('groupWith', Array.isArray(others) ? others : [others], parts, 'cogroup');
  }

  // Keeping

  /**
   * Keeps each partition once a job has computed it: {@link persist} at its default level. No shuffle.
   *
   * @example const events = lines.map((line) => JSON.parse(line)).cache();
   */
  cache(): this;
  cache(level?: unknown): this {
    if (typeof level === 'string') throw badArgument('cache', 'a storage level', level, 'it to persist() instead');
    return this.persist();
  }

  /**
   * Keeps each partition once a job has computed it, in memory while there is room and on disk after that. Every
   * reader gets its own copy of the rows. No shuffle.
   *
   * @example rdd.persist('DISK_ONLY');
   */
  persist(level: StorageLevel = 'MEMORY_ONLY'): this {
    this.#retained().persist(level);
    return this;
  }

  /**
   * Frees what {@link persist} kept. A checkpoint stays. No shuffle.
   *
   * @example rdd.unpersist();
   */
  unpersist(): this {
    this.#retained().unpersist();
    return this;
  }

  /**
   * The level given to {@link persist}, if any. No shuffle.
   *
   * @example rdd.cache().getStorageLevel(); // 'MEMORY_ONLY'
   */
  getStorageLevel(): StorageLevel | undefined {
    return this.#retention?.level;
  }

  /**
   * Has the next job that needs this RDD write all of it under the checkpoint folder, and then forget how it was
   * made. That frees the shuffles and caches behind it. No shuffle.
   *
   * @example sc.setCheckpointDir('checkpoints'); await ranks.checkpoint().count();
   */
  checkpoint(): this {
    this.#retained().checkpoint();
    return this;
  }

  /**
   * Like {@link checkpoint}, but keeps the rows as a cache does, until the context stops. No shuffle.
   *
   * @example await ranks.localCheckpoint().count();
   */
  localCheckpoint(): this {
    this.#retained().localCheckpoint();
    return this;
  }

  /**
   * Whether a checkpoint of either kind is complete. No shuffle.
   *
   * @example rdd.isCheckpointed();
   */
  isCheckpointed(): boolean {
    return this.#session.isCheckpointed(this.#plan);
  }

  /**
   * The folder of a complete {@link checkpoint}. No shuffle.
   *
   * @example rdd.getCheckpointFile();
   */
  getCheckpointFile(): string | undefined {
    return this.isCheckpointed() ? this.#retention?.folder : undefined;
  }

  /**
   * Names this RDD for descriptions. No shuffle.
   *
   * @example rdd.setName('events');
   */
  setName(name: string): this {
    this.#plan.name = text('setName', 'the name', name);
    return this;
  }

  // Looking

  /** The name given to {@link setName}. */
  get name(): string | undefined {
    return this.#plan.name;
  }

  /** A number that no other RDD has. */
  get id(): number {
    return this.#plan.id;
  }

  /** The context that made this RDD. */
  get context(): Context {
    return this.#session.context;
  }

  /**
   * The lineage, newest first: a line per step with its partitions, call site, shuffle and cache. Runs no job and no
   * shuffle.
   *
   * @example console.log(rdd.toDebugString());
   */
  toDebugString(): string {
    return describeLineage(this.#plan, (plan) => this.#session.stored(plan));
  }

  /**
   * The stages that an action on this RDD would run now, with their steps and call sites: which steps are fused, and
   * which shuffles and stages are skipped. Runs no job and no shuffle.
   *
   * @example console.log(rdd.explain());
   */
  explain(): string {
    return describeStages(this.#plan, (plan) => this.#session.stored(plan), this.#session.explain(this.#plan));
  }

  /**
   * A short label. Runs no job and no shuffle.
   *
   * @example String(rdd); // 'RDD #3 (map)'
   */
  toString(): string {
    return `RDD #${this.id} (${this.#plan.name ?? this.#plan.operation})`;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  // Actions

  /**
   * All rows, in order. They must fit in this thread's heap; {@link toLocalIterator} has no such limit. No shuffle.
   *
   * @example await rdd.collect();
   */
  collect(options?: ActionOptions): Promise<T[]> {
    return this.#run('collect', options, ({ job, input }) => job.collect(input));
  }

  /**
   * The number of rows. No shuffle.
   *
   * @example await rdd.count();
   */
  count(options?: ActionOptions): Promise<number> {
    return this.#run('count', options, rows.count);
  }

  /**
   * The first row; an error if there is none. Reads no more than it needs. No shuffle.
   *
   * @example await lines.first();
   */
  first(options?: ActionOptions): Promise<T> {
    return this.#run('first', options, rows.first);
  }

  /**
   * The first `count` rows. Reads no more than it needs. No shuffle.
   *
   * @example await rdd.take(10);
   */
  take(count: number, options?: ActionOptions): Promise<T[]> {
    return this.#run('take', options, (action) => rows.take(action, count));
  }

  /**
   * Prints the first `count` (20) rows as a table, with long cells cut short. It reads one row more, to say whether
   * there are others. No shuffle.
   *
   * @example await sc.csvFile('sales.csv').show(5);
   */
  show(count?: number | ActionOptions, options?: ActionOptions): Promise<void> {
    const [limit, given] = withOptions(count, options);
    return this.#run('show', given, (action) => show(action, limit));
  }

  /**
   * Whether there is no row. Reads no more than it needs. No shuffle.
   *
   * @example await errors.isEmpty();
   */
  isEmpty(options?: ActionOptions): Promise<boolean> {
    return this.#run('isEmpty', options, rows.isEmpty);
  }

  /**
   * The `count` largest rows, largest first. No shuffle of the rows.
   *
   * @example await counts.top(3, (a, b) => a[1] - b[1]);
   */
  top(count: number, compare?: Compare<T> | ActionOptions, options?: ActionOptions): Promise<T[]> {
    const [order, given] = withOptions(compare, options);
    return this.#run('top', given, (action) => folding.firstInOrder(action, count, order, false));
  }

  /**
   * The `count` smallest rows, smallest first. No shuffle of the rows.
   *
   * @example await numbers.takeOrdered(3);
   */
  takeOrdered(count: number, compare?: Compare<T> | ActionOptions, options?: ActionOptions): Promise<T[]> {
    const [order, given] = withOptions(compare, options);
    return this.#run('takeOrdered', given, (action) => folding.firstInOrder(action, count, order, true));
  }

  /**
   * `count` random rows in random order, or all rows if there are fewer and no replacement. Two passes, no shuffle.
   *
   * @example await rdd.takeSample(false, 100, 42);
   */
  takeSample(
    withReplacement: boolean,
    count: number,
    seed?: Seed | ActionOptions,
    options?: ActionOptions,
  ): Promise<T[]> {
    const [chosen, given] = withOptions(seed, options);
    return this.#run('takeSample', given, (action) => rows.takeSample(action, withReplacement, count, chosen));
  }

  /**
   * The smallest row; an error if there is none. No shuffle of the rows.
   *
   * @example await numbers.min();
   */
  min(compare?: Compare<T> | ActionOptions, options?: ActionOptions): Promise<T> {
    const [order, given] = withOptions(compare, options);
    return this.#run('min', given, (action) => folding.extreme(action, order, true));
  }

  /**
   * The largest row; an error if there is none. No shuffle of the rows.
   *
   * @example await words.max((a, b) => a.length - b.length);
   */
  max(compare?: Compare<T> | ActionOptions, options?: ActionOptions): Promise<T> {
    const [order, given] = withOptions(compare, options);
    return this.#run('max', given, (action) => folding.extreme(action, order, false));
  }

  /**
   * Merges all rows with `f`, within partitions and then in partition order; an error if there are none. No shuffle
   * of the rows.
   *
   * @example await numbers.reduce((a, b) => a + b);
   */
  reduce(f: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    return this.#run('reduce', options, (action) => folding.reduce(action, ship('reduce', f)));
  }

  /**
   * Like {@link reduce}, starting from a copy of `zero` in each partition and once more for the merge. No shuffle of
   * the rows.
   *
   * @example await numbers.fold(0, (a, b) => a + b);
   */
  fold(zero: T, f: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    return this.#run('fold', options, (action) => folding.aggregate(action, zero, f, f));
  }

  /**
   * Folds each partition with `seqOp`, then the results with `combOp`, each from a copy of `zero`. No shuffle of the
   * rows.
   *
   * @example await words.aggregate(0, (letters, word) => letters + word.length, (a, b) => a + b);
   */
  aggregate<U extends Compound>(
    zero: U,
    seqOp: (total: U, row: T) => U,
    combOp: (a: U, b: U) => U,
    options?: ActionOptions,
  ): Promise<U>;
  aggregate<U>(zero: U, seqOp: (total: U, row: T) => U, combOp: (a: U, b: U) => U, options?: ActionOptions): Promise<U>;
  aggregate(zero: unknown, seqOp: unknown, combOp: unknown, options?: ActionOptions): Promise<unknown> {
    return this.#run('aggregate', options, (action) => folding.aggregate(action, zero, seqOp, combOp));
  }

  /**
   * Like {@link reduce}, merging the partial results in `depth` (2) parallel levels. Shuffles only those.
   *
   * @example await vectors.treeReduce(addVectors);
   */
  treeReduce(f: (a: T, b: T) => T, depth?: number | ActionOptions, options?: ActionOptions): Promise<T> {
    const [levels = 2, given] = withOptions(depth, options);
    return this.#run('treeReduce', given, (action) => folding.reduce(action, ship('treeReduce', f), levels));
  }

  /**
   * Like {@link aggregate}, merging the partial results in `depth` (2) parallel levels. Shuffles only those. `zero`
   * is used at every level, so it must be neutral.
   *
   * @example await numbers.treeAggregate(0, (sum, n) => sum + n * n, (a, b) => a + b, 3);
   */
  treeAggregate<U extends Compound>(
    zero: U,
    seqOp: (total: U, row: T) => U,
    combOp: (a: U, b: U) => U,
    depth?: number | ActionOptions,
    options?: ActionOptions,
  ): Promise<U>;
  treeAggregate<U>(
    zero: U,
    seqOp: (total: U, row: T) => U,
    combOp: (a: U, b: U) => U,
    depth?: number | ActionOptions,
    options?: ActionOptions,
  ): Promise<U>;
  treeAggregate(
    zero: unknown,
    seqOp: unknown,
    combOp: unknown,
    depth?: number | ActionOptions,
    options?: ActionOptions,
  ): Promise<unknown> {
    const [levels = 2, given] = withOptions(depth, options);
    return this.#run('treeAggregate', given, (action) => folding.aggregate(action, zero, seqOp, combOp, levels));
  }

  /**
   * Calls `f` on each row in the workers, awaiting a promise that it returns. No shuffle.
   *
   * @example await rows.foreach((row) => seen.add(1));
   */
  foreach(f: (row: T) => unknown, options?: ActionOptions): Promise<void> {
    return this.#run('foreach', options, (action) => folding.foreach(action, f));
  }

  /**
   * Another name for {@link foreach}. Unlike an array's, it must be awaited, and `f` runs in other threads. No shuffle.
   *
   * @example await rows.forEach((row) => seen.add(1));
   */
  forEach(f: (row: T) => unknown, options?: ActionOptions): Promise<void> {
    return this.#run('forEach', options, (action) => folding.foreach(action, f));
  }

  /**
   * Calls `f` on each partition in the workers, awaiting a promise that it returns. No shuffle.
   *
   * @example await rdd.foreachPartition(async (rows) => database().insert([...rows]));
   */
  foreachPartition(f: (rows: PartitionRows<T>) => unknown, options?: ActionOptions): Promise<void> {
    return this.#run('foreachPartition', options, (action) => folding.foreachPartition(action, f));
  }

  /**
   * The values of one key, in order. With a partitioner, only that key's partition is computed. No shuffle.
   *
   * @example await pairs.lookup('a');
   */
  lookup<K, V>(this: RDD<Pair<K, V>>, key: NoInfer<K>, options?: ActionOptions): Promise<V[]> {
    return this.#run('lookup', options, (action) => rows.lookup(action, key));
  }

  /**
   * Estimates the number of distinct rows, with a relative standard error of `relativeSD` (0.05). No shuffle of the
   * rows.
   *
   * @example await visitors.countApproxDistinct(0.01);
   */
  countApproxDistinct(relativeSD?: number | ActionOptions, options?: ActionOptions): Promise<number> {
    const [accuracy, given] = withOptions(relativeSD, options);
    return this.#run('countApproxDistinct', given, (action) => folding.countApproxDistinct(action, accuracy));
  }

  /**
   * The rows in order, for any number of them. Partitions are computed only a few ahead of the reader, and wait in
   * storage, not on the heap. `for await (const row of rdd)` does the same. No shuffle.
   *
   * @example for await (const row of rdd.toLocalIterator()) console.log(row);
   */
  toLocalIterator(options?: ActionOptions): AsyncGenerator<T, void, undefined> {
    const operation = 'toLocalIterator';
    const start = (): Action => startAction(this.#session.running(operation), operation, this.#plan, options);
    return rows.iterate(start, options);
  }

  [Symbol.asyncIterator](): AsyncIterator<T> {
    return this.toLocalIterator();
  }

  // Actions that give a Map, whose look-ups go by key equality

  /**
   * How often each row occurs. Shuffles the counts.
   *
   * @example (await words.countByValue()).get('the');
   */
  countByValue(options?: ActionOptions): Promise<Map<T, number>> {
    return this.#run('countByValue', options, (action) =>
      rows.countBy(action, { type: 'map', f: builtin('asKey', 1) }),
    );
  }

  /**
   * How many pairs each key has. Shuffles the counts, unless there is a partitioner.
   *
   * @example (await pairs.countByKey()).get([1, 'x']);
   */
  countByKey<K>(this: RDD<Pair<K, unknown>>, options?: ActionOptions): Promise<Map<K, number>> {
    return this.#run('countByKey', options, (action) =>
      rows.countBy(action, { type: 'mapValues', f: builtin('constant', 1) }),
    );
  }

  /**
   * The pairs as a Map. The last pair of a key wins. No shuffle.
   *
   * @example const names = await users.collectAsMap();
   */
  collectAsMap<K, V>(this: RDD<Pair<K, V>>, options?: ActionOptions): Promise<Map<K, V>> {
    return this.#run('collectAsMap', options, rows.collectAsMap);
  }

  /**
   * {@link reduceByKey} as a Map. Shuffles what is left after merging, unless there is a partitioner.
   *
   * @example await pairs.reduceByKeyLocally((a, b) => a + b);
   */
  reduceByKeyLocally<K, V extends Inferred>(
    this: RDD<Pair<K, V>>,
    f: (a: V, b: V) => V,
    options?: ActionOptions,
  ): Promise<Map<K, V>> {
    const operation = 'reduceByKeyLocally';
    return this.#run(operation, options, (action) => rows.reduceToMap(action, action.input, ship(operation, f)));
  }

  // Numbers. A typed column of a file may hold `null`, so all accept that type. Only `sum` accepts the value.

  /**
   * The total of numbers, or the exact total of BigInts, leaving out `null`. With nothing to add it is the number 0.
   * No shuffle of the rows.
   *
   * @example await prices.sum();
   */
  sum(this: RDD<number | null>, options?: ActionOptions): Promise<number>;
  sum(this: RDD<bigint | null>, options?: ActionOptions): Promise<bigint>;
  sum(this: RDD<number | bigint | null>, options?: ActionOptions): Promise<number | bigint>;
  sum(options?: ActionOptions): Promise<number | bigint> {
    return this.#run('sum', options, statistics.sum);
  }

  /**
   * The average; `NaN` for no rows. No shuffle of the rows.
   *
   * @example await prices.mean();
   */
  mean(this: RDD<number | null>, options?: ActionOptions): Promise<number> {
    return this.#statistic('mean', options);
  }

  /**
   * The population variance. No shuffle of the rows.
   *
   * @example await prices.variance();
   */
  variance(this: RDD<number | null>, options?: ActionOptions): Promise<number> {
    return this.#statistic('variance', options);
  }

  /**
   * The population standard deviation. No shuffle of the rows.
   *
   * @example await prices.stdev();
   */
  stdev(this: RDD<number | null>, options?: ActionOptions): Promise<number> {
    return this.#statistic('stdev', options);
  }

  /**
   * The variance, divided by the count less one. No shuffle of the rows.
   *
   * @example await prices.sampleVariance();
   */
  sampleVariance(this: RDD<number | null>, options?: ActionOptions): Promise<number> {
    return this.#statistic('sampleVariance', options);
  }

  /**
   * The square root of {@link sampleVariance}. No shuffle of the rows.
   *
   * @example await prices.sampleStdev();
   */
  sampleStdev(this: RDD<number | null>, options?: ActionOptions): Promise<number> {
    return this.#statistic('sampleStdev', options);
  }

  /**
   * Count, sum, mean, extremes and spread, from one pass. No shuffle of the rows.
   *
   * @example const { mean, stdev } = await prices.stats();
   */
  stats(this: RDD<number | null>, options?: ActionOptions): Promise<statistics.Stats> {
    return this.#run('stats', options, statistics.stats);
  }

  /**
   * Counts the numbers in each bucket. Given a count, it makes even buckets from the least to the greatest number and
   * returns `[edges, counts]`; given edges, it returns the counts. A bucket holds its left edge, and the last one its
   * right edge too. No shuffle of the rows.
   *
   * @example const [edges, counts] = await prices.histogram(10);
   */
  histogram(
    this: RDD<number | null>,
    buckets: number,
    options?: ActionOptions,
  ): Promise<[edges: number[], counts: number[]]>;
  histogram(this: RDD<number | null>, edges: readonly number[], options?: ActionOptions): Promise<number[]>;
  histogram(buckets: unknown, options?: ActionOptions): Promise<unknown> {
    return this.#run('histogram', options, (action) => statistics.histogram(action, buckets));
  }

  // Saving

  /**
   * Writes a line per row, strings as they are and the rest as JSON, to `part-00000`… in a new folder, and then
   * `_SUCCESS`. The folder appears only when it is complete. No shuffle.
   *
   * @example await lines.saveAsTextFile('out', { overwrite: true });
   */
  saveAsTextFile(dir: string | URL, options?: SaveOptions): Promise<void> {
    return this.#save('saveAsTextFile', dir, options);
  }

  /**
   * Writes each row as a line of JSON, into a folder like that of {@link saveAsTextFile}. No shuffle.
   *
   * @example await events.saveAsJsonLines('out', { compression: 'gzip' });
   */
  saveAsJsonLines(dir: string | URL, options?: SaveOptions): Promise<void> {
    return this.#save('saveAsJsonLines', dir, options);
  }

  /**
   * Writes objects or arrays as CSV, into a folder like that of {@link saveAsTextFile}. Every part has the same
   * header: `columns`, or else the fields of all rows. No shuffle.
   *
   * @example await counts.saveAsCsv('out', { columns: ['word', 'count'] });
   */
  saveAsCsv(dir: string | URL, options?: SaveCsvOptions): Promise<void> {
    return this.#save('saveAsCsv', dir, options);
  }

  /**
   * Writes objects or arrays as Parquet, into a folder like that of {@link saveAsTextFile}. Every part has the same
   * schema: `columns`, or else the one that all rows have in common. No shuffle.
   *
   * @example await sales.saveAsParquet('out', { columns: { day: 'date', price: 'number' } });
   */
  saveAsParquet(dir: string | URL, options?: SaveParquetOptions): Promise<void> {
    return this.#save('saveAsParquet', dir, options);
  }

  /**
   * Writes the rows exactly, for `objectFile` to read, into a folder like that of {@link saveAsTextFile}. No shuffle.
   *
   * @example await points.saveAsObjectFile('out');
   */
  saveAsObjectFile(dir: string | URL, options?: SaveOptions): Promise<void> {
    return this.#save('saveAsObjectFile', dir, options);
  }

  async #save(operation: SaveOperation, dir: unknown, given: unknown): Promise<void> {
    const [target, options] = saveTarget(operation, dir, given);
    await this.#run(operation, options, ({ job, input }) => job.save(input, target));
  }

  /** An operation that has nothing to do gives this very RDD, with its cache and name. */
  #next<U>(plan: Plan): RDD<U> {
    return plan === this.#plan ? (this as RDD<unknown> as RDD<U>) : new RDD(this.#session, plan);
  }

  #other(operation: string, other: unknown): Plan {
    return RDD.planOf(other, operation, this.#session);
  }

  #onlyOther(operation: string, others: readonly unknown[]): Plan {
    if (!(others[1] instanceof RDD)) return this.#other(operation, others[0]);
    throw badArgument(operation, 'its RDDs', others.map(String), `one at a time: a.${operation}(b).${operation}(c)`);
  }

  #partitioning(operation: string, parts: unknown): Partitioning {
    return partitioningFor(operation, parts, [this.#plan]);
  }

  #step(type: 'map' | 'filter' | 'flatMap' | 'keyBy' | 'mapValues' | 'flatMapValues', f: unknown): RDD<unknown> {
    return this.#next(step(type, this.#plan, { type, f: ship(type, f) }));
  }

  #cogroup<U>(operation: string, others: readonly unknown[], parts: unknown, pairing: Pairing): RDD<U> {
    const inputs = [this.#plan, ...Array.from(others, (other) => this.#other(operation, other))];
    return this.#next(byKey.cogroup(operation, inputs, partitioningFor(operation, parts, inputs), pairing));
  }

  #retained(): Retention {
    this.#retention ??= new Retention(this.#session, this.#plan);
    return this.#retention;
  }

  async #run<Result>(
    operation: string,
    options: ActionOptions | undefined,
    body: (action: Action) => Promise<unknown>,
  ): Promise<Result> {
    return atOneSite(() => runAction(this.#session.running(operation), operation, this.#plan, options, body));
  }

  async #statistic(name: keyof statistics.Stats, options: ActionOptions | undefined): Promise<number> {
    return (await this.#run<statistics.Stats>(name, options, statistics.stats))[name];
  }
}

checkArgumentCounts(RDD.prototype, {
  mapPartitions: 2,
  mapPartitionsWithIndex: 2,
  zipPartitions: 3,
  coalesce: 2,
  union: 1,
  cartesian: 1,
  zip: 1,
  sortByKey: 3,
  combineByKey: 5,
  persist: 1,
});
