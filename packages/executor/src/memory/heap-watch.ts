import { getHeapStatistics } from 'node:v8';
import { BATCH_ROWS, type Batch } from '#columns/batches/column.js';
import { hasRoom, heapBytes } from './heap.js';

const FIRST_ROWS = 8;
/** The part of the heap that may fill between two looks. */
const STEP_SHARE = 1 / 64;

/** Looks at the heap while rows go to a function that may keep them all: the larger they are, the more often. */
export class HeapWatch {
  readonly #onFull: () => never;
  #interval = FIRST_ROWS;
  #rowsLeft = FIRST_ROWS;
  #used = 0;

  constructor(onFull: () => never) {
    this.#onFull = onFull;
  }

  /** Call it after some rows have gone by. */
  passed(rows: number): void {
    this.#rowsLeft -= rows;
    if (this.#rowsLeft <= 0) this.#look();
  }

  /** The same rows, in batches that end where a look is due. */
  *over(batches: Iterable<Batch>): Generator<Batch> {
    for (const { rows, from: start, to: end, placeOf } of batches) {
      for (let from = start, to = start; from < end; from = to) {
        // Whole batches stay whole once the rows have proved small.
        to = this.#interval === BATCH_ROWS ? end : Math.min(end, from + this.#rowsLeft);
        yield { rows, from, to, placeOf };
        this.passed(to - from);
      }
    }
  }

  #look(): void {
    if (!hasRoom(0)) this.#onFull();
    const used = getHeapStatistics().used_heap_size;
    const grown = this.#used === 0 ? 0 : used - this.#used;
    const factor = Math.min(2, (heapBytes() * STEP_SHARE) / Math.max(1, grown));
    this.#rowsLeft = this.#interval = Math.min(BATCH_ROWS, Math.ceil(this.#interval * factor)) | 0;
    this.#used = used;
  }
}
