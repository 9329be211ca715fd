import { randomBytes } from 'node:crypto';
import {
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { KindlingError, systemCode } from '#base/errors.js';
import { tryRemove } from '#base/folders.js';
import { onProcessEnd } from '#base/process-end.js';
import { writeFailure } from '../common/io-errors.js';
import { MARKER, STAGING_PREFIX } from '../common/names.js';
import type { FileVersion, Output, OutputOptions, Placement, StagedFile, Staging } from '../common/store.js';
import { checkTarget, isFixedFolder, isMountPoint, replacedIn, type Target } from './output-target.js';
import { type Move, moveAll, syncAll } from './renaming.js';

/**
 * The folder or file that a save writes. It appears whole or not at all: tasks write into a hidden folder on the same
 * disk, and a commit renames the result into place. Until then an old output is untouched.
 */
export class LocalOutput implements Output {
  readonly staging: Staging;
  readonly replaces: boolean;
  readonly #target: Target;
  /** Where the new output is put together, and where the old one goes. No task knows these. */
  readonly #finished: string;
  readonly #previous: string;
  readonly #stopWatching: () => void;
  /** Set while the finished output must outlive a failure. */
  #isKept = false;

  constructor(given: string, options: OutputOptions) {
    const { overwrite, singleFile = false } = options;
    const subject = `${options.operation}()`;
    try {
      // A link to the output stays a link: what gets replaced is the folder behind it.
      const path = overwrite && existsSync(given) ? realpathSync(given) : given;
      const isFixed = !singleFile && isFixedFolder(path);
      this.#target = { path, overwrite, singleFile, isFixed, subject };
      this.replaces = checkTarget(this.#target);
      if (this.replaces && singleFile && isMountPoint(path)) {
        const message = `${subject} cannot replace ${path} with a file: it is a mount point. Save into a mounted folder.`;
        throw new KindlingError('CANNOT_WRITE', message);
      }
      const name = STAGING_PREFIX + randomBytes(6).toString('hex');
      this.staging = { path: join(isFixed ? path : dirname(path), name), target: path };
      mkdirSync(this.staging.path, { recursive: true });
    } catch (error) {
      throw writeFailure(subject, given, error);
    }
    this.#finished = join(this.staging.path, 'finished');
    this.#previous = `${this.staging.path}-previous`;
    this.#stopWatching = onProcessEnd(() => this.discard());
  }

  /** All that tasks have written goes with the hidden folder. */
  accept(): void {}

  async readBack(files: readonly StagedFile[]): Promise<FileVersion[]> {
    return files.map(({ name }) => ({ path: join(this.staging.path, name) }));
  }

  canCommit(): boolean {
    return true;
  }

  async commitFolder(files: readonly Placement[], notes: readonly string[] = []): Promise<FileVersion[]> {
    const finished = this.#finished;
    await this.#commit(() => {
      const folders = new Set([finished]);
      mkdirSync(finished);
      const paths = files.map(([, path]) => join(finished, path));
      for (const path of paths) this.#makeFolder(dirname(path), folders);
      for (const [i, [{ name }]] of files.entries()) gather(join(this.staging.path, name), paths[i]);
      const markers = [...notes, MARKER].map((name) => join(finished, name));
      for (const marker of markers) writeFileSync(marker, '');
      return [...paths, ...markers, ...folders];
    });
    return files.map(([, path]) => ({ path: join(this.#target.path, path) }));
  }

  commitFile({ name }: StagedFile): Promise<void> {
    return this.#commit(() => {
      gather(join(this.staging.path, name), this.#finished);
      return [this.#finished];
    });
  }

  discard(): void {
    if (this.#isKept || tryRemove(this.staging.path)) this.#stopWatching();
  }

  /** `assemble` makes the finished output, and gives all its files and folders. */
  async #commit(assemble: () => string[]): Promise<void> {
    const { path, subject, isFixed } = this.#target;
    try {
      const written = assemble();
      // Otherwise a loss of power could leave neither the old output nor the new.
      const replaces = checkTarget(this.#target);
      if (replaces) await syncAll(written);
      await moveAll(() => this.#moves());
      this.#isKept = false;
      if (replaces) await syncAll([isFixed ? path : dirname(path)]);
      tryRemove(this.#previous);
    } catch (error) {
      throw this.#isKept ? this.#refusal(error) : writeFailure(subject, path, error);
    } finally {
      this.discard();
    }
  }

  #moves(): Move[] {
    const { path, singleFile, isFixed } = this.#target;
    const [finished, previous] = [this.#finished, this.#previous];
    this.#isKept = false;
    // Checked again, because anything may have appeared there while the job ran.
    const replaces = checkTarget(this.#target);
    this.#isKept = true;
    if (!isFixed) {
      const isInTheWay = replaces && (!singleFile || lstatSync(path).isDirectory());
      return [...(isInTheWay ? [[path, previous] as const] : []), [finished, path]];
    }
    mkdirSync(previous, { recursive: true });
    // The marker goes first and comes last, so it never vouches for a mixture.
    const markerLast = (names: string[]): string[] => names.sort((a, b) => Number(a === MARKER) - Number(b === MARKER));
    const between = (from: string, to: string, names: string[]): Move[] =>
      names.map((name) => [join(from, name), join(to, name)]);
    return [
      ...between(path, previous, markerLast(replacedIn(path)).reverse()),
      ...between(finished, path, markerLast(readdirSync(finished))),
    ];
  }

  #refusal(cause: unknown): KindlingError {
    const { path, subject } = this.#target;
    const hasPrevious = existsSync(this.#previous) && readdirSync(this.#previous).length > 0;
    if (!hasPrevious) tryRemove(this.#previous);
    const message =
      `${subject} has finished, but cannot move its output to ${path}: ${(cause as Error).message}. The output is kept ` +
      `in ${this.#finished}${hasPrevious ? `, and the earlier one in ${this.#previous}` : ''}. ` +
      'Close any program that has these files open, and move it there yourself.';
    return new KindlingError('CANNOT_WRITE', message, { cause });
  }

  #makeFolder(folder: string, made: Set<string>): void {
    if (made.has(folder)) return;
    this.#makeFolder(dirname(folder), made);
    try {
      mkdirSync(folder);
    } catch (cause) {
      if (systemCode(cause) !== 'EEXIST') throw cause;
      const message =
        `${this.#target.subject} cannot make the folder '${basename(folder)}': this disk takes it for one that differs ` +
        'only in letter case or accents. Map the values of partitionBy to one spelling first.';
      throw new KindlingError('CANNOT_WRITE', message, { cause });
    }
    made.add(folder);
  }
}

function gather(from: string, to: string): void {
  try {
    renameSync(from, to);
  } catch {
    // A program that has the file open keeps it from being renamed, but not from being read.
    copyFileSync(from, to);
  }
}
