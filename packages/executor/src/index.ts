// The package's entry point.
/// <reference lib="esnext.disposable" preserve="true" />
import type { Context } from '#core/api/context.js';
import type { ContextOptions } from '#core/api/settings.js';
import { startEngine } from './engine.js';

export type { ActionOptions } from '#core/actions/action.js';
export type { Stats } from '#core/actions/statistics.js';
export type { Context, FromAsyncOptions } from '#core/api/context.js';
export type { RDD } from '#core/api/rdd.js';
export type { ContextOptions, SparkOptions } from '#core/api/settings.js';
export type { Accumulator, Broadcast } from '#core/api/shared-variables.js';
export type { Parts, StorageLevel } from '#core/api/types.js';
export type { ErrorCode } from '#core/errors.js';
export type {
  ContextEvents,
  JobEndEvent,
  JobStartEvent,
  Metrics,
  StageEndEvent,
  StageStartEvent,
  TaskEndEvent,
  TaskStartEvent,
} from '#core/events.js';
export type { CsvType, DateOrder } from '#core/files/formats.js';
export type {
  BadRowOptions,
  CsvColumns,
  CsvOptions,
  CsvRow,
  FileOptions,
  JsonLinesOptions,
  ObjectFileOptions,
  ParquetOptions,
  ParquetType,
  Paths,
  SaveCsvOptions,
  SaveOptions,
  SaveParquetOptions,
  TextFileOptions,
  WholeTextOptions,
} from '#core/files/options.js';
export type { Compare } from '#core/keys/order.js';
export type { MapAsyncOptions, PipeOptions } from '#core/operators/external.js';
export type { PartitionerLike } from '#core/partitioners.js';
export {
  fromModule,
  HashPartitioner,
  hashCode,
  KindlingError,
  Partitioner,
  perThread,
  RangePartitioner,
  TaskError,
  taskContext,
} from '#core/shared-exports.js';
export type { TaskContext } from '#core/task-context.js';

/**
 * Starts a context and its threads. One that is left open does not keep the process alive.
 *
 * @example
 * const sc = createContext({ parallelism: 4 });
 * console.log(await sc.range(0, 100).sum());
 * await sc.stop();
 */
export function createContext(options?: ContextOptions): Context {
  return startEngine(options).context;
}
