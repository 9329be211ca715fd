// What the progress bars and the report know, built from events alone. It is bounded, and holds no plan.
import type {
  ContextEvent,
  JobEndEvent,
  JobStartEvent,
  Metrics,
  StageEndEvent,
  StageStartEvent,
  TaskEndEvent,
  TaskStartEvent,
} from './events.js';
import { addMetrics, NO_METRICS } from './metrics.js';

export interface StageRecord {
  /** Of a long list of steps or inputs, only both ends are kept. */
  readonly start: StageStartEvent;
  readonly omittedSteps: number;
  end: Pick<StageEndEvent, 'status' | 'duration'> | undefined;
  /** The attempts that have ended, as far as there was room. The fields below count all. */
  readonly tasks: TaskEndEvent[];
  /** Tasks, however many attempts each took. */
  started: number;
  succeeded: number;
  failed: number;
  metrics: Metrics;
  lastActive: number;
  /** By thread. */
  readonly running: Map<number, TaskStartEvent>;
}

export interface JobRecord {
  readonly start: JobStartEvent;
  end: JobEndEvent | undefined;
  readonly stages: StageRecord[];
  omittedStages: number;
  omittedTasks: number;
  /** Its tasks, steps and inputs. */
  entries: number;
}

const MAX_JOBS = 200;
const MAX_STAGES_PER_JOB = 500;
const MAX_STEPS_PER_STAGE = 40;
/** About 8 MB. */
const MAX_ENTRIES = 20_000;
/** Kept beyond that for failures and hot keys, which matter most. */
const SPARE_ENTRIES = 500;

function bothEnds<T>(list: readonly T[]): readonly T[] {
  const half = MAX_STEPS_PER_STAGE / 2;
  return list.length <= MAX_STEPS_PER_STAGE ? list : [...list.slice(0, half), ...list.slice(-half)];
}

export class History {
  /** By ID, the oldest first. */
  readonly jobs = new Map<number, JobRecord>();
  /** The stages that have started and not ended, by ID. */
  readonly open = new Map<number, StageRecord>();
  omittedJobs = 0;
  #entries = 0;

  record(event: ContextEvent): void {
    const job = this.jobs.get(event.jobId);
    if (event.type === 'jobStart') this.#startJob(event);
    else if (event.type === 'stageStart') this.#startStage(job, event);
    else if (event.type === 'jobEnd') {
      if (job !== undefined) job.end = event;
    } else {
      const stage = this.open.get(event.stageId);
      if (stage === undefined) return;
      if (event.type === 'taskStart') {
        stage.running.set(event.thread, event);
        if (event.attempt === 0) stage.started++;
      } else if (event.type === 'taskEnd') this.#endTask(job, stage, event);
      else {
        stage.end = { status: event.status, duration: event.duration };
        this.open.delete(event.stageId);
      }
    }
  }

  #startJob(start: JobStartEvent): void {
    this.jobs.set(start.jobId, { start, end: undefined, stages: [], omittedStages: 0, omittedTasks: 0, entries: 0 });
    if (this.jobs.size <= MAX_JOBS) return;
    // A long job outlasts the short ones that come and go beside it.
    let [dropped] = this.jobs.values();
    for (const job of this.jobs.values()) {
      if (job.end === undefined) continue;
      dropped = job;
      break;
    }
    this.#drop(dropped);
  }

  #startStage(job: JobRecord | undefined, event: StageStartEvent): void {
    const isLong = Math.max(event.steps.length, event.inputs.length) > MAX_STEPS_PER_STAGE;
    const start = isLong ? { ...event, steps: bothEnds(event.steps), inputs: bothEnds(event.inputs) } : event;
    const stage: StageRecord = {
      start,
      omittedSteps: event.steps.length - start.steps.length,
      end: undefined,
      tasks: [],
      started: 0,
      succeeded: 0,
      failed: 0,
      metrics: NO_METRICS,
      lastActive: event.time,
      running: new Map(),
    };
    this.open.set(event.stageId, stage);
    if (job === undefined) return;
    const entries = 1 + start.steps.length + start.inputs.length;
    if (job.stages.length < MAX_STAGES_PER_JOB && this.#reserve(job, entries, 2 * MAX_ENTRIES)) job.stages.push(stage);
    else job.omittedStages++;
  }

  #endTask(job: JobRecord | undefined, stage: StageRecord, task: TaskEndEvent): void {
    if (stage.running.get(task.thread)?.partitionId === task.partitionId) stage.running.delete(task.thread);
    stage.lastActive = task.time;
    stage.metrics = addMetrics(stage.metrics, task.metrics);
    if (task.status === 'succeeded') stage.succeeded++;
    else if (task.status === 'failed') stage.failed++;
    if (job === undefined) return;
    const matters = task.status === 'failed' || task.hotKey !== undefined;
    if (this.#reserve(job, 1, MAX_ENTRIES + (matters ? SPARE_ENTRIES : 0))) stage.tasks.push(task);
    else job.omittedTasks++;
  }

  /** Makes room at the cost of the oldest jobs that have ended. False if the total would still pass `limit`. */
  #reserve(job: JobRecord, entries: number, limit: number): boolean {
    if (this.#entries + entries > MAX_ENTRIES) {
      for (const old of this.jobs.values()) {
        if (old !== job && old.end !== undefined) this.#drop(old);
        if (this.#entries + entries <= MAX_ENTRIES) break;
      }
    }
    if (this.#entries + entries > limit) return false;
    this.#entries += entries;
    job.entries += entries;
    return true;
  }

  #drop(job: JobRecord): void {
    this.jobs.delete(job.start.jobId);
    this.#entries -= job.entries;
    this.omittedJobs++;
  }
}
