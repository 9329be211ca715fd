import type { Block } from '#columns/blocks/block.js';
import { RowWriter } from '#columns/blocks/row-writer.js';
import { sizeOf } from '#columns/memory/size.js';
import type { BlockStore } from '../blocks/store.js';
import { batchesIn, type Workspace } from '../kernels/workspace.js';

const MAX_RECENT_BYTES = 256 << 10;

/** Rows that are computed once, when the first of several readers asks for them, and kept for the others. */
export class Tee {
  readonly #workspace: Workspace;
  readonly #source: Iterator<unknown>;
  readonly #store: BlockStore;
  /** The earlier rows, in stretches. */
  readonly #stored: Block[][] = [];
  #recent: unknown[] = [];
  #recentBytes = 0;

  constructor(workspace: Workspace, source: Iterator<unknown>) {
    this.#workspace = workspace;
    this.#source = source;
    this.#store = workspace.scratch();
  }

  *read(): Generator<unknown> {
    for (let stretch = 0; ; stretch++) {
      let done = 0;
      while (stretch === this.#stored.length) {
        if (done < this.#recent.length) yield this.#workspace.copy(this.#recent[done++]);
        else if (this.#recentBytes >= MAX_RECENT_BYTES) this.#storeRecent();
        else if (!this.#fetch()) return;
      }
      for (const { rows, from, to } of batchesIn(this.#workspace, this.#stored[stretch])) {
        for (let row = from + done; row < to; row++) yield rows.at(row);
        done = Math.max(0, done - (to - from));
      }
    }
  }

  #fetch(): boolean {
    const { value, done } = this.#source.next();
    if (done) return false;
    this.#recent.push(this.#workspace.copy(value));
    this.#recentBytes += sizeOf(value);
    return true;
  }

  #storeRecent(): void {
    const writer = new RowWriter(this.#workspace.classRegistry, this.#store);
    for (const row of this.#recent) writer.add(row);
    this.#stored.push(writer.finish());
    this.#recent = [];
    this.#recentBytes = 0;
  }
}
