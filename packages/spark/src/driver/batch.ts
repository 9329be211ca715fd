import type { AttemptResult, StageTrace } from '#core/insight/trace.js';
import type { Done } from '#executor/driver/dispatcher.js';
import type { Run } from '#executor/driver/run.js';
import type { TaskDependencies } from '#executor/driver/task-dependencies.js';
import type { Work } from '#executor/protocol/messages.js';
import type { Destination } from '../protocol/messages.js';
import type { Results } from './results.js';

/** A task that the scheduler waits for. */
export interface Wanted {
  readonly run: Run;
  readonly stage: StageTrace;
  readonly partition: number;
  readonly work: Work;
  readonly dependencies: TaskDependencies;
  /** Where it is, once it has been sent. */
  place?: { readonly batch: Batch; readonly member: Member } | undefined;
  isSettled: boolean;
  settle(outcome: Promise<Done>): void;
}

/** A task within one batch. */
export interface Member {
  readonly wanted: Wanted;
  readonly output: number;
  /** What has come from its attempts, by Spark's ID of each. */
  readonly results: Map<number, Results>;
  /** Those of the latest success, since Spark may run a task again before its job ends. */
  accepted?: Results;
  /** Ends the attempt that is shown as running. */
  endAttempt?: ((result: AttemptResult) => void) | undefined;
  attempts: number;
}

/** Tasks of one stage that became ready together. They are one RDD, and one job of Spark's. */
export interface Batch {
  readonly id: number;
  readonly destination: Destination;
  readonly members: readonly Member[];
  /** Held by its job, while that runs, and by each of its outputs that is still needed. */
  readonly lease: { holders: number };
  /** How many of its members are waited for. */
  unsettled: number;
}

/** Frees all that has come for a batch and was not taken. */
export function discardResults({ members }: Batch): void {
  for (const { results } of members) for (const each of results.values()) each.discard();
}

/** Gives Spark's attempts the lanes that events call threads. */
export class Lanes {
  readonly #taken = new Set<number>();

  /** Spark tells of a start on a slower path than of a result, so either may come first. */
  start(member: Member, attempt: number): void {
    if (attempt < member.attempts || member.accepted !== undefined) return;
    member.endAttempt?.({ status: 'failed', error: 'Spark has started another attempt.' });
    member.attempts = attempt + 1;
    let lane = 0;
    while (this.#taken.has(lane)) lane++;
    this.#taken.add(lane);
    const end = member.wanted.stage.startAttempt(member.wanted.partition, attempt, lane);
    member.endAttempt = (result) => {
      member.endAttempt = undefined;
      this.#taken.delete(lane);
      end(result);
    };
  }

  end(member: Member, result: AttemptResult): void {
    if (member.endAttempt === undefined) this.start(member, member.attempts);
    member.endAttempt?.(result);
  }
}
