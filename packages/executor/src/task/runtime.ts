import type { ChildProcess } from 'node:child_process';
import { performance } from 'node:perf_hooks';
import { KindlingError } from '#base/errors.js';
import { useModuleRoot } from '#closures/modules/module-root.js';
import { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { blame, faultOf } from '#core/execution/fault.js';
import { declareSharedExports } from '#core/execution/shared-exports.js';
import { runningTask } from '#core/execution/task-context.js';
import { messageOf } from '#core/insight/trace.js';
import { LostBlock } from '../blocks/reader.js';
import { Storage } from '../blocks/storage.js';
import { GarbageLimit } from '../memory/garbage-limit.js';
import type { Classes, Notice, Reply, Request, Task, TaskResult, ThreadSettings } from '../protocol/messages.js';
import { Gate, ownSiteOf } from '../protocol/messages.js';
import { ClosureRegistry } from './closure-registry.js';
import { measure } from './measurement.js';
import { type Host, TaskAttempt } from './task-attempt.js';
import { unpackForThread } from './task-variables.js';
import { encodeThrown } from './thrown.js';
import { doWork } from './work.js';

const classesOf = (classRegistry: ClassRegistry): Classes =>
  [...classRegistry.used].map(([classId, { serialized }]) => [classId, serialized]);

function failure(
  thrown: unknown,
  classRegistry: ClassRegistry,
  stillRunning: boolean,
  fault?: Extract<Reply, { kind: 'threw' }>['fault'],
): Reply {
  if (thrown instanceof LostBlock && !stillRunning) return { kind: 'lost', file: thrown.file, message: thrown.message };
  const bytes = encodeThrown(thrown, classRegistry);
  return {
    kind: 'threw',
    thrown: bytes,
    message: messageOf(thrown),
    code: thrown instanceof KindlingError ? thrown.code : undefined,
    classes: classesOf(classRegistry),
    stillRunning,
    fault,
  };
}

/** Runs tasks, the same way on a worker thread and inline. It answers every request, and never throws. */
export class Runtime implements Host {
  readonly storage: Storage;
  readonly registry = new ClosureRegistry();
  readonly workBytes: number;
  readonly garbage: GarbageLimit;
  readonly inline: boolean;
  readonly gauge: Float64Array | undefined;
  readonly #gate: Int32Array;
  readonly #notify: (notice: Notice) => void;
  readonly #setup: string | undefined;
  #ready: Promise<unknown> | undefined;

  constructor(settings: ThreadSettings, inline: boolean, gate: Int32Array, notify: (notice: Notice) => void) {
    declareSharedExports();
    this.storage = new Storage(settings, () => notify({ kind: 'spilling' }));
    this.workBytes = settings.workBytes;
    // Inline, the heap is the user's, and may take long to collect.
    this.garbage = new GarbageLimit(inline ? Infinity : settings.garbageBytes);
    this.inline = inline;
    this.gauge = settings.gauge;
    this.#gate = gate;
    this.#notify = notify;
    this.#setup = settings.setup;
    if (settings.moduleRoot !== undefined) useModuleRoot(settings.moduleRoot);
  }

  startProcess<Child extends ChildProcess>(start: () => Child): Child {
    if (Atomics.compareExchange(this.#gate, 0, Gate.open, Gate.starting) !== Gate.open) {
      throw new KindlingError('CANCELLED', 'The task has been given up.');
    }
    try {
      const child = start();
      const { pid } = child;
      if (pid === undefined) return child;
      this.#notify({ kind: 'process', pid, running: true });
      return child.once('exit', () => this.#notify({ kind: 'process', pid, running: false }));
    } finally {
      Atomics.store(this.#gate, 0, Gate.open);
    }
  }

  /** `started` gets the attempt, through which it can be interrupted. `prepared` is called when its modules are loaded. */
  async run(request: Request, started: (attempt: TaskAttempt) => void, prepared?: () => void): Promise<Reply> {
    const { task } = request;
    let attempt: TaskAttempt;
    try {
      this.registry.update(request);
      attempt = new TaskAttempt(this, task);
      started(attempt);
      await this.registry.prepare(task.closures, !this.inline);
      await this.#setUp();
    } catch (thrown) {
      return failure(thrown, new ClassRegistry(), false);
    }
    prepared?.();
    const finished = runningTask.run(attempt, () => this.#attempt(attempt, task));
    return Promise.race([
      finished,
      attempt.interrupted.catch((reason) => failure(reason, attempt.classRegistry, true)),
    ]);
  }

  #setUp(): Promise<unknown> | undefined {
    const id = this.#setup;
    if (id === undefined) return undefined;
    this.#ready ??= (async () => (unpackForThread(this.registry, id) as (() => unknown) | undefined)?.())().catch(
      (thrown) => {
        this.#ready = undefined;
        throw thrown;
      },
    );
    return this.#ready;
  }

  async #attempt(attempt: TaskAttempt, { work, closures }: Task): Promise<Reply> {
    const onDisk = work.kind === 'compute' && work.output.kind === 'blocks' && work.output.onDisk;
    const store = attempt.newStore(onDisk);
    const [startedAt, spilledBefore] = [performance.now(), this.storage.spilledBytes];
    try {
      const product: TaskResult = await doWork(attempt, work, store);
      await attempt.close();
      attempt.check();
      attempt.constants.checkUnchanged();
      const updates = attempt.accumulators.updates();
      return {
        kind: 'done',
        product: {
          ...product,
          footprint: store.seal(),
          lostSettings: this.registry.lostSettings(closures),
          downloads: attempt.downloads,
        },
        updates,
        classes: classesOf(attempt.classRegistry),
        measurement: measure(attempt, work, product, {
          runTime: performance.now() - startedAt,
          spilledBytes: this.storage.spilledBytes - spilledBefore,
        }),
      };
    } catch (thrown) {
      // The first error is the one to report.
      await attempt.close().catch(() => {});
      store.release();
      const cause = attempt.causeBehind(thrown);
      const fault = faultOf(blame(cause, ownSiteOf(work)?.planId));
      // The file may have gone since, which must not hide the error.
      const place = await fault?.place?.().catch(() => undefined);
      return failure(cause, attempt.classRegistry, false, fault && { planId: fault.planId, place });
    }
  }
}
