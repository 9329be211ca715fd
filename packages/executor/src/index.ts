// The package's entry point.
/// <reference lib="es2022.error" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />
import type { Context } from '#core/api/context.js';
import type { ContextOptions } from '#core/api/settings.js';
import { startEngine } from './engine.js';

export type { ErrorCode } from '#base/errors.js';
export { KindlingError, TaskError } from '#base/errors.js';
export { fromModule } from '#closures/modules/from-module.js';
export { perThread } from '#closures/modules/per-thread.js';
export type { ActionOptions } from '#core/actions/action.js';
export type { Stats } from '#core/actions/statistics.js';
export type { Codec } from '#core/api/codecs.js';
export type { Context, FromAsyncOptions } from '#core/api/context.js';
export type { RDD } from '#core/api/rdd.js';
export type { ContextOptions, SparkOptions } from '#core/api/settings.js';
export type { PartitionRows, Parts, StorageLevel } from '#core/api/types.js';
export type { TaskContext } from '#core/execution/task-context.js';
export { taskContext } from '#core/execution/task-context.js';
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
  WithPath,
} from '#core/files/options.js';
export type {
  ContextEvents,
  JobEndEvent,
  JobStartEvent,
  Metrics,
  StageEndEvent,
  StageStartEvent,
  TaskEndEvent,
  TaskStartEvent,
} from '#core/insight/events.js';
export { hashCode } from '#core/keys/hash-code.js';
export type { Compare } from '#core/keys/order.js';
export type { PartitionerLike } from '#core/keys/partitioners.js';
export { HashPartitioner, Partitioner, RangePartitioner } from '#core/keys/partitioners.js';
export type { MapAsyncOptions, PipeOptions } from '#core/operators/external.js';
export type { CsvType, DateOrder } from '#core/plan/file-formats.js';
export type { Accumulator, Broadcast } from '#core/variables/shared-variables.js';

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
