// The entry point of a worker thread.
import { inspect } from 'node:util';
import type { MessagePort } from 'node:worker_threads';
import { saveCodeCaches } from '#base/code-cache.js';

import { applyEnvironment, type EnvironmentChanges } from '#base/environment.js';
import { runningTask } from '#core/execution/task-context.js';
import type { Notice, Reply, Request, ThreadSettings } from '../protocol/messages.js';
import { Runtime } from '../task/runtime.js';
import { TaskAttempt } from '../task/task-attempt.js';
import { AddOnWatch } from './add-ons.js';
import { finishPendingWork, noteIdleState, type Pending } from './pending-work.js';
import { runTimeOf } from './slot.js';

/** A thread's first message, which it answers with the time. */
export interface Link {
  readonly settings: ThreadSettings;
  readonly port: MessagePort;
  /** Counts the output that the driver has yet to write. */
  readonly unwritten: Int32Array;
  readonly gate: Int32Array;
  /** The value is 1 while a task is at work, after its imports and `setup`. */
  readonly computing: Int32Array;
  readonly addOns: Int32Array;
}

interface WorkerRequest extends Request {
  readonly environment: EnvironmentChanges | undefined;
}

export type WorkerMessage = WorkerRequest | { readonly link: Link } | 'finish';

/** `undefined` says that this thread has had no link: the pool started it in place of one that died. */
export type WorkerReply = Reply | undefined;

const MAX_UNWRITTEN_CHUNKS = 1024;
const LONGEST_WAIT_MS = 100;

let linked: { readonly runtime: Runtime; readonly computing: Int32Array } | undefined;
let attempt: TaskAttempt | undefined;
let timeZone: string | undefined;

/** Threads share the environment, but each notices a new time zone only if it sets that itself. */
function followTimeZone(): void {
  const { TZ } = process.env;
  if (TZ === timeZone) return;
  timeZone = TZ;
  if (TZ === undefined) delete process.env.TZ;
  else process.env.TZ = TZ;
}

export default function handle(message: WorkerMessage): Promise<Reply | Pending | undefined> | bigint | undefined {
  if (message === 'finish') return linked && finishPendingWork();
  if (!('link' in message)) return run(message);
  connect(message.link);
  return process.hrtime.bigint();
}

function connect({ settings, port, unwritten, gate, computing, addOns }: Link): void {
  const notify = (notice: Notice): void => port.postMessage(notice);
  // Nobody reads the reason, and encoding an error would use the debugger, as the driver may be doing.
  const stopTask = (): void => attempt?.interrupt('The task has been given up.');
  const watch = new AddOnWatch(addOns, stopTask, () => notify({ kind: 'halted' }));
  port.on('message', () => watch.haltSoon()).unref();
  noteIdleState();
  for (const stream of ['stdout', 'stderr'] as const) forwardOutput(stream, unwritten, notify);
  linked = { runtime: new Runtime(settings, false, gate, notify), computing };
}

async function run(request: WorkerRequest): Promise<WorkerReply> {
  if (linked === undefined) return undefined;
  const { runtime, computing } = linked;
  applyEnvironment(request.environment);
  followTimeZone();
  const reply = await runtime.run(
    request,
    (started) => (attempt = started),
    () => Atomics.store(computing, 0, 1),
  );
  Atomics.store(computing, 0, 0);
  attempt = undefined;
  saveCodeCaches(runTimeOf(reply));
  return reply;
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
  const origin = runningTask.getStore();
  if (origin instanceof TaskAttempt && !origin.isOver) origin.interrupt(error);
  else console.error(`Kindling: work that a finished task did not await has failed: ${inspect(error)}`);
}

process.on('uncaughtException', onStrayError);
process.on('unhandledRejection', onStrayError);
