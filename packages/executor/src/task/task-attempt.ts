import { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { SharedConstants } from '#closures/unpacking/shared-constants.js';
import { unpack } from '#closures/unpacking/unpack.js';
import { snapshot } from '#closures/values/snapshot.js';
import type { Column } from '#columns/batches/column.js';
import { type Block, IN_MEMORY } from '#columns/blocks/block.js';
import { decodeBlock } from '#columns/encodings/decode.js';
import type { Callable } from '#compiler/loops/sink.js';
import type { BuiltinEnv } from '#core/builtins/env.js';
import { builtins } from '#core/builtins/index.js';
import type { TaskContext } from '#core/execution/task-context.js';
import { type Compare, orderOf } from '#core/keys/order.js';
import type { Combiner, Ordering } from '#core/plan/ops.js';
import type { Ref } from '#core/plan/refs.js';
import type { Download } from '#stores/common/store.js';
import { blockListsOf, type StoredBlocks } from '../blocks/block-index.js';
import { BlockReader } from '../blocks/reader.js';
import type { Storage } from '../blocks/storage.js';
import { BlockStore } from '../blocks/store.js';
import type { Combining } from '../kernels/combine-table.js';
import type { Sorting } from '../kernels/runs.js';
import type { Workspace } from '../kernels/workspace.js';
import type { GarbageLimit } from '../memory/garbage-limit.js';
import { hasRoom, tooLarge } from '../memory/heap.js';
import type { Site, Task } from '../protocol/messages.js';
import type { ClosureRegistry } from './closure-registry.js';
import { Meter } from './meter.js';
import { handleResolver, TaskAccumulators } from './task-variables.js';

/** What outlives a task in its thread. */
export interface Host {
  readonly storage: Storage;
  readonly registry: ClosureRegistry;
  readonly workBytes: number;
  readonly garbage: GarbageLimit;
  /** Whether tasks run on the driver's thread, where they cannot be killed and must yield to its event loop. */
  readonly inline: boolean;
  readonly gauge: Float64Array | undefined;
  readonly startProcess: BuiltinEnv['startProcess'];
}

/** From this length on, V8 makes a substring a view that keeps its whole source alive. */
const LEAST_SLICE_LENGTH = 13;

/** The resources of one attempt at a task: its copies of the functions, its files and its temporary blocks. */
export class TaskAttempt implements Workspace {
  readonly classRegistry = new ClassRegistry();
  readonly context: TaskContext;
  readonly accumulators: TaskAccumulators;
  readonly meter: Meter;
  readonly constants: SharedConstants;
  readonly host: Host;
  readonly owner: number;
  readonly workBytes: number;
  readonly downloads: Download[] = [];
  /** Set by whichever part of the optimizer first needs to know. */
  areBuiltInsIntact: boolean | undefined;
  /** Rejects when the attempt is failed from outside its own flow. */
  readonly interrupted: Promise<never>;
  #interrupt!: (reason: unknown) => void;
  #failure: { readonly reason: unknown } | undefined;
  readonly #reader: BlockReader;
  readonly #cleanups: (() => unknown)[] = [];
  readonly #stores: BlockStore[] = [];
  readonly #unpacked = new Map<string, unknown>();
  readonly #mapSite: Site | undefined;

  constructor(host: Host, { owner, partition, attempt, work, classes, closures }: Task) {
    this.constants = new SharedConstants(closures.map((id) => host.registry.get(id)));
    this.host = host;
    this.owner = owner;
    this.meter = new Meter(work, host.gauge, host.garbage);
    this.workBytes = host.workBytes;
    this.context = Object.freeze({ partitionId: partition, attempt });
    const nodes = work.kind === 'compute' ? work.nodes : [];
    this.#reader = new BlockReader(
      host.storage,
      nodes.flatMap(({ op }) => (op.kind === 'stored' && op.file) || []),
    );
    this.#mapSite = work.kind === 'compute' && work.output.kind === 'shuffle' ? work.output.site : undefined;
    const { planId } = work.kind === 'compute' ? work.nodes[0] : work.site;
    this.accumulators = new TaskAccumulators(host.registry, this.classRegistry, { planId, partition, mapSide: false });
    this.classRegistry.resolveHandle = handleResolver(host.registry);
    for (const [classId, closureId] of classes) this.classRegistry.adopt(classId, host.registry.get(closureId));
    this.interrupted = new Promise((_, reject) => {
      this.#interrupt = reject;
    });
    this.interrupted.catch(() => {});
  }

  get isOver(): boolean {
    return !this.accumulators.open;
  }

  /** Fails the attempt, at its next check or through `interrupted`. */
  interrupt(reason: unknown): void {
    this.#failure ??= { reason };
    this.meter.close();
    this.#interrupt(reason);
  }

  check(): void {
    if (this.#failure !== undefined) throw this.#failure.reason;
  }

  /** Makes an error fail the attempt even if a user's function, which pulls rows through here, catches it. */
  failWith(reason: unknown): never {
    this.#failure ??= { reason };
    throw this.#failure.reason;
  }

  /** What really failed the attempt, since a user's function may have wrapped it in `thrown`. */
  causeBehind(thrown: unknown): unknown {
    return this.#failure === undefined ? thrown : this.#failure.reason;
  }

  *blockListsOf(stored: StoredBlocks): Generator<Block[]> {
    try {
      this.check();
      for (const list of blockListsOf(this.#reader, stored)) {
        yield list;
        // An index may have been freed since an inline task was cancelled.
        this.check();
      }
    } catch (error) {
      this.failWith(error);
    }
  }

  *blocksOf(stored: StoredBlocks): Generator<Block> {
    for (const list of this.blockListsOf(stored)) yield* list;
  }

  /** The blocks of an input, for a kernel that reads them in an order of its own. */
  inputBlocksOf(stored: StoredBlocks): Block[] {
    return this.meter.expect([...this.blocksOf(stored)]);
  }

  read(block: Block): Column {
    this.check();
    this.meter.noteRead(block);
    this.host.garbage.passed(block.length);
    try {
      const bytes = this.#reader.bytesOf(block);
      // An inline task that is cancelled may run on for a moment after its inputs are freed.
      return decodeBlock(this.host.inline && block.file === IN_MEMORY ? bytes.slice() : bytes, this.classRegistry);
    } catch (error) {
      return this.failWith(error);
    }
  }

  /** Fails an attempt that cannot be killed, and frees what it holds, since it may never come to its next check. */
  abandon(reason: unknown): void {
    this.interrupt(reason);
    for (const store of this.#stores) store.release();
    this.#reader.close();
  }

  newStore(onDisk: boolean): BlockStore {
    const store = new BlockStore(this.host.storage, this.owner, onDisk);
    this.#stores.push(store);
    return store;
  }

  scratch(): BlockStore {
    const store = this.newStore(false);
    this.defer(() => store.release());
    return store;
  }

  copy<T>(value: T): T {
    if (typeof value !== 'string') return snapshot(value, this.classRegistry);
    return value.length < LEAST_SLICE_LENGTH ? value : (` ${value}`.slice(1) as T);
  }

  defer(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup);
  }

  /** Runs the deferred work, the latest first, and throws the first error. */
  async close(): Promise<void> {
    let failure: { readonly reason: unknown } | undefined;
    for (let cleanup = this.#cleanups.pop(); cleanup !== undefined; cleanup = this.#cleanups.pop()) {
      try {
        const result = cleanup();
        if (result instanceof Promise) await result;
      } catch (reason) {
        failure ??= { reason };
      }
    }
    this.#reader.close();
    this.accumulators.close();
    if (failure !== undefined) throw failure.reason;
  }

  /** The value or function that a plan names, with fresh copies of all that it captured. */
  resolve(ref: Ref, site: Site): unknown {
    if (ref.kind === 'literal') return ref.value;
    if (ref.kind === 'builtin') {
      const make = builtins[ref.name] as (env: BuiltinEnv, ...args: unknown[]) => unknown;
      return make(this.#envFor(site), ...ref.args.map((arg) => this.resolve(arg, site)));
    }
    if (ref.kind === 'member') return (this.resolve(ref.of, site) as unknown[])[ref.index];
    const origin = { planId: site.planId, partition: site.partition, mapSide: site === this.#mapSite };
    // An operator that names a function twice must still have one copy of what it captured.
    const { registry } = this.host;
    const serialized = registry.get(ref.id);
    const [copies, key] = serialized.isStateless
      ? [registry.statelessFunctions, ref.id]
      : [this.#unpacked, `${origin.planId} ${origin.partition} ${origin.mapSide} ${ref.id}`];
    if (!copies.has(key)) {
      const resolveHandle = handleResolver(registry, (handle) => this.accumulators.of(handle, origin));
      copies.set(key, unpack(serialized, this.classRegistry, resolveHandle, this.constants));
    }
    return copies.get(key);
  }

  callable(ref: Ref, site: Site): Callable {
    return { call: this.resolve(ref, site) as Callable['call'], code: this.#codeOf(ref) };
  }

  combining({ create, merge }: Combiner, site: Site, ownsRows: boolean): Combining {
    return {
      operation: site.operation,
      create: this.callable(create, site),
      merge: this.callable(merge, site),
      ownsRows,
    };
  }

  sorting({ ascending, compare }: Ordering, site: Site): Sorting {
    const order = orderOf(compare && (this.resolve(compare, site) as Compare<unknown>), ascending);
    return { operation: site.operation, ascending, order, natural: compare === undefined };
  }

  #codeOf(ref: Ref): string {
    if (ref.kind === 'builtin') return `${ref.name}(${ref.args.map((arg) => this.#codeOf(arg)).join()})`;
    if (ref.kind === 'member') return `${this.#codeOf(ref.of)}.${ref.index}`;
    return ref.kind === 'shipped' ? this.host.registry.get(ref.id).codeId : '';
  }

  #envFor({ operation, partition }: Site): BuiltinEnv {
    return {
      operation,
      partition,
      copy: (value) => this.copy(value),
      checkRoom: (length) => {
        if (hasRoom(length)) return;
        const wayOut = 'Make the partitions smaller with repartition(), or go through the rows with mapPartitions().';
        throw tooLarge(operation, `more than ${length.toLocaleString('en')} rows of partition ${partition}`, wayOut);
      },
      startProcess: (start) => {
        this.check();
        return this.host.startProcess(start);
      },
    };
  }
}
