import type { Outcome } from '../pool/slot.js';

const LEAST_TRIES_AFTER_DEATH = 3;
const LOSSES_PER_INPUT = 3;

type FailureKind = Exclude<Outcome['kind'], 'done' | 'cancelled'>;

/** Counts the failed attempts of one task. Each kind of failure has a limit of its own. */
export class Retries {
  readonly #maxAttempts: number;
  readonly #failures: Record<FailureKind, number> = { threw: 0, died: 0, lost: 0 };

  constructor(maxAttempts: number) {
    this.#maxAttempts = maxAttempts;
  }

  /** Notes a failure, and says whether the task may be tried again. `inputs` counts the stored inputs that it reads. */
  allowAfter(kind: FailureKind, inputs = 0): boolean {
    const count = ++this.#failures[kind];
    if (kind === 'lost') return count <= LOSSES_PER_INPUT * (inputs + 1);
    return count < Math.max(this.#maxAttempts, kind === 'died' ? LEAST_TRIES_AFTER_DEATH : 1);
  }
}
