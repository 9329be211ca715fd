import { grown } from '#columns/encodings/bytes.js';
import { ABSENT, finish, HashSlots, mix, STRETCH_ROWS, stagedHashes, stagedIds } from './hash-slots.js';

/** The two words of each key of a stretch. */
export const stagedPairs = new Int32Array(2 * STRETCH_ROWS);

const hashOf = (first: number, second: number): number => finish(mix(mix(0, first), second));

/** Numbers keys of two 32-bit words: the bits of a double, or the IDs of two fields. */
export class WordPairs {
  /** Two for each ID. */
  words: Int32Array = new Int32Array(16);
  readonly #slots = new HashSlots();

  get size(): number {
    return this.#slots.size;
  }

  get bytes(): number {
    return this.#slots.bytes + this.words.byteLength;
  }

  /** Sets `stagedIds` for `stagedPairs`, and gives how many are `ABSENT`. A few of those may be in the table. */
  findStaged(count: number): number {
    for (let i = 0; i < count; i++) stagedHashes[i] = hashOf(stagedPairs[2 * i], stagedPairs[2 * i + 1]);
    this.#slots.findCandidates(count);
    const { words } = this;
    let absent = 0;
    for (let i = 0; i < count; i++) {
      const id = stagedIds[i];
      if (id >= 0 && words[id << 1] === stagedPairs[2 * i] && words[(id << 1) | 1] === stagedPairs[2 * i + 1]) continue;
      stagedIds[i] = ABSENT;
      absent++;
    }
    return absent;
  }

  idOf(first: number, second: number, adds: boolean): number {
    const slots = this.#slots;
    const hash = hashOf(first, second);
    for (let id = slots.first(hash); id >= 0; id = slots.next(hash)) {
      if (this.words[id << 1] === first && this.words[(id << 1) | 1] === second) return id;
    }
    return adds ? this.#store(slots.add(hash), first, second) : ABSENT;
  }

  /** Gives the next ID to no key. */
  skip(): number {
    return this.#store(this.#slots.skip(), 0, 0);
  }

  #store(id: number, first: number, second: number): number {
    if (2 * id === this.words.length) this.words = grown(this.words);
    this.words[id << 1] = first;
    this.words[(id << 1) | 1] = second;
    return id;
  }

  clear(): void {
    this.#slots.clear();
  }
}
