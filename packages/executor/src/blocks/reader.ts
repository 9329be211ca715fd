import { closeSync, readSync } from 'node:fs';
import { openFile } from '#base/descriptors.js';
import { KindlingError, systemCode } from '#base/errors.js';
import { crc32 } from '#base/lazy.js';
import { type Block, IN_MEMORY, type Location } from '#columns/blocks/block.js';
import { storeOf } from '#stores/catalog/stores.js';
import type { FileVersion, Source } from '#stores/common/store.js';
import type { Storage } from './storage.js';

const MAX_OPEN_FILES = 16;
const MAX_REMOTE_FILES = 8;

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
  /** The checkpoints on servers, by their paths. */
  readonly #remote = new Map<string, { readonly file: FileVersion; source?: Source }>();
  readonly #descriptors = new Map<string, number>();

  /** `checkpoints` are the files of the blocks that have a path. */
  constructor(storage: Storage, checkpoints: readonly FileVersion[] = []) {
    for (const file of checkpoints) if (storeOf(file.path).isRemote) this.#remote.set(file.path, { file });
    this.#storage = storage;
  }

  /** `isSound` takes the place of the checksum. */
  bytesOf(block: Location & Pick<Block, 'path'>, isSound?: (bytes: Uint8Array) => boolean): Uint8Array {
    const { file, offset, length } = block;
    if (file === IN_MEMORY) return this.#storage.arena.view(offset, length);
    const path = block.path ?? this.#storage.pathOf(file);
    const bytes = Buffer.allocUnsafeSlow(length);
    let done: number;
    try {
      done = this.#remoteSource(path)?.readInto(bytes, offset) ?? this.#readFromDisk(path, bytes, offset);
    } catch (error) {
      throw readFailure(file, path, error as Error);
    }
    if (done === length && (isSound?.(bytes) ?? crc32(bytes) === block.checksum)) return bytes;
    throw new LostBlock(file, path, done < length ? 'has been cut short' : 'is damaged: its checksum does not match');
  }

  #remoteSource(path: string): Source | undefined {
    const remote = this.#remote.get(path);
    if (remote === undefined || remote.source) return remote?.source;
    // Each holds what it has fetched ahead.
    if ([...this.#remote.values()].filter(({ source }) => source).length === MAX_REMOTE_FILES) this.#closeRemote();
    remote.source = storeOf(path).open(remote.file);
    remote.source.expect?.([[[0, remote.source.size]]]);
    return remote.source;
  }

  #closeRemote(): void {
    for (const remote of this.#remote.values()) {
      remote.source?.close();
      remote.source = undefined;
    }
  }

  #readFromDisk(path: string, bytes: Uint8Array, offset: number): number {
    const descriptor = this.#open(path);
    let done = 0;
    for (let read = 1; read > 0 && done < bytes.length; done += read) {
      read = readSync(descriptor, bytes, done, Math.min(bytes.length - done, 1 << 30), offset + done);
    }
    return done;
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
    this.#closeRemote();
  }
}
