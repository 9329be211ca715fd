import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { addTo } from '#base/multimap.js';
import { schemeOf } from '#base/urls.js';
import type { SerializedClosure } from '#closures/format/serialized-closure.js';
import { type Block, type BlockTable, fromTable, toTable } from '#columns/blocks/block.js';
import { messageOf } from '#core/insight/trace.js';
import { BlockReader } from '#executor/blocks/reader.js';
import type { Footprint, Storage } from '#executor/blocks/storage.js';
import { BlockStore } from '#executor/blocks/store.js';
import { BlockManager } from '#executor/driver/block-manager.js';
import { Retries } from '#executor/driver/retries.js';
import { SAMPLE_PARTITION } from '#executor/kernels/bounds.js';
import { budgetFor } from '#executor/memory/budget.js';
import { Scope } from '#executor/pool/cancellation-scope.js';
import { ThreadSlot } from '#executor/pool/thread-slot.js';
import type { Work } from '#executor/protocol/messages.js';
import { OBJECT_FILE } from '#formats/objects/layout.js';
import { type Arrival, checksumOfTagged, summaryOf, tagged } from '../protocol/blocks.js';
import { decode, encode, type Failure, type HostSettings, type Order, type Report } from '../protocol/messages.js';
import { pathsOf } from '../protocol/paths.js';
import { encodeMessage, type Field, type Message } from '../protocol/wire.js';
import { Inputs } from './inputs.js';
import { Transcript } from './transcript.js';

type Send = (verb: string, ...fields: Field[]) => void;
/** A task's last message. */
type Ending = Parameters<Send>;

interface Current {
  readonly order: Order;
  /** Spark's, of which the first is unique in the application. */
  readonly attemptId: number;
  readonly attempt: number;
  readonly inputs: Inputs;
}

const INPUTS_OWNER = 2 ** 31 - 1;
/** Files are named after their owner, so each of Spark's attempts has numbers of its own for ours. */
const OWNERS_PER_ATTEMPT = 16;
const MAX_IDLE_CLOSURE_BYTES = 128 << 20;
/** A block may be one huge row, which must not have to fit a JVM's heap. */
const MOST_RESULT_BYTES = 128 << 10;

/**
 * Runs the tasks that an executor brings, one at a time: takes in their blocks, has a thread work, and sends on its
 * blocks.
 */
export class Host {
  readonly #maxAttempts: number;
  readonly #send: Send;
  readonly #storage: Storage;
  readonly #slot: ThreadSlot;
  readonly #transcript = new Transcript();
  /** The least recently used first. */
  readonly #closures = new Map<string, SerializedClosure>();
  #current!: Current;

  constructor(
    { memoryLimit, maxAttempts, setup }: HostSettings,
    { moduleRoot, spillDir }: { readonly moduleRoot: string; readonly spillDir: string },
    send: Send,
  ) {
    const { storage, forThreads, onSpill } = new BlockManager(budgetFor(memoryLimit, 1), spillDir);
    this.#maxAttempts = maxAttempts;
    this.#send = send;
    this.#storage = storage;
    this.#slot = new ThreadSlot({ ...forThreads, setup, moduleRoot }, storage, onSpill, this.#transcript.print);
    // If this fails, the first task tries again and reports it.
    this.#slot.start().catch(() => {});
  }

  obey({ verb, fields }: Message): void {
    if (verb === 'task') {
      const order = decode<Order>(fields[0]);
      const [attemptId, attempt] = fields.slice(1).map((field) => Number(String(field)));
      this.#current = { order, attemptId, attempt, inputs: new Inputs(new BlockStore(this.#storage, INPUTS_OWNER)) };
      this.#makeRoomFor(order.closures);
      this.#send('need', order.closures.filter((id) => !this.#closures.has(id)).join());
    } else if (verb === 'closure') {
      const serialized = decode<SerializedClosure>(fields[0]);
      this.#closures.set(serialized.id, serialized);
    } else if (verb === 'block') this.#current.inputs.add(fields[0]);
    else {
      const current = this.#current;
      this.#run(current)
        .catch((error) => this.#leaveToSpark(messageOf(error), error?.code))
        .then((ending) => {
          current.inputs.release();
          // What an attempt has not reported is not the next task's.
          this.#transcript.take();
          this.#send(...ending);
        });
    }
  }

  #makeRoomFor(needed: readonly string[]): void {
    let idleBytes = 0;
    for (const [id, serialized] of [...this.#closures].reverse()) {
      if (needed.includes(id)) {
        this.#closures.delete(id);
        this.#closures.set(id, serialized);
      } else if ((idleBytes += serialized.byteLength + 2048) > MAX_IDLE_CLOSURE_BYTES) {
        this.#closures.delete(id);
        this.#slot.forget(id);
      }
    }
  }

  /** A function that throws is tried again here, where its inputs are. */
  async #run({ order, attemptId, attempt: first, inputs }: Current): Promise<Ending> {
    const { output, partition, classes } = order;
    const fail = (attempts: number, reason: Failure['reason']): Ending => {
      const path = pathsOf(order.work).find((each) => schemeOf(each) === undefined && !existsSync(each));
      const missing = path === undefined ? undefined : { path, host: hostname() };
      const failure: Failure = { output, partition, attempts, reason, missing, printed: this.#transcript.take() };
      return ['fail', Buffer.from(encode(failure)).toString('base64')];
    };
    const work: Work | undefined = inputs.resolve(order.work);
    if (work === undefined) return fail(first + 1, { kind: 'changed' });
    const closures = new Map(order.closures.map((id) => [id, this.#closures.get(id) as SerializedClosure]));
    const retries = new Retries(this.#maxAttempts);
    for (let attempt = first; ; attempt++) {
      const owner = 1 + ((attemptId * OWNERS_PER_ATTEMPT + (attempt % OWNERS_PER_ATTEMPT)) % (INPUTS_OWNER - 1));
      const task = { owner, partition, attempt, work, closures: order.closures, classes };
      const outcome = await this.#slot.run({ task, closures, lasting: new Set(order.lasting) }, new Scope());
      if (outcome.kind === 'done') return this.#deliver(order, owner, outcome);
      if (outcome.kind === 'lost') return this.#leaveToSpark(outcome.message);
      if (outcome.kind === 'threw' && outcome.code === 'SPILL_FAILED')
        return this.#leaveToSpark(outcome.message, outcome.code);
      if (outcome.kind === 'cancelled' || retries.allowAfter(outcome.kind)) continue;
      if (outcome.kind === 'threw') return fail(attempt + 1, outcome);
      const { message = 'for no known reason', code } = Object(outcome.cause) as Partial<NodeJS.ErrnoException>;
      return fail(attempt + 1, { kind: 'died', message, code });
    }
  }

  /** For what is this host's fault. Spark tries again, perhaps on another. */
  #leaveToSpark(problem: string, code?: string): Ending {
    if (code !== 'SPILL_FAILED') return ['retry', problem];
    // The rest of that message is advice for one machine.
    const reason = /\bE[A-Z]+: [^,.]+/.exec(problem)?.[0] ?? problem;
    return ['retry', `kindling-cannot-spill: ${this.#storage.spillFolder} on ${hostname()} (${reason})`];
  }

  #tellDriver(verb: string, content: Uint8Array): void {
    for (const bytes of encodeMessage(verb, [content])) {
      for (let at = 0; at < bytes.length; at += MOST_RESULT_BYTES)
        this.#send('result', bytes.subarray(at, at + MOST_RESULT_BYTES));
    }
  }

  #deliver(order: Order, owner: number, reply: Report['reply']): Ending {
    const { product } = reply;
    try {
      const blocks = product.blocks && this.#sendBlocks(order, fromTable(product.blocks));
      const printed = this.#transcript.take();
      const report: Report = {
        reply: { ...reply, product: { ...product, blocks, footprint: undefined } },
        owner,
        printed,
      };
      this.#tellDriver('report', encode(report));
      return ['done'];
    } finally {
      this.#storage.release(product.footprint as Footprint);
    }
  }

  /** Gives the rows for those that the driver does not get. A sort's samples go to it in any case. */
  #sendBlocks({ output, destination }: Order, blocks: readonly Block[]): BlockTable {
    const reader = new BlockReader(this.#storage);
    const byPartition = new Map<number, Pick<Arrival, 'block' | 'checksum'>[]>();
    try {
      for (const [sequence, block] of blocks.entries()) {
        if (block.file === OBJECT_FILE) continue;
        const bytes = tagged(output, sequence, block, reader.bytesOf(block));
        if (destination === 'driver' || block.partition === SAMPLE_PARTITION) {
          this.#tellDriver('block', bytes);
          continue;
        }
        this.#send('block', block.partition, bytes);
        addTo(byPartition, block.partition, { block, checksum: checksumOfTagged(bytes) });
      }
    } finally {
      reader.close();
    }
    const summaries = [...byPartition.values()].map((members) => summaryOf(output, members));
    return toTable([...blocks.filter(({ file }) => file === OBJECT_FILE), ...summaries]);
  }
}
