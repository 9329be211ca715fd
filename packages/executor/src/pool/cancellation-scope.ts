import { defer } from '#base/timers.js';
/** The reach of a cancellation. Lighter than an AbortSignal, whose listeners cost more the more there are. */
export class Scope {
  isCancelled = false;
  reason: unknown;
  readonly #listeners = new Set<() => void>();

  cancel(reason: unknown): void {
    if (this.isCancelled) return;
    this.isCancelled = true;
    this.reason = reason;
    // Later, not now: scopes nest as deep as a lineage is long.
    defer(() => {
      for (const listener of this.#listeners) listener();
      this.#listeners.clear();
    });
  }

  throwIfCancelled(): void {
    if (this.isCancelled) throw this.reason;
  }

  /** Calls `listener` on cancellation, at once if that has happened. Gives a function that ends the watch. */
  onCancel(listener: () => void): () => void {
    if (this.isCancelled) listener();
    else this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Waits for work that cannot be cancelled, but no longer than the scope lasts. */
  until<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      work.then(resolve, reject).finally(this.onCancel(() => reject(this.reason)));
    });
  }

  /** Runs `body` in a scope that ends with this one, and can also be cancelled by itself. */
  async nested<T>(body: (scope: Scope) => Promise<T>): Promise<T> {
    const scope = new Scope();
    const stopWatching = this.onCancel(() => scope.cancel(this.reason));
    try {
      return await body(scope);
    } finally {
      stopWatching();
    }
  }
}
