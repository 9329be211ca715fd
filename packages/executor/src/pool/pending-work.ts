// Lets a worker thread finish what its tasks began and did not await, as a script does before it exits.
import { MessagePort, parentPort } from 'node:worker_threads';

/** How long each kind of work may keep a thread. An open connection may never close, nor a timer stop repeating. */
export const PATIENCE_MS = { connections: 1000, timers: 5000, writes: 30_000 } as const;
const POLL_MS = 20;

export type Pending = keyof typeof PATIENCE_MS;

interface Handle {
  readonly writableLength?: number;
  unref?(): void;
}

const openHandles = (): Handle[] => (process as unknown as { _getActiveHandles(): Handle[] })._getActiveHandles();

let poolPorts: MessagePort[] = [];
let poolListeners: unknown[] = [];

/** Call it before any code of the user's has run, when all ports and listeners are Node's or the pool's. */
export function noteIdleState(): void {
  poolListeners = process.rawListeners('exit');
  poolPorts = [parentPort, ...openHandles()].filter((handle) => handle instanceof MessagePort);
}

/** Lets the event loop run empty although ports, sockets or child processes are open. */
export function unrefHandles(): void {
  for (const handle of [...poolPorts, ...openHandles()]) handle.unref?.();
}

function pendingNow(): Pending {
  const resources = process.getActiveResourcesInfo();
  const isWriting = resources.some((name) => /Req|(Write|Shutdown|Connect)Wrap/.test(name));
  if (isWriting || openHandles().some(({ writableLength = 0 }) => writableLength > 0)) return 'writes';
  return resources.some((name) => /Timeout|Immediate|Process/.test(name)) ? 'timers' : 'connections';
}

/** Waits until the event loop has nothing left to do. If it gives up before that, it says what was left. */
export async function finishPendingWork(): Promise<Pending | undefined> {
  for (const port of poolPorts) port.unref();
  const left = await emptyLoop();
  for (const port of poolPorts) port.ref();
  // Loggers flush their buffers on this event, which a thread that is ended from outside never gets.
  for (const listener of process.rawListeners('exit').filter((each) => !poolListeners.includes(each))) {
    process.off('exit', listener as () => void);
    listener(0);
  }
  return left;
}

function emptyLoop(): Promise<Pending | undefined> {
  return new Promise((resolve) => {
    const startedAt = performance.now();
    let lastWriteAt = startedAt;
    const poll = setInterval(() => {
      const [now, pending] = [performance.now(), pendingNow()];
      if (pending === 'writes') lastWriteAt = now;
      // Writes come in bursts, so a thread is taken for idle only after a quiet time.
      if (now - startedAt > PATIENCE_MS[pending] && now - lastWriteAt > PATIENCE_MS.connections) end(pending);
      else if (now - startedAt > PATIENCE_MS.writes) end('writes');
    }, POLL_MS).unref();
    // The user's listeners may start more work, so they are called once and the loop must then empty again.
    const onEmpty = (): void => {
      if (process.listenerCount('beforeExit') === 1) end(undefined);
      else setImmediate(() => process.removeAllListeners('beforeExit').on('beforeExit', onEmpty));
    };
    const end = (left: Pending | undefined): void => {
      process.off('beforeExit', onEmpty);
      clearInterval(poll);
      resolve(left);
    };
    process.on('beforeExit', onEmpty);
  });
}
