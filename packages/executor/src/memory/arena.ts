export const PAGE_BYTES = 32 << 10;
const GROWTH_BYTES = 16 << 20;

/** The shared buffers behind an arena, which every thread wraps in its own `Arena`. */
export interface ArenaBuffers {
  bytes: SharedArrayBuffer;
  /** A word per page, with its owner or 0, and then the page where searches start. */
  readonly owners: SharedArrayBuffer;
}

/** A run of pages. */
export interface Extent {
  readonly page: number;
  pages: number;
}

/** On Node 20 a buffer cannot grow past 4 GB. A larger one is made whole, though it is backed only as it is written. */
function reserve(bytes: number): SharedArrayBuffer {
  try {
    return new SharedArrayBuffer(0, { maxByteLength: bytes });
  } catch {
    return new SharedArrayBuffer(bytes);
  }
}

/**
 * The pool of shared memory that blocks live in. It grows as pages are claimed, and low pages are reused first, so
 * memory follows use. Pages are claimed without a lock and carry their owner's number: a
 * thread may be killed at any moment, and what it held can still be found.
 */
export class Arena {
  readonly buffers: ArenaBuffers;
  readonly #owners: Int32Array;
  readonly #pages: number;

  constructor(buffers: ArenaBuffers) {
    this.buffers = buffers;
    this.#owners = new Int32Array(buffers.owners);
    this.#pages = this.#owners.length - 1;
  }

  /** An arena of `bytes`, or as near as the system will reserve. */
  static create(bytes: number): Arena {
    for (let pages = Math.floor(bytes / PAGE_BYTES); ; pages = Math.floor(pages / 2)) {
      try {
        return new Arena({
          bytes: reserve(pages * PAGE_BYTES),
          owners: new SharedArrayBuffer(4 * pages + 4),
        });
      } catch (error) {
        if (!(error instanceof RangeError) || pages === 0) throw error;
      }
    }
  }

  view(offset: number, length: number): Uint8Array {
    return new Uint8Array(this.buffers.bytes, offset, length);
  }

  claim(owner: number, pages: number): Extent | undefined {
    const hint = Atomics.load(this.#owners, this.#pages);
    const extent = this.#claimFrom(hint, owner, pages) ?? (hint > 0 ? this.#claimFrom(0, owner, pages) : undefined);
    if (extent !== undefined && !this.#reach((extent.page + pages) * PAGE_BYTES)) {
      this.free(extent);
      return undefined;
    }
    // Unless something lower was freed meanwhile.
    if (extent !== undefined) Atomics.compareExchange(this.#owners, this.#pages, hint, extent.page + pages);
    return extent;
  }

  /** Memory that is merely reserved would count against the process whenever it starts a child. */
  #reach(end: number): boolean {
    const { bytes } = this.buffers;
    try {
      if (bytes.byteLength < end) bytes.grow(Math.min(end + GROWTH_BYTES, bytes.maxByteLength));
    } catch {
      // Either another thread has grown it further, or the system has no more to give.
    }
    return bytes.byteLength >= end;
  }

  #claimFrom(start: number, owner: number, pages: number): Extent | undefined {
    const owners = this.#owners;
    for (let page = start, free = 0; page < this.#pages; page++) {
      free = owners[page] === 0 ? free + 1 : 0;
      if (free < pages) continue;
      const first = page + 1 - pages;
      let taken = 0;
      while (taken < pages && Atomics.compareExchange(owners, first + taken, 0, owner) === 0) taken++;
      if (taken === pages) return { page: first, pages };
      this.free({ page: first, pages: taken });
      free = 0;
    }
    return undefined;
  }

  free({ page, pages }: Extent): void {
    for (let i = 0; i < pages; i++) Atomics.store(this.#owners, page + i, 0);
    if (pages > 0 && page < Atomics.load(this.#owners, this.#pages)) Atomics.store(this.#owners, this.#pages, page);
  }

  freeAllOf(owner: number): void {
    for (let page = 0; page < this.#pages; page++) if (this.#owners[page] === owner) this.free({ page, pages: 1 });
  }

  /** Lets go of the memory, for every wrapper in this thread, and gives its size. The collector frees it. */
  close(): number {
    const { byteLength } = this.buffers.bytes;
    this.buffers.bytes = new SharedArrayBuffer(0, { maxByteLength: 0 });
    return byteLength;
  }

  usedBytes(): number {
    return this.#owners.subarray(0, this.#pages).reduce((sum, owner) => (owner === 0 ? sum : sum + PAGE_BYTES), 0);
  }
}
