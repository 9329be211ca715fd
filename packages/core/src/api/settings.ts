import { resolve } from 'node:path';
import { isatty } from 'node:tty';
import { badArgument, flag, options, pathOf, wholeNumber } from '#base/arguments.js';
import { availableCores, availableMemory, type GroupLimits } from '#base/host-limits.js';
import type { ExecutorSettings, SparkSettings } from '../execution/executor.js';
import { shipAsync } from '../plan/refs.js';
import type { Codec } from './codecs.js';
import { type S3Options, s3SettingsFrom } from './s3-settings.js';

export interface ContextOptions {
  /**
   * The most worker threads, and the default number of partitions. The default is the cores that the machine or
   * container allows, or fewer if its memory would not hold as many threads.
   */
  readonly parallelism?: number;
  /**
   * Bytes, or a size such as `'512MB'`, for all shuffle, sort and cache data together; the rest spills to disk.
   * The default is a quarter of the machine's or container's memory. `0` spills whatever can be spilled.
   */
  readonly memoryLimit?: number | string;
  /** Where a private folder for spilled data is made, and removed again. The default is the temporary folder. */
  readonly spillDir?: string | URL;
  /** Tries for a task whose function throws. The default is 1. A task whose thread dies gets at least 3. */
  readonly maxAttempts?: number;
  /** Runs in each thread before its first task. Repeat packages' settings here, as those do not travel. */
  readonly setup?: () => unknown;
  /**
   * Shows the progress of jobs that take a moment, on stderr. The default is on if that is a terminal. Anywhere else,
   * `true` prints a plain line every few seconds.
   */
  readonly progress?: boolean;
  /** Runs tasks on the calling thread, for a debugger. Functions and data are still copied. */
  readonly inline?: boolean;
  /**
   * Reads the functions, to skip the fields that they do not use and to compile them. It never changes a result. The
   * default is true.
   */
  readonly optimize?: boolean;
  /** How instances travel whose state cannot be seen. What `pack` gives is also their key. */
  readonly codecs?: readonly Codec[];
  /** Options for the AWS SDK's `S3Client`, such as `endpoint`, for `s3://` paths. */
  readonly s3?: S3Options;
  /** Runs tasks on an Apache Spark cluster. `parallelism` is then only the default number of partitions. */
  readonly spark?: SparkOptions;
}

export interface SparkOptions {
  /** Such as `'spark://host:7077'`, or `'local[2]'` to try it out. */
  readonly master: string;
  /** Where Spark is installed on this machine. The default is `SPARK_HOME`. */
  readonly home?: string | URL;
  /** Spark's properties, such as `{ 'spark.cores.max': 64 }`. */
  readonly conf?: Readonly<Record<string, string | number | boolean>>;
}

const OPERATION = 'createContext';
const KNOWN = [
  'parallelism',
  'memoryLimit',
  'spillDir',
  'maxAttempts',
  'setup',
  'progress',
  'inline',
  'optimize',
  'codecs',
  's3',
  'spark',
] as const;
const MAX_THREADS = 1024;
/** Loading and running the compiler takes a thread about as long as this many rows take the ordinary loop. */
const LEAST_COMPILED_ROWS = 50_000;

/** What is left for threads: the default `memoryLimit` takes a quarter, and the driver needs some too. */
const SHARE_FOR_THREADS = 0.75;
const DRIVER_BYTES = 64 << 20;
const BYTES_PER_THREAD = 96 << 20;

/** It ignores the `memoryLimit` given, which must not change the number of partitions and so the order of a result. */
export function defaultParallelism(limits?: GroupLimits): number {
  const fitting = Math.floor((availableMemory(limits) * SHARE_FOR_THREADS - DRIVER_BYTES) / BYTES_PER_THREAD);
  return Math.max(1, Math.min(availableCores(limits), fitting, MAX_THREADS));
}

export function settingsFrom(given: ContextOptions | undefined): ExecutorSettings {
  const chosen = options(OPERATION, given, KNOWN);
  const { parallelism = defaultParallelism(), maxAttempts = 1, inline = false, optimize = true } = chosen;
  const { progress = isatty(2) && process.env.TERM !== 'dumb' } = chosen;
  const { memoryLimit, spillDir, setup, spark } = chosen;
  if (spark !== undefined && inline === true)
    throw badArgument(
      OPERATION,
      'inline',
      inline,
      'either inline or spark: a task cannot run both here and on a cluster',
    );
  if (wholeNumber(OPERATION, 'parallelism', parallelism, 1) > MAX_THREADS && spark === undefined) {
    throw badArgument(
      OPERATION,
      'parallelism',
      parallelism,
      `at most ${MAX_THREADS}: it counts threads, not partitions`,
    );
  }
  return {
    parallelism,
    memoryLimit: memoryLimit === undefined ? undefined : bytesIn(memoryLimit),
    spillDir: spillDir === undefined ? undefined : resolve(pathOf(OPERATION, 'spillDir', spillDir)),
    maxAttempts: wholeNumber(OPERATION, 'maxAttempts', maxAttempts, 1),
    setup: setup === undefined ? undefined : shipAsync(OPERATION, setup, 'setup'),
    inline: flag(OPERATION, 'inline', inline),
    progress: flag(OPERATION, 'progress', progress),
    optimizing: flag(OPERATION, 'optimize', optimize) ? { leastCompiledRows: LEAST_COMPILED_ROWS } : undefined,
    s3: s3SettingsFrom(chosen.s3 ?? {}, spark !== undefined),
    spark: spark === undefined ? undefined : sparkSettingsFrom(spark),
  };
}

function sparkSettingsFrom(given: SparkOptions): SparkSettings {
  if (!isRecord(given))
    throw badArgument(OPERATION, 'spark', given, "an object such as { master: 'spark://host:7077' }");
  const { master, home, conf = {} } = options(OPERATION, given, ['master', 'home', 'conf']);
  if (typeof master !== 'string' || !/^(local(\[.+\]|-cluster\[.+\])?$|yarn$|[a-z\d]+:\/\/.)/.test(master))
    throw badArgument(OPERATION, 'spark.master', master, "a master's URL, such as 'spark://host:7077' or 'local[2]'");
  if (!isRecord(conf)) throw badArgument(OPERATION, 'spark.conf', conf, "an object such as { 'spark.cores.max': 8 }");
  const properties = Object.entries(conf).map(([name, value]): [string, string] => {
    if (!/^spark\.[^=]+$/.test(name))
      throw badArgument(OPERATION, 'a name in spark.conf', name, "one that starts with 'spark.'");
    if (!['string', 'number', 'boolean'].includes(typeof value))
      throw badArgument(OPERATION, `spark.conf['${name}']`, value, 'a string, a number or a boolean');
    return [name, String(value)];
  });
  const folder = home === undefined ? process.env.SPARK_HOME || undefined : pathOf(OPERATION, 'spark.home', home);
  return { master, home: folder && resolve(folder), conf: Object.fromEntries(properties) };
}

const isRecord = (value: unknown): boolean => Object.prototype.toString.call(value) === '[object Object]';

/** Units count in 1,024s, as Spark's do. */
function bytesIn(size: unknown): number {
  if (typeof size === 'number' && size >= 0) return Math.floor(size);
  const match = typeof size === 'string' ? /^\s*(\d+(?:\.\d+)?)\s*(?:([kmgt])(?:i?b)?|b)?\s*$/i.exec(size) : null;
  if (match === null) throw badArgument(OPERATION, 'memoryLimit', size, "a number of bytes, or a size such as '512MB'");
  return Math.floor(Number(match[1]) * 1024 ** ' kmgt'.indexOf(match[2]?.toLowerCase() ?? ' '));
}
