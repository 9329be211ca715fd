import { nextTurn, sleep } from '#base/timers.js';
import type { Slot } from './slot.js';

/** These start at the first sign of work, while the driver reads the functions. A small job gets no more. */
const FIRST_THREADS = 4;
/** One thread is done with so many brief tasks, of so many rows, before a second would be up. */
const FEW_TASKS = 32;
const FEW_ROWS = 1000;
/** A large file starts up to this many threads. More wait for its tasks, as an action may want only a few rows. */
const EARLY_THREADS = 8;
/** This many rows take about as long as starting a thread. */
const ROWS_PER_THREAD = 125_000;
/** Work must be twice as long as a thread's start to be worth one, within these bounds. */
const LEAST_WORTHWHILE_MS = 100;
const MOST_WORTHWHILE_MS = 2000;
/** A task below this share of the worthwhile time costs the driver as much, so more threads gain nothing. */
const TRIVIAL_SHARE = 1 / 50;
/** The threads double whenever short tasks have held others up for this many times the worthwhile time. */
const DELAYS_PER_DOUBLING = 5;
const LOOKS_PER_STALL = 4;

/**
 * Starts the threads of a pool as its work needs them, since each costs memory. A large input starts them all at once.
 * For a small one it depends on how long the tasks turn out to take.
 */
export class ThreadStarter {
  readonly #onReady: (slot: Slot) => void;
  readonly #started = new Set<Slot>();
  readonly #unstarted: Slot[];
  #worthwhileMs = LEAST_WORTHWHILE_MS;
  /** The tasks that run or wait, and their rows. */
  #tasks = 0;
  #rows = 0;
  /** The time of the tasks that others have waited for since a thread was last started, and their number. */
  #delayMs = 0;
  #delaying = 0;
  #quietLooks = 0;
  #isWatching = false;
  #briefTasks = 0;

  constructor(slots: readonly Slot[], onReady: (slot: Slot) => void) {
    this.#onReady = onReady;
    this.#unstarted = [...slots];
    this.#startFirst(1);
  }

  /** These get tasks before they are up. */
  #startFirst(threads = FIRST_THREADS): void {
    for (const slot of this.#unstarted.splice(0, threads - this.#started.size)) {
      this.#started.add(slot);
      // A task that finds the thread broken starts another, and reports what is wrong.
      slot.start().then(
        (ms) => this.#noteStart(ms),
        () => {},
      );
      this.#onReady(slot);
    }
  }

  get hasStartedAll(): boolean {
    return this.#unstarted.length === 0;
  }

  /** The tasks for which no thread is up or on its way. */
  get #waiting(): number {
    return this.#tasks - this.#started.size;
  }

  /** Starts threads for a source that has just been made, and that no action has asked for yet. */
  expectRows(rows: number): void {
    if (rows > FEW_ROWS) this.#startFirst();
  }

  /** The same for files, which may be slow to read however small they are. */
  expectFiles(guessRows: () => number): void {
    this.#startFirst();
    if (!this.hasStartedAll && this.#started.size < EARLY_THREADS)
      this.#growTo(Math.min(guessRows() / ROWS_PER_THREAD, EARLY_THREADS));
  }

  /** Call it when a task is about to run or wait. Call the result when it is over, with the time that it ran. */
  noteTask(rows: number, isBrief: boolean): (runTimeMs: number) => void {
    if (!isBrief || rows > FEW_ROWS || ++this.#briefTasks > FEW_TASKS) this.#startFirst();
    this.#rows += rows;
    this.#growTo(Math.min(++this.#tasks, this.#rows / ROWS_PER_THREAD));
    if (!this.#isWatching && this.#waiting > 0) this.#watchForStall();
    return (runTimeMs) => {
      this.#tasks--;
      this.#rows -= rows;
      this.#quietLooks = 0;
      if (this.#waiting >= 0) this.#noteDelay(runTimeMs);
    };
  }

  /** Delays add up over jobs, so that a loop of short ones gets its threads too. */
  #noteDelay(runTimeMs: number): void {
    this.#delayMs = Math.max(0, this.#delayMs + runTimeMs - this.#worthwhileMs * TRIVIAL_SHARE);
    this.#delaying = this.#delayMs === 0 ? 0 : this.#delaying + 1;
    const threads = this.#started.size;
    const delays = this.#delayMs / threads / this.#worthwhileMs;
    if (delays < 1) return;
    const backlogMs = (this.#waiting * this.#delayMs) / this.#delaying;
    const wanted = Math.max(backlogMs / this.#worthwhileMs, delays < DELAYS_PER_DOUBLING ? 0 : 2 * threads);
    this.#growTo(Math.min(this.#tasks + 1, wanted));
  }

  /** If no task ends for a while, each that waits gets a thread. The running ones may even be waiting for those. */
  async #watchForStall(): Promise<void> {
    this.#isWatching = true;
    this.#quietLooks = 0;
    do {
      await sleep(this.#worthwhileMs / LOOKS_PER_STALL, { ref: false });
      // Results that came in while the driver was busy are handled first.
      await nextTurn();
      // Loading packages and running `setup` would take a new thread just as long.
      this.#quietLooks = [...this.#started].every((slot) => slot.isComputing) ? this.#quietLooks + 1 : 0;
      if (this.#quietLooks >= LOOKS_PER_STALL) this.#growTo(this.#tasks);
    } while (this.#waiting > 0 && !this.hasStartedAll);
    this.#isWatching = false;
  }

  #growTo(threads: number): void {
    for (const slot of this.#unstarted.splice(0, Math.floor(threads) - this.#started.size)) {
      this.#delayMs = this.#delaying = this.#quietLooks = 0;
      this.#started.add(slot);
      // It gets a task only once it is up, so that none waits for it or fails with it.
      slot.start().then(
        (ms) => {
          this.#noteStart(ms);
          this.#onReady(slot);
        },
        () => {
          this.#started.delete(slot);
          this.#unstarted.push(slot);
        },
      );
    }
  }

  /** The time is measured, since on a busy machine small tasks take longer too. */
  #noteStart(ms: number): void {
    this.#worthwhileMs = Math.min(Math.max(2 * ms, LEAST_WORTHWHILE_MS), MOST_WORTHWHILE_MS);
  }
}
