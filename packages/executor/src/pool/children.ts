import { onProcessEnd } from '#base/process-end.js';
import { sleep } from '#base/timers.js';
import { Gate, type Notice } from '../protocol/messages.js';

const POLL_MS = 10;
const MAX_POLLS = 500;

/** The child processes of a slot's tasks, which must outlive neither a task that is given up nor this process. */
export class Children {
  /** Shared with the thread, so that it is never ended between starting a child and reporting it. */
  readonly gate = new Int32Array(new SharedArrayBuffer(4));
  readonly #pids = new Set<number>();
  #stopWatching: (() => void) | undefined;

  note({ pid, running }: Extract<Notice, { kind: 'process' }>): void {
    if (running) this.#pids.add(pid);
    else this.#pids.delete(pid);
    if (this.#pids.size > 0) this.#stopWatching ??= onProcessEnd(() => this.endAll());
    else this.#unwatch();
  }

  /** Waits for a child that is being started, and lets no more start. */
  async closeGate(): Promise<void> {
    for (let polls = 0; polls < MAX_POLLS; polls++) {
      if (Atomics.compareExchange(this.gate, 0, Gate.open, Gate.closed) !== Gate.starting) return;
      await sleep(POLL_MS);
    }
  }

  /** Says whether there were any. */
  endAll(): boolean {
    const pids = [...this.#pids];
    for (const pid of pids) {
      try {
        process.kill(pid, 'SIGKILL');
      } catch {
        // It has ended by itself.
      }
    }
    this.#pids.clear();
    this.#unwatch();
    return pids.length > 0;
  }

  #unwatch(): void {
    this.#stopWatching?.();
    this.#stopWatching = undefined;
  }
}
