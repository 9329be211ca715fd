import type { Block } from '#columns/blocks/block.js';
import type { BlockStore } from '#executor/blocks/store.js';
import { receive } from '../protocol/blocks.js';
import { decode, type Report } from '../protocol/messages.js';
import { type Message, MessageReader } from '../protocol/wire.js';

/** What one attempt sends the driver: blocks, which are stored as they come, and then its report. */
export class Results {
  /** It is there from the last piece until the results are taken or discarded. */
  report: Report | undefined;
  readonly #reader = new MessageReader((message) => this.#receive(message));
  #store: BlockStore | undefined;
  #blocks: Block[] = [];
  #failure: unknown;

  constructor(store: BlockStore) {
    this.#store = store;
  }

  /** An attempt that Spark has given up may still be sending. */
  push(piece: Buffer): void {
    if (this.#store !== undefined) this.#reader.push(piece);
  }

  #receive({ verb, fields: [bytes] }: Message): void {
    if (verb === 'report') this.report = decode<Report>(bytes);
    else if (this.#failure === undefined) {
      try {
        this.#blocks.push(receive(bytes, this.#store as BlockStore).block);
      } catch (error) {
        this.#failure = error;
      }
    }
  }

  /** The caller then owns the store. A failure to fill it, such as a full disk, is thrown only now. */
  take(): Report & { readonly blocks: readonly Block[]; readonly store: BlockStore } {
    try {
      if (this.#failure !== undefined) throw this.#failure;
      const taken = { ...(this.report as Report), blocks: this.#blocks, store: this.#store as BlockStore };
      this.#store = undefined;
      return taken;
    } finally {
      this.discard();
    }
  }

  discard(): void {
    this.#store?.release();
    this.#store = this.report = undefined;
    this.#blocks = [];
  }
}
