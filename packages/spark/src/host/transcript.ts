import type { Printer } from '#executor/pool/thread.js';
import type { Printed } from '../protocol/messages.js';

const MOST_BYTES = 256 << 10;
const CUT_SHORT = "Kindling: the rest of this task's output is only in its executor's log.\n";

/** Prints a task's output to the executor's log, and keeps its start for the driver. */
export class Transcript {
  #printed: Printed[number][] = [];
  #bytes = 0;

  readonly print: Printer = (stream, chunk, written) => {
    const hadRoom = this.#bytes <= MOST_BYTES;
    this.#bytes += chunk.length;
    if (hadRoom) this.#printed.push(this.#bytes <= MOST_BYTES ? [stream, chunk] : ['stderr', CUT_SHORT]);
    process.stderr.write(chunk, written);
  };

  take(): Printed {
    this.#bytes = 0;
    return this.#printed.splice(0);
  }
}
