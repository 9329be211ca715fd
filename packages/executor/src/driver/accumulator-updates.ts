import { HANDLE } from '#closures/format/serialized-closure.js';
import type { SharedVariable } from '#core/plan/refs.js';
import type { Update } from '../protocol/messages.js';

export interface Entry extends Pick<Update, 'planId' | 'partition' | 'mapSide'> {
  readonly variable: SharedVariable;
  readonly values: readonly unknown[];
}

const inPlanOrder = (a: Entry, b: Entry): number =>
  a.planId - b.planId || Number(b.mapSide) - Number(a.mapSide) || a.partition - b.partition;

/**
 * An action's updates to accumulators. Each partition of each plan counts once, however often it was computed, and
 * all are handed over at the end, in partition order.
 */
export class AccumulatorUpdates {
  readonly #seen = new Set<string>();
  #own: Entry[] = [];
  /** From shuffles and caches, which another job may be waiting for too. */
  #shared: Entry[] = [];
  readonly #lenders = new Set<AccumulatorUpdates>();
  #isClosed = false;

  record(entries: readonly Entry[], shared: boolean): void {
    for (const entry of entries) {
      const key = `${entry.planId} ${entry.partition} ${entry.mapSide} ${entry.variable[HANDLE]}`;
      if (this.#seen.has(key)) continue;
      this.#seen.add(key);
      (shared ? this.#shared : this.#own).push(entry);
    }
  }

  /** The job that started some shared work may end after this one, or before the work does. */
  borrow(lender: AccumulatorUpdates): void {
    if (lender !== this && !this.#isClosed) this.#lenders.add(lender);
  }

  close(): void {
    this.#isClosed = true;
    const all = new Set<AccumulatorUpdates>([this]);
    for (const updates of all) for (const lender of updates.#lenders) all.add(lender);
    const entries = [this.#own.splice(0), ...[...all].map((updates) => updates.#shared.splice(0))].flat();
    this.#lenders.clear();
    this.#seen.clear();
    for (const { variable, values } of entries.sort(inPlanOrder)) {
      for (const value of values) variable.absorb?.(value);
    }
  }
}
