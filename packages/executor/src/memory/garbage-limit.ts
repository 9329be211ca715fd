// V8 lets each thread keep 64 MB and more of dead buffers, and lets its heap grow to four times what is alive. That
// would be most of the process under a small memory limit, so a thread then asks for collections itself.
import { getHeapStatistics } from 'node:v8';
import { collectGarbage } from './heap.js';

const BYTES_PER_LOOK = 256 << 10;
/** A collection takes longer the more is alive on the heap, so a large heap may gather more garbage. */
const SHARE_OF_HEAP = 1 / 2;

export class GarbageLimit {
  readonly #bytes: number;
  #bytesSinceLook = 0;
  /** The least that was in use since the last full collection. V8 takes a while to count the buffers that it frees. */
  #least = Infinity;
  #leastHeap = Infinity;
  #hasTriedYoung = false;

  constructor(bytes: number) {
    this.#bytes = bytes;
  }

  /** Call it after so many bytes have been read or written. */
  passed(bytes: number): void {
    this.#bytesSinceLook += bytes;
    if (this.#bytesSinceLook >= BYTES_PER_LOOK) this.look();
  }

  look(): void {
    this.#bytesSinceLook = 0;
    if (this.#bytes === Infinity) return;
    const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics();
    this.#least = Math.min(this.#least, heap + buffers);
    this.#leastHeap = Math.min(this.#leastHeap, heap);
    if (heap + buffers - this.#least <= Math.max(this.#bytes, this.#leastHeap * SHARE_OF_HEAP)) {
      this.#hasTriedYoung = false;
      return;
    }
    // Most buffers die young, and collecting those is far quicker.
    collectGarbage(this.#hasTriedYoung ? 'all' : 'young');
    if (this.#hasTriedYoung) this.#least = this.#leastHeap = Infinity;
    this.#hasTriedYoung = !this.#hasTriedYoung;
  }
}
