import { closeSync, readSync } from 'node:fs';
import { openFile } from '#base/descriptors.js';
import { KindlingError, systemCode } from '#base/errors.js';
import { crc32 } from '#base/lazy.js';
import { type Block, IN_MEMORY, type Location } from '#columns/blocks/block.js';
import type { Storage } from './storage.js';

const MAX_OPEN_FILES = 16;

/** A block's file is missing or damaged. The driver answers it by computing the block again, where it can. */
export class LostBlock extends KindlingError {
  readonly file: number;

  constructor(file: number, path: string, problem: string) {
    super('DATA_LOST', `The file ${path} ${problem}.`);
    this.file = file;
  }
}

/** These say that the system is short of something for now, and nothing about the file. */
const PASSING_FAILURES = ['ENOMEM', 'ENOBUFS', 'EAGAIN', 'EINTR', 'EBUSY', 'ETIMEDOUT'];

function readFailure(file: number, path: string, cause: Error): KindlingError {
  if (cause instanceof KindlingError) return cause;
  const problem = `could not be read (${cause.message})`;
  if (!PASSING_FAILURES.includes(systemCode(cause) ?? '')) return new LostBlock(file, path, problem);
  return new KindlingError('SPILL_FAILED', `The file ${path} ${problem}. It is kept: run the action again.`, { cause });
}

/** Fetches the bytes of blocks, checking those from disk. */
export class BlockReader {
  readonly #storage: Storage;
  readonly #descriptors = new Map<string, number>();

  constructor(storage: Storage) {
    this.#storage = storage;
  }

  /** `isSound` takes the place of the checksum. */
  bytesOf(block: Location & Pick<Block, 'path'>, isSound?: (bytes: Uint8Array) => boolean): Uint8Array {
    const { file, offset, length } = block;
    if (file === IN_MEMORY) return this.#storage.arena.view(offset, length);
    const path = block.path ?? this.#storage.pathOf(file);
    const bytes = Buffer.allocUnsafeSlow(length);
    let done = 0;
    try {
      const descriptor = this.#open(path);
      for (let read = 1; read > 0 && done < length; done += read) {
        read = readSync(descriptor, bytes, done, Math.min(length - done, 1 << 30), offset + done);
      }
    } catch (error) {
      throw readFailure(file, path, error as Error);
    }
    if (done === length && (isSound?.(bytes) ?? crc32(bytes) === block.checksum)) return bytes;
    throw new LostBlock(file, path, done < length ? 'has been cut short' : 'is damaged: its checksum does not match');
  }

  #open(path: string): number {
    let descriptor = this.#descriptors.get(path);
    if (descriptor === undefined) {
      if (this.#descriptors.size === MAX_OPEN_FILES) this.close();
      descriptor = openFile(path, 'r', undefined, () => this.close());
      this.#descriptors.set(path, descriptor);
    }
    return descriptor;
  }

  close(): void {
    for (const descriptor of this.#descriptors.values()) closeSync(descriptor);
    this.#descriptors.clear();
  }
}
