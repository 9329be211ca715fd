import { closeSync, lstatSync, readdirSync, unlinkSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openFile } from '#base/descriptors.js';
import { KindlingError } from '#base/errors.js';
import { makeFolder } from '#base/folders.js';
import { Arena, type ArenaBuffers, type Extent } from '../memory/arena.js';

export interface StorageSettings {
  readonly arena: ArenaBuffers;
  readonly spillFolder: string;
  /** Two shared words: one turns 1 when the spill folder is removed for good, and one counts files being made. */
  readonly spillClosed: Int32Array;
}

/** What a finished store occupies. */
export interface Footprint {
  readonly extents: readonly Extent[];
  readonly file: number | undefined;
  readonly bytes: number;
}

/** A file's number starts with its owner's, so that the files of a killed task can be found. */
const FILES_PER_OWNER = 2 ** 22;

export const ownerOfFile = (file: number): number => Math.floor(file / FILES_PER_OWNER);

/** One thread's access to the places where blocks live: the arena and the spill folder. */
export class Storage {
  readonly arena: Arena;
  readonly spillFolder: string;
  /** What this thread has written to disk for lack of memory. */
  spilledBytes = 0;
  readonly #isClosed: Int32Array;
  readonly #onSpill: () => void;
  #filesMade = 0;

  constructor({ arena, spillFolder, spillClosed }: StorageSettings, onSpill: () => void) {
    this.arena = new Arena(arena);
    this.spillFolder = spillFolder;
    this.#isClosed = spillClosed;
    this.#onSpill = onSpill;
  }

  pathOf(file: number): string {
    return join(this.spillFolder, String(file));
  }

  createFile(owner: number): { readonly file: number; readonly descriptor: number } {
    // Counted before the check, so that whoever closes the folder can wait for this file and remove it too.
    Atomics.add(this.#isClosed, 1, 1);
    try {
      return this.#createIfOpen(owner);
    } finally {
      Atomics.sub(this.#isClosed, 1, 1);
    }
  }

  #createIfOpen(owner: number): { readonly file: number; readonly descriptor: number } {
    if (Atomics.load(this.#isClosed, 0) !== 0) {
      throw new KindlingError('CONTEXT_STOPPED', 'Rows were stored after their context had stopped. Await them first.');
    }
    this.#onSpill();
    const file = owner * FILES_PER_OWNER + (this.#filesMade++ % FILES_PER_OWNER);
    try {
      // Every time, since a cleaner of temporary files may have removed the folder.
      this.#makeFolder();
      return { file, descriptor: openFile(this.pathOf(file), 'wx', 0o600) };
    } catch (cause) {
      throw this.cannotSpill(cause);
    }
  }

  #makeFolder(): void {
    if (lstatSync(this.spillFolder, { throwIfNoEntry: false }) === undefined) {
      makeFolder(dirname(this.spillFolder));
      makeFolder(this.spillFolder, 0o700);
    }
    const found = lstatSync(this.spillFolder);
    if (!found.isDirectory() || found.uid !== (process.geteuid?.() ?? found.uid)) {
      throw new Error(`${this.spillFolder} is not this user's own folder`);
    }
  }

  cannotSpill(cause: unknown): KindlingError {
    if (cause instanceof KindlingError) return cause;
    return new KindlingError(
      'SPILL_FAILED',
      `Data past the memory limit could not be written under ${dirname(this.spillFolder)}: ${(cause as Error).message}. ` +
        'Free some space there, set spillDir to another folder, or raise memoryLimit.',
      { cause },
    );
  }

  release({ extents, file }: Footprint): void {
    for (const extent of extents) this.arena.free(extent);
    if (file !== undefined) this.#remove(file);
  }

  /** Frees all that a failed or killed attempt wrote. */
  releaseAllOf(owner: number): void {
    this.arena.freeAllOf(owner);
    for (const file of this.files()) if (ownerOfFile(file) === owner) this.#remove(file);
  }

  files(): number[] {
    try {
      return readdirSync(this.spillFolder).map(Number).filter(Number.isInteger);
    } catch {
      // Nothing has spilled yet.
      return [];
    }
  }

  #remove(file: number): void {
    try {
      unlinkSync(this.pathOf(file));
    } catch {
      // No job should fail over this: the file goes with its folder.
    }
  }
}

/** Appends to an open file. */
export class FileAppender {
  size = 0;
  #descriptor: number | undefined;

  constructor(descriptor: number) {
    this.#descriptor = descriptor;
  }

  /** Gives the offset of the bytes. */
  append(bytes: Uint8Array): number {
    const offset = this.size;
    for (let done = 0; done < bytes.length; ) {
      done += writeSync(this.#descriptor as number, bytes, done, Math.min(bytes.length - done, 1 << 30), offset + done);
    }
    this.size += bytes.length;
    return offset;
  }

  close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
