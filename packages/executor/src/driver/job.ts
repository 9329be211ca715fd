import { KindlingError } from '#base/errors.js';
import { collectCoverage } from '#closures/modules/coverage.js';
import { batchesOf } from '#columns/batches/column.js';
import { type BlockTable, fromTable } from '#columns/blocks/block.js';
import { decodeBlock } from '#columns/encodings/decode.js';
import { everything } from '#compiler/demand/demand.js';
import { cancelled } from '#core/execution/cancellation.js';
import type { Job } from '#core/execution/executor.js';
import { planStages, stagesToRun } from '#core/execution/planned-stages.js';
import type { Monitor } from '#core/insight/monitor.js';
import { JobTrace } from '#core/insight/trace.js';
import type { FileTarget } from '#core/plan/file-formats.js';
import { lineageOf, type Plan, partitionsOf } from '#core/plan/plan.js';
import { BlockReader, LostBlock } from '../blocks/reader.js';
import type { Storage } from '../blocks/storage.js';
import { hasRoom, tooLarge } from '../memory/heap.js';
import { Scope } from '../pool/cancellation-scope.js';
import type { SaveReport } from '../protocol/messages.js';
import { AccumulatorUpdates } from './accumulator-updates.js';
import type { Done } from './dispatcher.js';
import { driverClassRegistry } from './row-classes.js';
import { type Run, together } from './run.js';
import { saveFiles } from './save.js';
import type { RunnableStage, Scheduler } from './scheduler.js';

export interface JobServices {
  readonly scheduler: Scheduler;
  readonly storage: Storage;
  readonly parallelism: number;
  /** How many tasks can run at once. */
  readonly slots: number;
  readonly monitor: Monitor;
  /** Cancelled when the context stops. */
  readonly scope: Scope;
  /** Resolves once the event loop has turned after the last search for what is unreachable. */
  readonly sweeping: Promise<unknown> | undefined;
}

/** How many partitions may be under way, given how many have been read. */
type Lookahead = (read: number) => number;

/** This is enough to keep the largest pool of threads busy. */
const LOCAL_TASKS_AT_ONCE = 1024;
const BYTES_PER_HEAP_CHECK = 32 << 10;

export class DriverJob implements Job {
  readonly #services: JobServices;
  readonly #run: Run;
  readonly #stopWatching: () => void;
  /** Results that were asked for and have not been read. */
  readonly #unread = new Set<Promise<Done>>();
  #bytesSinceCheck = 0;
  #hasListed = false;

  constructor(services: JobServices, operation: string, signal: AbortSignal | undefined) {
    const scope = new Scope();
    this.#services = services;
    const abort = (): void => scope.cancel(cancelled(operation, signal?.reason));
    if (signal?.aborted) throw cancelled(operation, signal.reason);
    signal?.addEventListener('abort', abort);
    const stopWatching = services.scope.onCancel(() => {
      const message = `${operation}() was still running when its context was stopped. Await every action before stop().`;
      scope.cancel(new KindlingError('CONTEXT_STOPPED', message));
    });
    this.#stopWatching = () => {
      signal?.removeEventListener('abort', abort);
      stopWatching();
    };
    const trace = new JobTrace(services.monitor, operation, services.slots);
    // A cluster runs the tasks that are ready together as one job, so it must be asked for all of them.
    const tasksAtOnce = services.scheduler.dispatcher.sharesStorage ? LOCAL_TASKS_AT_ONCE : Infinity;
    this.#run = {
      job: trace.start.jobId,
      operation,
      accumulatorUpdates: new AccumulatorUpdates(),
      trace,
      scope,
      tasksAtOnce,
    };
  }

  list(plan: Plan): Promise<unknown> | undefined {
    // All plans of an action come from the same input.
    if (this.#hasListed) return undefined;
    this.#hasListed = true;
    const listings = [...lineageOf(plan)].flatMap(({ files }) => files?.listRemote() ?? []);
    return listings.length === 0 ? undefined : this.#run.scope.until(Promise.all(listings));
  }

  readAll(plan: Plan, partitions?: readonly number[]): AsyncIterable<unknown[]> {
    return this.#read(plan, partitions, Infinity, undefined);
  }

  async collect(plan: Plan, partitions?: number[]): Promise<unknown[]> {
    const rows: unknown[] = [];
    for await (const batch of this.readAll(plan, partitions)) for (const row of batch) rows.push(row);
    return rows;
  }

  scan(plan: Plan, limit: number): AsyncIterable<unknown[]> {
    const { parallelism } = this.#services;
    // With a limit, one partition is often all that is wanted. Without one, all threads work while another is read.
    return this.#read(plan, undefined, limit, (read) =>
      limit === Infinity ? parallelism + 1 : Math.min(Math.max(read, 1), parallelism),
    );
  }

  /** Without `lookahead` all partitions are wanted: they start as early as they can, and any one's failure ends the job. */
  async *#read(
    plan: Plan,
    wanted: readonly number[] | undefined,
    limit: number,
    lookahead: Lookahead | undefined,
  ): AsyncIterable<unknown[]> {
    const run = this.#run;
    const listing = this.list(plan);
    if (listing) await listing;
    const partitions = wanted ?? partitionsOf(plan);
    const stage = this.#resultStage(plan, partitions.length, limit < Infinity);
    const results: (Promise<Done> | undefined)[] = [];
    const keepsRows = lookahead === undefined || limit < Infinity;
    let taken = 0;
    for (let read = 0; read < partitions.length && taken < limit; read++) {
      while (results.length < Math.min(partitions.length, read + (lookahead?.(read) ?? run.tasksAtOnce))) {
        const result = stage.compute(run, partitions[results.length], {
          kind: 'blocks',
          limit: limit - taken,
          onDisk: false,
        });
        result.catch((error) => lookahead === undefined && run.scope.cancel(error));
        this.#unread.add(result);
        results.push(result);
      }
      const result = results[read] as Promise<Done>;
      const done = await result;
      run.accumulatorUpdates.record(done.updates, false);
      for await (const rows of this.#rowsOf(done, keepsRows ? taken : undefined)) {
        rows.length = Math.min(rows.length, limit - taken);
        taken += rows.length;
        yield rows;
        if (taken === limit) break;
      }
      this.#unread.delete(result);
      results[read] = undefined;
      done.lease.release();
    }
  }

  #resultStage(plan: Plan, tasks: number, stopsEarly: boolean): RunnableStage {
    const { scheduler } = this.#services;
    const call = this.#run.trace.start;
    const demand = everything({ operation: call.operation, site: call.site });
    this.#expectStages(plan, true);
    scheduler.optimizer?.prepare(plan, demand);
    return scheduler.stage(plan, { kind: 'result', tasks, stopsEarly, call }, demand);
  }

  /** Tells the bars what is to come. Stored rows are counted without a stage, unless the job `readsRows`. */
  #expectStages(plan: Plan, readsRows: boolean): void {
    const { monitor, scheduler } = this.#services;
    monitor.stageCounters
      .get(this.#run.job)
      ?.expect(() =>
        [...stagesToRun(planStages(plan, (each) => scheduler.stored(each)))]
          .filter(({ kind, steps }) => kind !== 'result' || readsRows || steps.length > 0)
          .map(({ kind, last }) => ({ kind, rddId: last.id })),
      );
  }

  /** `kept` is the number of rows that the driver holds already, if it keeps them. */
  async *#rowsOf({ blocks, lease }: Done, kept: number | undefined): AsyncIterable<unknown[]> {
    const { operation, scope } = this.#run;
    const classRegistry = await driverClassRegistry(lease.rowClasses);
    const reader = new BlockReader(this.#services.storage);
    let rows = kept ?? 0;
    try {
      for (const block of fromTable(blocks as BlockTable)) {
        scope.throwIfCancelled();
        for (const { rows: column, from, to } of batchesOf(
          decodeBlock(reader.bytesOf(block), classRegistry),
          0,
          block.to,
        )) {
          rows += to - from;
          this.#bytesSinceCheck += ((to - from) * block.length) / block.to;
          if (kept !== undefined && this.#bytesSinceCheck >= BYTES_PER_HEAP_CHECK) {
            this.#bytesSinceCheck = 0;
            const wayOut = 'Go through the rows with for await, save them, or aggregate them first.';
            if (!hasRoom(rows)) throw tooLarge(operation, `${rows.toLocaleString('en')} rows or more`, wayOut);
          }
          yield column.slice(from, to);
        }
      }
    } catch (error) {
      if (!(error instanceof LostBlock)) throw error;
      throw new KindlingError(
        'DATA_LOST',
        `${error.message} It held a result of ${operation}(). Run the action again.`,
      );
    } finally {
      reader.close();
    }
  }

  async count(plan: Plan): Promise<number[]> {
    const listing = this.list(plan);
    if (listing) await listing;
    this.#expectStages(plan, false);
    this.#services.scheduler.optimizer?.prepare(plan, undefined);
    return this.#services.scheduler.count(this.#run, plan, partitionsOf(plan), true);
  }

  async save(plan: Plan, target: FileTarget): Promise<void> {
    const listing = this.list(plan);
    if (listing) await listing;
    return saveFiles(this.#run, this.#services.scheduler.s3, plan, target, (rows, outputOf, accept) => {
      const stage = this.#resultStage(rows, rows.count, false);
      return together(this.#run, partitionsOf(rows), async (run, partition) => {
        const output = { kind: 'part', ...outputOf(partition) } as const;
        const { updates, report } = await stage.compute(run, partition, output);
        run.accumulatorUpdates.record(updates, false);
        accept((report as SaveReport).files);
        return report as SaveReport;
      });
    });
  }

  async end(failure?: { readonly error: unknown }): Promise<void> {
    this.#stopWatching();
    if (this.#unread.size > 0) {
      this.#run.scope.cancel(new KindlingError('CANCELLED', `${this.#run.operation}() has ended.`));
      for (const result of await Promise.allSettled(this.#unread))
        if (result.status === 'fulfilled') result.value.lease.release();
      this.#unread.clear();
    }
    collectCoverage();
    try {
      this.#run.accumulatorUpdates.close();
    } catch (error) {
      this.#run.trace.end({ error });
      throw error;
    }
    this.#run.trace.end(failure);
    // Finalizers need that turn, which a loop of jobs that run no task would never give them.
    await this.#services.sweeping;
  }
}
