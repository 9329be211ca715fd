export const QUEUE_ROWS = 512;

/**
 * Pairs of numbers, waiting in typed arrays for a sink that takes them in bulk: a short loop per column costs far less
 * than a chain of calls per row. Whoever adds a row in any other way must have the queue emptied first.
 */
export class PairQueue {
  length = 0;
  readonly keys = new Float64Array(QUEUE_ROWS);
  readonly values = new Float64Array(QUEUE_ROWS);

  /** Says whether the queue is now full. */
  add(key: number, value: number): boolean {
    const at = this.length;
    this.keys[at] = key;
    this.values[at] = value;
    this.length = at + 1;
    return at + 1 === QUEUE_ROWS;
  }
}
