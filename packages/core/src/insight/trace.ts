// Turns what an executor does into events, in order: every start has one end, and a stage starts with its first task.
import { KindlingError, show } from '#base/errors.js';
import { callSite, showSite } from '#closures/inspection/call-site.js';
import type { HotKey, JobStartEvent, Metrics, StageInfo, StageStartEvent, Status } from './events.js';
import { addMetrics, NO_METRICS, now } from './metrics.js';
import type { Monitor } from './monitor.js';

export type StageOutline = Omit<StageInfo, 'jobId' | 'stageId'>;

export interface AttemptResult {
  readonly status: Status;
  readonly error?: string | undefined;
  readonly metrics?: Metrics | undefined;
  readonly hotKey?: HotKey | undefined;
}

const MAX_MESSAGE_LENGTH = 2000;

/** What was thrown, as text of a bounded length. */
export function messageOf(error: unknown): string {
  try {
    if (!(error instanceof Error)) return show(error);
    const text = error instanceof KindlingError ? error.message : `${error.name}: ${error.message}`;
    return text.length > MAX_MESSAGE_LENGTH ? `${text.slice(0, MAX_MESSAGE_LENGTH)}…` : text;
  } catch {
    return 'An error whose message cannot be read';
  }
}

export class JobTrace {
  readonly monitor: Monitor;
  readonly start: JobStartEvent;
  metrics = NO_METRICS;
  hasEnded = false;
  /** The stages that may get more tasks. */
  readonly stages = new Map<string, StageTrace>();

  /** Make it within the user's call of the action, which it looks for on the stack. */
  constructor(monitor: Monitor, operation: string, threads: number) {
    this.monitor = monitor;
    this.start = { type: 'jobStart', time: now(), jobId: ++monitor.lastJobId, operation, site: callSite(), threads };
    monitor.emit(this.start);
  }

  /** The unfinished stage with this key, or a new one. */
  stage(key: string, outline: () => StageOutline): StageTrace {
    let stage = this.stages.get(key);
    if (stage === undefined) this.stages.set(key, (stage = new StageTrace(this, key, outline())));
    return stage;
  }

  end(failure: { readonly error: unknown } | undefined): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    const code = failure?.error instanceof KindlingError ? failure.error.code : undefined;
    const status = !failure ? 'succeeded' : code === 'CANCELLED' || code === 'CONTEXT_STOPPED' ? 'cancelled' : 'failed';
    for (const stage of this.stages.values()) stage.endIfDone(status === 'succeeded');
    const time = now();
    const error = failure && messageOf(failure.error);
    const { metrics } = this;
    const { jobId, operation, site, threads } = this.start;
    const duration = time - this.start.time;
    // Spelt out, here and for stages, as a spread that adds fields is slow enough to show in a tiny job.
    this.monitor.emit({ type: 'jobEnd', time, jobId, operation, site, threads, duration, status, error, metrics });
  }
}

export class StageTrace {
  readonly #job: JobTrace;
  readonly #key: string;
  readonly #outline: StageOutline;
  #start: StageStartEvent | undefined;
  #metrics = NO_METRICS;
  #lastActive = 0;
  #pending = 0;
  #succeeded = 0;
  #hasFailed = false;

  constructor(job: JobTrace, key: string, outline: StageOutline) {
    this.#job = job;
    this.#key = key;
    this.#outline = outline;
  }

  /** What it is for, and where the user asked for that. */
  get title(): string {
    const { operation, site } = this.#outline;
    return site === undefined ? operation : `${operation} at ${showSite(site)}`;
  }

  /** A task has been asked for. Call `settle` when it will get no more attempts. */
  expect(): void {
    this.#pending++;
  }

  settle(status: Status): void {
    this.#pending--;
    if (status === 'succeeded') this.#succeeded++;
    else if (status === 'failed') this.#hasFailed = true;
    this.endIfDone(false);
  }

  /** Gives the function that ends the attempt. */
  startAttempt(partitionId: number, attempt: number, thread: number): (result: AttemptResult) => void {
    const job = this.#job;
    const { monitor } = job;
    const { jobId } = job.start;
    const started = now();
    if (this.#start === undefined) {
      this.#start = { type: 'stageStart', time: started, jobId, stageId: ++monitor.lastStageId, ...this.#outline };
      monitor.emit(this.#start);
    }
    const { stageId } = this.#start;
    monitor.emit({ type: 'taskStart', time: started, jobId, stageId, partitionId, attempt, thread });
    return ({ status, error, metrics = NO_METRICS, hotKey }) => {
      const time = now();
      this.#metrics = addMetrics(this.#metrics, metrics);
      job.metrics = addMetrics(job.metrics, metrics);
      this.#lastActive = time;
      const duration = time - started;
      monitor.emit({
        type: 'taskEnd',
        time,
        jobId,
        stageId,
        partitionId,
        attempt,
        thread,
        duration,
        status,
        error,
        metrics,
        hotKey,
      });
    };
  }

  /** A stage outlives its job if another job waits for its tasks. `hadEnough` says that the rest were not needed. */
  endIfDone(hadEnough: boolean): void {
    const isComplete = this.#succeeded >= this.#outline.tasks;
    if (this.#pending > 0 || !(isComplete || this.#job.hasEnded)) return;
    this.#job.stages.delete(this.#key);
    const start = this.#start;
    if (start === undefined) return;
    const status = isComplete || hadEnough ? 'succeeded' : this.#hasFailed ? 'failed' : 'cancelled';
    const time = this.#lastActive;
    const { jobId, stageId, kind, operation, site, rddId, partitions, tasks, stopsEarly, steps, inputs } = start;
    this.#job.monitor.emit({
      type: 'stageEnd',
      time,
      jobId,
      stageId,
      kind,
      operation,
      site,
      rddId,
      partitions,
      tasks,
      stopsEarly,
      steps,
      inputs,
      duration: time - start.time,
      status,
      metrics: this.#metrics,
    });
  }
}
