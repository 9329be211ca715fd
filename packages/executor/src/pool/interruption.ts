// Ends a thread that is too busy to read messages, at a point that lies outside any add-on's call. The inspector can
// pause a thread in the middle of its JavaScript, and never does so in native code.
import { inspector } from '#base/lazy.js';
import { HALT_FUNCTION } from '../protocol/messages.js';

export class Interruption {
  /** The inspector tells of this even while the driver's event loop does not turn. */
  hasExited = false;
  readonly #session = new (inspector().Session)();
  #sessionId: string | undefined;

  /** Throws if the inspector cannot reach the thread. */
  constructor(threadId: number) {
    this.#session.connect();
    this.#session.on('NodeWorker.attachedToWorker', ({ params: { sessionId, workerInfo } }) => {
      if (workerInfo.title.startsWith(`[worker ${threadId}]`)) this.#sessionId = sessionId;
    });
    this.#session.on('NodeWorker.receivedMessageFromWorker', ({ params }) => this.#receive(params.message));
    this.#session.on('NodeWorker.detachedFromWorker', ({ params: { sessionId } }) => {
      if (sessionId === this.#sessionId) this.hasExited = true;
    });
    this.#session.post('NodeWorker.enable', { waitForDebuggerOnStart: false }, () => {});
    if (this.#sessionId === undefined) {
      this.close();
      throw new Error(`The inspector does not know the thread ${threadId}.`);
    }
    this.#send('Debugger.enable');
    this.#send('Debugger.pause');
  }

  close(): void {
    this.#session.disconnect();
  }

  #receive(message: string): void {
    const { method, result } = JSON.parse(message);
    // The thread has calls under way, and halts by itself after them.
    if (result?.result?.value === false) this.#send('Debugger.disable');
    if (method !== 'Debugger.paused') return;
    this.#send('Runtime.evaluate', {
      expression: `process[Symbol.for('${HALT_FUNCTION}')]() && process.reallyExit(1)`,
    });
    // Merely resumed, the thread could make one more call before it notices its exit. Stepping checks before each.
    this.#send('Debugger.setSkipAllPauses', { skip: true });
    this.#send('Debugger.stepInto');
  }

  #send(method: string, params: object = {}): void {
    const message = JSON.stringify({ id: 0, method, params });
    this.#session.post('NodeWorker.sendMessageToWorker', { sessionId: this.#sessionId, message }, () => {});
  }
}
