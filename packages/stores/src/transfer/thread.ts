// The entry point of a transfer thread.

import { workerData } from 'node:worker_threads';
import { applyEnvironment } from '#base/environment.js';
import * as web from './http-requests.js';
import { type Answer, type Call, type Link, type Order, SIGNAL } from './protocol.js';
import { download, readRange } from './reading.js';
import { Attempts, MAX_ATTEMPTS, setbackOf } from './retries.js';
import * as s3 from './s3-requests.js';

/** Fewer than the SDK has sockets, so that no request's time runs out in its queue. */
const MAX_RUNNING = 48;

const { port, signals, isQuiet } = workerData as Link;
const controllers = new Map<number, AbortController>();
/** In the order of their arrival. */
const waiting = new Map<number, Call>();
/** The contexts whose S3 server has answered. */
const reached = new Set<string>();

function signal(): void {
  Atomics.add(signals, SIGNAL.changes, 1);
  Atomics.notify(signals, SIGNAL.changes);
}

function attemptsAt(call: Call, { signal }: AbortController): Attempts {
  const owner = call.kind === 'read' ? call.address : call;
  const most = 's3' in owner ? Number(owner.s3.options.maxAttempts ?? MAX_ATTEMPTS) : MAX_ATTEMPTS;
  const isListing = call.kind === 'command' && /^(List|Head)/.test(call.name) && !reached.has(call.s3.id);
  return new Attempts(signal, most || 1, isListing || call.kind === 'probe');
}

async function perform(call: Call, attempts: Attempts): Promise<unknown> {
  const { signal } = attempts;
  if (call.kind === 'probe') return attempts.run(() => web.probe(call.url, signal));
  if (call.kind === 'download') return download(() => web.get(call.url, undefined, signal), call, attempts);
  if (call.kind === 'command') {
    const output = await attempts.run(() => s3.command(call, signal));
    reached.add(call.s3.id);
    return output;
  }
  const { address } = call;
  return readRange(
    (range) => ('url' in address ? web.get(address.url, range, signal) : s3.get(address, range, signal)),
    call,
    attempts,
  );
}

async function answer(id: number, call: Call): Promise<void> {
  const controller = new AbortController();
  const attempts = attemptsAt(call, controller);
  controllers.set(id, controller);
  try {
    const value = await perform(call, attempts);
    port.postMessage({ id, value } satisfies Answer, value instanceof Uint8Array ? [value.buffer as ArrayBuffer] : []);
  } catch (error) {
    const { kind, message } = setbackOf(error);
    port.postMessage({ id, failure: { kind, reason: message, attempts: attempts.count } } satisfies Answer);
  }
  controllers.delete(id);
  signal();
  startWaiting();
}

function startWaiting(): void {
  for (const [id, call] of waiting) {
    if (controllers.size >= MAX_RUNNING) return;
    waiting.delete(id);
    void answer(id, call);
  }
}

if (isQuiet) process.removeAllListeners('warning');
process.on('exit', () => {
  Atomics.store(signals, SIGNAL.hasEnded, 1);
  signal();
});
port.on('message', ({ id, call, environment }: Order) => {
  applyEnvironment(environment);
  if (call !== undefined) waiting.set(id, call);
  else if (!waiting.delete(id)) controllers.get(id)?.abort();
  startWaiting();
});
Atomics.store(signals, SIGNAL.hasStarted, 1);
