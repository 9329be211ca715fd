// The entry point of a worker thread.
import { inspect } from 'node:util';
import type { MessagePort } from 'node:worker_threads';
import { saveCodeCaches } from '#base/code-cache.js';
import { runningTask } from '#core/execution/task-context.js';
import type { Notice, Reply, Request, ThreadSettings } from '../protocol/messages.js';
import { Runtime } from '../task/runtime.js';
import { TaskAttempt } from '../task/task-attempt.js';
import { applyEnvironment, type EnvironmentChanges } from './environment.js';
import { finishPendingWork, noteIdleState, type Pending } from './pending-work.js';

export interface WorkerRequest extends Request {
  readonly environment?: EnvironmentChanges | undefined;
  /** Comes with a thread's first request. `unwritten` counts the output that the driver has yet to write. */
  readonly link?: {
    readonly settings: ThreadSettings;
    readonly port: MessagePort;
    readonly unwritten: Int32Array;
    readonly gate: Int32Array;
  };
}

/** `undefined` says that this thread has had no first request: the pool started it in place of one that died. */
export type WorkerReply = Reply | undefined;

const MAX_UNWRITTEN_CHUNKS = 1024;
const LONGEST_WAIT_MS = 100;

let runtime: Runtime | undefined;
let timeZone: string | undefined;

/** Threads share the environment, but each notices a new time zone only if it sets that itself. */
function followTimeZone(): void {
  const { TZ } = process.env;
  if (TZ === timeZone) return;
  timeZone = TZ;
  if (TZ === undefined) delete process.env.TZ;
  else process.env.TZ = TZ;
}

export default function handle(message: WorkerRequest | 'finish'): Promise<Reply | Pending | undefined> | undefined {
  if (message === 'finish') return runtime && finishPendingWork();
  const { link, environment, ...request } = message;
  applyEnvironment(environment);
  followTimeZone();
  if (link !== undefined) {
    noteIdleState();
    const notify = (notice: Notice): void => link.port.postMessage(notice);
    for (const stream of ['stdout', 'stderr'] as const) forwardOutput(stream, link.unwritten, notify);
    runtime = new Runtime(link.settings, false, link.gate, notify);
  }
  return runtime?.run(request).finally(saveCodeCaches);
}

/**
 * Posts output at once. Node's own forwarding waits for the driver to ask for each chunk, and so loses what a thread
 * wrote just before it failed or was ended.
 */
function forwardOutput(stream: 'stdout' | 'stderr', unwritten: Int32Array, notify: (notice: Notice) => void): void {
  const write = (chunk: string | Uint8Array, encoding: BufferEncoding): void => {
    const isText = typeof chunk === 'string' && encoding === 'utf8';
    const waiting = Atomics.add(unwritten, 0, 1) + 1;
    notify({ kind: 'output', stream, chunk: isText ? chunk : new Uint8Array(Buffer.from(chunk as string, encoding)) });
    if (waiting > MAX_UNWRITTEN_CHUNKS) Atomics.wait(unwritten, 0, waiting, LONGEST_WAIT_MS);
  };
  process[stream]._writev = (chunks, done) => {
    for (const { chunk, encoding } of chunks) write(chunk, encoding);
    done();
  };
}

/** An error that nothing caught fails the task that caused it, and no other. */
function onStrayError(error: unknown): void {
  const attempt = runningTask.getStore();
  if (attempt instanceof TaskAttempt && !attempt.isOver) attempt.interrupt(error);
  else console.error(`Kindling: work that a finished task did not await has failed: ${inspect(error)}`);
}

process.on('uncaughtException', onStrayError);
process.on('unhandledRejection', onStrayError);
