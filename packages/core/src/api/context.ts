import { resolve } from 'node:path';
import {
  badArgument,
  callable,
  isAsyncIterable,
  isIterable,
  oneOf,
  options,
  outputPathOf,
  partitionCount,
  pathOf,
} from '#base/arguments.js';
import { DRIVER_ONLY } from '#closures/format/serialized-closure.js';
import { type ActionOptions, signalIn } from '../actions/action.js';
import { cancelled } from '../execution/cancellation.js';
import type { Executor, RowIntake } from '../execution/executor.js';
import type {
  ColumnsOf,
  CsvColumns,
  CsvOptions,
  CsvRow,
  FileOptions,
  JsonLinesOptions,
  ObjectFileOptions,
  ParquetOptions,
  Paths,
  TextFileOptions,
  WholeTextOptions,
  WithPath,
} from '../files/options.js';
import { type ReadOperation, readFiles } from '../files/reading.js';
import type { ContextEvents } from '../insight/events.js';
import { EVENT_NAMES, type Monitor } from '../insight/monitor.js';
import { union } from '../operators/narrow.js';
import { Plan } from '../plan/plan.js';
import { type Accumulator, type Broadcast, DriverAccumulator, DriverBroadcast } from '../variables/shared-variables.js';
import { checkArgumentCounts } from './extra-arguments.js';
import { RDD } from './rdd.js';
import { Session } from './session.js';
import type { Inferred } from './types.js';

export interface FromAsyncOptions extends ActionOptions {
  /** The number of partitions. The default is `defaultParallelism`. */
  readonly slices?: number;
}

/** The way in: it makes RDDs and owns the threads, memory and files that their jobs use. */
export class Context {
  /** The number of threads, and of partitions where none is given. */
  readonly defaultParallelism: number;
  readonly #session: Session;
  readonly #monitor: Monitor;

  /** @internal */
  constructor(executor: Executor, parallelism: number, onStopped: () => void) {
    this.#monitor = executor.monitor;
    this.defaultParallelism = parallelism;
    this.#session = new Session(this, executor, onStopped);
  }

  /** @internal */
  get [DRIVER_ONLY](): string {
    return 'the context';
  }

  /**
   * An RDD of the given rows, cut into `slices` runs of nearly equal length. The rows are copied now. No shuffle.
   *
   * @example sc.parallelize([1, 2, 3, 4], 2);
   */
  parallelize<T extends Inferred>(rows: Iterable<T>, slices?: number): RDD<T>;
  parallelize<T>(rows: Iterable<T>, slices?: number): RDD<T>;
  parallelize(rows: Iterable<unknown>, slices?: number): RDD<unknown> {
    return this.#fromRows('parallelize', rows, slices);
  }

  /**
   * Another name for {@link parallelize}. No shuffle.
   *
   * @example sc.makeRDD(['a', 'b']);
   */
  makeRDD<T extends Inferred>(rows: Iterable<T>, slices?: number): RDD<T>;
  makeRDD<T>(rows: Iterable<T>, slices?: number): RDD<T>;
  makeRDD(rows: Iterable<unknown>, slices?: number): RDD<unknown> {
    return this.#fromRows('makeRDD', rows, slices);
  }

  /**
   * An RDD of all that an async iterable gives, such as a stream or a database cursor. It is read to its end now,
   * a row at a time, and spills past the memory limit. No shuffle.
   *
   * @example const lines = await sc.fromAsync(readline.createInterface({ input: process.stdin }));
   */
  fromAsync<T extends Inferred>(
    rows: AsyncIterable<T> | Iterable<T | PromiseLike<T>>,
    options?: FromAsyncOptions | number,
  ): Promise<RDD<T>>;
  fromAsync<T>(
    rows: AsyncIterable<T> | Iterable<T | PromiseLike<T>>,
    options?: FromAsyncOptions | number,
  ): Promise<RDD<T>>;
  async fromAsync<T>(
    rows: AsyncIterable<T> | Iterable<T | PromiseLike<T>>,
    given?: FromAsyncOptions | number,
  ): Promise<RDD<T>> {
    const operation = 'fromAsync';
    const { slices, ...rest } =
      typeof given === 'number' ? { slices: given } : options(operation, given, ['slices', 'signal']);
    const signal = signalIn(operation, rest);
    if (!isAsyncIterable(rows) && !isIterable(rows)) {
      throw badArgument(operation, 'its rows', rows, 'an async iterable, such as a stream');
    }
    const count = this.#slices(operation, slices);
    const intake = this.#session.running(operation).takeRows();
    const readAll = async (): Promise<void> => {
      for await (const row of rows) {
        if (signal?.aborted) return;
        intake.add(row);
      }
    };
    const finished = new AbortController();
    try {
      // A source may wait for ever, so an abort does not wait for its next row.
      await new Promise<void>((done, fail) => {
        const abort = (): void => fail(cancelled(operation, signal?.reason));
        if (signal?.aborted) return abort();
        signal?.addEventListener('abort', abort, { signal: finished.signal });
        readAll().then(done, fail);
      });
      return this.#fromIntake(operation, intake, count);
    } catch (error) {
      intake.abandon();
      throw error;
    } finally {
      finished.abort();
    }
  }

  /**
   * The whole numbers from `start` up to but not including `end`, made in the workers. With one argument, they
   * start at 0. No shuffle.
   *
   * @example sc.range(1_000_000); sc.range(10, 0, -2);
   */
  range(end: number): RDD<number>;
  range(start: number, end: number, step?: number, slices?: number): RDD<number>;
  range(...args: [number, number?, number?, number?]): RDD<number> {
    const operation = 'range';
    const executor = this.#session.running(operation);
    // The arguments are counted, so that an end that is undefined by mistake is refused.
    const [start, end, step = 1, slices] = (args.length === 1 ? [0, args[0]] : args) as number[];
    for (const [name, value] of Object.entries({ start, end, step })) {
      if (!Number.isSafeInteger(value)) throw badArgument(operation, name, value, 'a whole number, as in range(0, 10)');
    }
    if (step === 0) throw badArgument(operation, 'step', step, 'a whole number other than 0');
    if (!Number.isSafeInteger(end - start)) throw badArgument(operation, 'end', end, 'one within 2 ** 53 of start');
    const size = Math.max(0, Number((BigInt(end - start) + BigInt(step - Math.sign(step))) / BigInt(step)));
    executor.expectRows(size);
    return this.#rdd(
      new Plan(operation, { kind: 'range', start, step, size, count: this.#slices(operation, slices) }, []),
    );
  }

  /**
   * An RDD with no partitions. No shuffle.
   *
   * @example sc.emptyRDD<string>();
   */
  emptyRDD<T = never>(): RDD<T> {
    this.#session.running('emptyRDD');
    return this.#rdd(new Plan('emptyRDD', { kind: 'range', start: 0, step: 1, size: 0, count: 0 }, []));
  }

  /**
   * The rows of all the RDDs, duplicates included. No shuffle.
   *
   * @example sc.union([january, february, march]);
   */
  union<T>(rdds: readonly RDD<T>[]): RDD<T> {
    this.#session.running('union');
    if (!Array.isArray(rdds)) throw badArgument('union', 'its RDDs', rdds, 'an array of RDDs');
    return this.#rdd(union(Array.from(rdds, (rdd) => RDD.planOf(rdd, 'union', this.#session))));
  }

  /**
   * The lines of text files, which may be compressed with gzip or zstd, read by the workers in splits. No shuffle.
   *
   * @example sc.textFile('logs/*.log');
   */
  textFile(paths: Paths, options?: number | TextFileOptions): RDD<string>;
  /** The same rows, each after the path of its file. */
  textFile(paths: Paths, options: WithPath<TextFileOptions>): RDD<[string, string]>;
  textFile(paths: Paths, options?: unknown): unknown {
    return this.#fromFiles('textFile', paths, options);
  }

  /**
   * The values of files that have JSON on each line. `T` is not checked. No shuffle.
   *
   * @example sc.jsonLines<{ user: string }>('events/*.jsonl.gz');
   */
  jsonLines<T = unknown>(paths: Paths, options?: number | JsonLinesOptions): RDD<T>;
  /** The same rows, each after the path of its file. */
  jsonLines<T = unknown>(paths: Paths, options: WithPath<JsonLinesOptions>): RDD<[string, T]>;
  jsonLines(paths: Paths, options?: unknown): unknown {
    return this.#fromFiles('jsonLines', paths, options);
  }

  /**
   * The elements of files that each hold one JSON array. One task streams all of a file, so it may be larger than the
   * memory. `T` is not checked. No shuffle.
   *
   * @example sc.jsonFile<{ user: string }>('export.json');
   */
  jsonFile<T = unknown>(paths: Paths, options?: number | JsonLinesOptions): RDD<T>;
  /** The same rows, each after the path of its file. */
  jsonFile<T = unknown>(paths: Paths, options: WithPath<JsonLinesOptions>): RDD<[string, T]>;
  jsonFile(paths: Paths, options?: unknown): unknown {
    return this.#fromFiles('jsonFile', paths, options);
  }

  /**
   * An object for each row of CSV or TSV files, keyed by the header. Values are strings unless `columns` says
   * otherwise. No shuffle.
   *
   * @example sc.csvFile('sales.csv', { columns: { price: 'number', day: 'date' } });
   */
  csvFile<const Columns extends CsvColumns = Record<never, never>>(
    paths: Paths,
    options?: number | CsvOptions<Columns>,
  ): RDD<CsvRow<Columns>>;
  /** The same rows, each after the path of its file. */
  csvFile<const Columns extends CsvColumns = Record<never, never>>(
    paths: Paths,
    options: WithPath<CsvOptions<Columns>>,
  ): RDD<[string, CsvRow<Columns>]>;
  /**
   * The same rows, with a type of your own. It converts nothing: give `columns` for each field that is not a string.
   *
   * @example sc.csvFile<{ city: string; price: number }>('sales.csv', { columns: { price: 'number' } });
   */
  csvFile<Row extends object>(paths: Paths, options?: number | CsvOptions<ColumnsOf<Row>>): RDD<Row>;
  /** The same rows, each after the path of its file. */
  csvFile<Row extends object>(paths: Paths, options: WithPath<CsvOptions<ColumnsOf<Row>>>): RDD<[string, Row]>;
  csvFile(paths: Paths, options?: unknown): unknown {
    return this.#fromFiles('csvFile', paths, options);
  }

  /**
   * An object for each row of Parquet files, which are split by row group. `T` is not checked. No shuffle.
   *
   * @example sc.parquetFile<{ price: number }>('sales', { columns: ['price'] });
   */
  parquetFile<T = Record<string, unknown>>(paths: Paths, options?: number | ParquetOptions): RDD<T>;
  /** The same rows, each after the path of its file. */
  parquetFile<T = Record<string, unknown>>(paths: Paths, options: WithPath<ParquetOptions>): RDD<[string, T]>;
  parquetFile(paths: Paths, options?: unknown): unknown {
    return this.#fromFiles('parquetFile', paths, options);
  }

  /**
   * The exact rows that `saveAsObjectFile` or a checkpoint wrote. The files hold no code, so pass the classes of
   * their instances. No shuffle.
   *
   * @example sc.objectFile<Point>('points', { classes: [Point] });
   */
  objectFile<T = unknown>(paths: Paths, options?: number | ObjectFileOptions): RDD<T>;
  /** The same rows, each after the path of its file. */
  objectFile<T = unknown>(paths: Paths, options: WithPath<ObjectFileOptions>): RDD<[string, T]>;
  objectFile(paths: Paths, options?: unknown): unknown {
    return this.#fromFiles('objectFile', paths, options);
  }

  /**
   * A pair of absolute path and text for each file. No shuffle.
   *
   * @example sc.wholeTextFiles('books').mapValues((text) => text.length);
   */
  wholeTextFiles(paths: Paths, options?: number | WholeTextOptions): RDD<[string, string]> {
    return this.#fromFiles('wholeTextFiles', paths, options);
  }

  /**
   * A pair of absolute path and bytes for each file, as they are on the disk. No shuffle.
   *
   * @example sc.binaryFiles('photos/*.jpg').mapValues((bytes) => bytes.length);
   */
  binaryFiles(paths: Paths, options?: number | FileOptions): RDD<[string, Buffer]> {
    return this.#fromFiles('binaryFiles', paths, options);
  }

  /**
   * The records of files in which each takes `length` bytes, read by the workers in splits. No shuffle.
   *
   * @example sc.binaryRecords('samples.bin', 8).map((record) => record.readDoubleLE());
   */
  binaryRecords(paths: Paths, length: number, options?: number | FileOptions): RDD<Buffer>;
  /** The same rows, each after the path of its file. */
  binaryRecords(paths: Paths, length: number, options: WithPath<FileOptions>): RDD<[string, Buffer]>;
  binaryRecords(paths: Paths, length: number, options?: unknown): unknown {
    return this.#fromFiles('binaryRecords', paths, options, length);
  }

  /**
   * Shares a read-only value with all tasks. Each thread decodes it once, where a captured value is copied for each
   * task, and its typed arrays are not copied per thread at all. No shuffle.
   *
   * @example
   * const names = sc.broadcast(new Map([[1, 'one']]));
   * ids.map((id) => names.value.get(id));
   */
  broadcast<T>(value: T): Broadcast<T> {
    return new DriverBroadcast(this.#session.running('broadcast'), value);
  }

  /**
   * A value that tasks add to. `merge` combines two values, and is `+` unless given. No shuffle.
   *
   * @example
   * const blanks = sc.accumulator(0);
   * await lines.foreach((line) => blanks.add(line === '' ? 1 : 0));
   */
  accumulator(zero: number, merge?: (total: number, update: number) => number): Accumulator<number>;
  accumulator(zero: bigint, merge?: (total: bigint, update: bigint) => bigint): Accumulator<bigint>;
  accumulator(zero: string, merge?: (total: string, update: string) => string): Accumulator<string>;
  accumulator<T>(zero: T, merge: (total: T, update: T) => T): Accumulator<T>;
  accumulator<T>(zero: T, merge?: (total: T, update: T) => T): Accumulator<T> {
    this.#session.running('accumulator');
    return new DriverAccumulator(zero, merge);
  }

  /**
   * Sets the folder under which `checkpoint()` writes. No shuffle.
   *
   * @example sc.setCheckpointDir('checkpoints');
   */
  setCheckpointDir(dir: string | URL): void {
    this.#session.checkpointDir = outputPathOf('setCheckpointDir', 'its folder', dir);
  }

  /**
   * Calls `listener` when a job, a stage or a task starts or ends, until the returned function is called. An error in
   * a listener becomes a warning, and fails no job. No shuffle.
   *
   * @example const off = sc.on('stageEnd', ({ operation, metrics }) => console.log(operation, metrics.rowsIn));
   */
  on<Name extends keyof ContextEvents>(event: Name, listener: (event: ContextEvents[Name]) => unknown): () => void {
    return this.#monitor.on(oneOf('on', 'the event', event, EVENT_NAMES), callable('on', 'its listener', listener));
  }

  /**
   * Writes one self-contained HTML page about the latest jobs, with advice on what to change. It also works while jobs
   * run, and after {@link stop}. No shuffle.
   *
   * @example await sc.writeReport('job.html');
   */
  async writeReport(file: string | URL): Promise<void> {
    const path = resolve(pathOf('writeReport', 'its file', file));
    const { writeReport } = await import('../insight/report/page.js');
    await writeReport(this.#monitor.history, path);
  }

  /**
   * Cancels running jobs, lets the threads finish their writes, ends them and removes spilled files. A script ends by
   * itself without it.
   *
   * @example await sc.stop();
   */
  stop(): Promise<void> {
    return this.#session.stop();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  #slices(operation: string, slices: unknown): number {
    return slices === undefined ? this.defaultParallelism : partitionCount(operation, slices);
  }

  #rdd<T>(plan: Plan): RDD<T> {
    return new RDD(this.#session, plan);
  }

  #fromFiles<T>(operation: ReadOperation, paths: Paths, given: unknown, length?: number): RDD<T> {
    return this.#rdd(readFiles(this.#session.running(operation), operation, paths, given, length));
  }

  #fromRows(operation: string, rows: Iterable<unknown>, slices: unknown): RDD<unknown> {
    if (!isIterable(rows)) {
      const wanted = isAsyncIterable(rows) ? 'it to fromAsync() instead' : 'an array or another iterable';
      throw badArgument(operation, 'its rows', rows, wanted);
    }
    const count = this.#slices(operation, slices);
    const intake = this.#session.running(operation).takeRows();
    try {
      for (const row of rows) intake.add(row);
      return this.#fromIntake(operation, intake, count);
    } catch (error) {
      intake.abandon();
      throw error;
    }
  }

  #fromIntake<T>(operation: string, intake: RowIntake, count: number): RDD<T> {
    const plan = new Plan(operation, { kind: 'data', count }, []);
    intake.finish(plan);
    return this.#rdd(plan);
  }
}

checkArgumentCounts(Context.prototype, { range: 4 });
