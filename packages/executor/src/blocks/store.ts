import { crc32 } from '#base/lazy.js';
import type { BlockSink } from '#columns/blocks/block.js';
import { IN_MEMORY, type Location } from '#columns/blocks/block.js';
import { type Extent, PAGE_BYTES } from '../memory/arena.js';
import { FileAppender, type Footprint, type Storage } from './storage.js';

const MAX_SPARE_PAGES = 32;
/** Searching a full arena is slow, so after a refusal this much goes to disk before the next try. */
const BYTES_BETWEEN_SEARCHES = 4 << 20;

/** Blocks that are freed together. They go to shared memory while the arena has room, and to one file otherwise. */
export class BlockStore implements BlockSink {
  bytes = 0;
  readonly #storage: Storage;
  readonly #owner: number;
  #extents: Extent[] = [];
  #next = 0;
  #end = 0;
  #diskOnlyUntil: number;
  #spill: { readonly file: number; readonly appender: FileAppender } | undefined;

  constructor(storage: Storage, owner: number, onDisk = false) {
    this.#storage = storage;
    this.#owner = owner;
    this.#diskOnlyUntil = onDisk ? Infinity : 0;
  }

  get hasFile(): boolean {
    return this.#spill !== undefined;
  }

  put(bytes: Uint8Array): Location {
    const { length } = bytes;
    const fits = this.#next + length <= this.#end || this.#grow(length);
    this.bytes += length;
    if (!fits) return this.#putOnDisk(bytes);
    const offset = this.#next;
    this.#storage.arena.view(offset, length).set(bytes);
    this.#next += Math.ceil(length / 8) * 8;
    return { file: IN_MEMORY, offset, length, checksum: 0 };
  }

  #grow(length: number): boolean {
    if (this.bytes < this.#diskOnlyUntil) return false;
    this.#returnSparePages();
    const { arena } = this.#storage;
    const needed = Math.ceil(length / PAGE_BYTES);
    const spare = Math.min(MAX_SPARE_PAGES, Math.floor(this.bytes / PAGE_BYTES));
    const extent =
      arena.claim(this.#owner, needed + spare) ?? (spare > 0 ? arena.claim(this.#owner, needed) : undefined);
    if (extent === undefined) {
      this.#diskOnlyUntil = this.bytes + BYTES_BETWEEN_SEARCHES;
      return false;
    }
    this.#extents.push(extent);
    this.#next = extent.page * PAGE_BYTES;
    this.#end = this.#next + extent.pages * PAGE_BYTES;
    return true;
  }

  #returnSparePages(): void {
    const pages = Math.floor((this.#end - this.#next) / PAGE_BYTES);
    const last = this.#extents.at(-1);
    if (last === undefined || pages === 0) return;
    last.pages -= pages;
    this.#end -= pages * PAGE_BYTES;
    this.#storage.arena.free({ page: last.page + last.pages, pages });
  }

  #putOnDisk(bytes: Uint8Array): Location {
    if (this.#spill === undefined) {
      const { file, descriptor } = this.#storage.createFile(this.#owner);
      this.#spill = { file, appender: new FileAppender(descriptor) };
    }
    const { file, appender } = this.#spill;
    if (this.#diskOnlyUntil < Infinity) this.#storage.spilledBytes += bytes.length;
    try {
      return { file, offset: appender.append(bytes), length: bytes.length, checksum: crc32(bytes) };
    } catch (cause) {
      throw this.#storage.cannotSpill(cause);
    }
  }

  /** Ends the writing. */
  seal(): Footprint {
    this.#returnSparePages();
    this.#spill?.appender.close();
    return { extents: this.#extents, file: this.#spill?.file, bytes: this.bytes };
  }

  release(): void {
    this.#storage.release(this.seal());
    this.#extents = [];
    this.#spill = undefined;
    this.#next = this.#end = 0;
  }
}
