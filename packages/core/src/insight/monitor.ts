import { show } from '#base/errors.js';
import { warn } from '#base/warnings.js';
import { mapCallSites } from '#closures/inspection/call-site.js';
import type { ContextEvent, ContextEvents } from './events.js';
import { History } from './history.js';
import { StageCounter } from './stage-counter.js';

/** How far the task on a thread has come. */
export interface Reading {
  readonly rows: number;
  /** From 0 to 1. */
  readonly fraction: number;
}

export const EVENT_NAMES = ['jobStart', 'jobEnd', 'stageStart', 'stageEnd', 'taskStart', 'taskEnd'] as const;

interface Subscription {
  readonly listener: (event: never) => unknown;
  hasFailed: boolean;
}

/** A job that ends sooner shows no bars, and loads no code for them. */
const PROGRESS_DELAY_MS = 500;

/** Takes one context's events from its executor, for the history, the listeners and the progress bars. */
export class Monitor {
  readonly history = new History();
  readonly showsProgress: boolean;
  /** By the ID of each running job, if progress is shown. */
  readonly stageCounters = new Map<number, StageCounter>();
  /** Whether tasks run on this thread, and so can keep it from handling a signal. */
  readonly inline: boolean;
  /** Set by an executor that can look into running tasks. */
  readThread: ((thread: number) => Reading) | undefined;
  lastJobId = 0;
  lastStageId = 0;
  readonly #subscriptions = new Map<keyof ContextEvents, Set<Subscription>>();
  #delay: NodeJS.Timeout | undefined;
  #hideProgress: (() => void) | undefined;

  constructor({ progress, inline }: { readonly progress: boolean; readonly inline: boolean }) {
    this.showsProgress = progress;
    this.inline = inline;
  }

  on(name: keyof ContextEvents, listener: Subscription['listener']): () => void {
    const subscriptions = this.#subscriptions.get(name) ?? new Set();
    const subscription = { listener, hasFailed: false };
    this.#subscriptions.set(name, subscriptions.add(subscription));
    return () => void subscriptions.delete(subscription);
  }

  emit(event: ContextEvent): void {
    this.history.record(event);
    if (this.showsProgress) this.#trackProgress(event);
    const subscriptions = this.#subscriptions.get(event.type);
    if (subscriptions === undefined || subscriptions.size === 0) return;
    mapCallSites();
    // A copy, so that a listener can change nothing in the history.
    for (const subscription of [...subscriptions]) deliver(subscription, structuredClone(event));
  }

  #trackProgress(event: ContextEvent): void {
    const counters = this.stageCounters;
    if (event.type === 'stageStart') counters.get(event.jobId)?.started(event);
    else if (event.type === 'jobStart') {
      if (counters.size === 0) this.#awaitProgress();
      counters.set(event.jobId, new StageCounter(event));
    } else if (event.type === 'jobEnd' && counters.delete(event.jobId) && counters.size === 0) this.#endProgress();
  }

  #awaitProgress(): void {
    const delay = setTimeout(async () => {
      const { showProgress } = await import('./progress.js');
      if (this.#delay === delay) this.#hideProgress = showProgress(this);
    }, PROGRESS_DELAY_MS);
    this.#delay = delay.unref();
  }

  #endProgress(): void {
    clearTimeout(this.#delay);
    this.#hideProgress?.();
    this.#delay = this.#hideProgress = undefined;
  }
}

/** A listener's failure is reported once, and reaches no job. */
function deliver(subscription: Subscription, event: ContextEvent): void {
  const { type } = event;
  const report = (error: unknown): void => {
    if (subscription.hasFailed) return;
    subscription.hasFailed = true;
    warn(
      'KINDLING_LISTENER_FAILED',
      `A listener for '${type}' threw. The job goes on, and its later errors are not shown.`,
      error instanceof Error ? error.stack : show(error),
    );
  };
  try {
    const { listener } = subscription;
    const result = listener(event as never);
    if (result instanceof Promise) result.catch(report);
  } catch (error) {
    report(error);
  }
}
