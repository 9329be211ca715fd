import { randomBytes } from 'node:crypto';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { KindlingError } from '#base/errors.js';
import { onProcessEnd } from '#base/process-end.js';
import { writeFailure } from './io-errors.js';

/** What a job leaves in its output, Spark's checksums included, and what file browsers add on sight. */
const OUTPUT_NAME = /^(part-\d{5,}([.-].+)?|_SUCCESS|\.(part-\d{5,}.*|_SUCCESS)\.crc|\.DS_Store|Thumbs\.db)$/;

/**
 * The folder that a save writes. It appears whole or not at all: tasks write into a hidden folder beside it,
 * on the same disk, and `commit` renames the result into place. Until then an old output is untouched.
 */
export class OutputFolder {
  /** Where task attempts write, each under a name of its own. */
  readonly staging: string;
  readonly #dir: string;
  readonly #overwrite: boolean;
  readonly #subject: string;
  readonly #stopWatching: () => void;

  constructor(path: string, options: { overwrite: boolean; operation: string }) {
    this.#overwrite = options.overwrite;
    this.#subject = `${options.operation}()`;
    try {
      // A link to the output stays a link: what gets replaced is the folder behind it.
      this.#dir = options.overwrite && existsSync(path) ? realpathSync(path) : path;
      this.#checkTarget();
      this.staging = join(dirname(this.#dir), `.kindling-staging-${randomBytes(6).toString('hex')}`);
      mkdirSync(this.staging, { recursive: true });
    } catch (error) {
      throw writeFailure(this.#subject, path, error);
    }
    this.#stopWatching = onProcessEnd(() => this.discard());
  }

  /**
   * Publishes the output, and gives the paths of its parts. `parts[i]` names the file in `staging` that partition
   * i's accepted attempt wrote.
   */
  commit(parts: readonly string[], extension: string): string[] {
    try {
      // Gathered in a folder that no task knows, so that an abandoned attempt cannot add a file to it late.
      const finished = join(this.staging, '.finished');
      mkdirSync(finished);
      // One width for all, so that the names sort in partition order.
      const digits = Math.max(5, String(parts.length - 1).length);
      const names = parts.map((_, index) => `part-${String(index).padStart(digits, '0')}${extension}`);
      for (const [index, part] of parts.entries()) renameSync(join(this.staging, part), join(finished, names[index]));
      writeFileSync(join(finished, '_SUCCESS'), '');
      // Checked again, because anything may have appeared there while the job ran.
      if (this.#checkTarget() === 'replace') this.#replaceWith(finished);
      else renameSync(finished, this.#dir);
      return names.map((name) => join(this.#dir, name));
    } catch (error) {
      throw writeFailure(this.#subject, this.#dir, error);
    } finally {
      this.discard();
    }
  }

  /** Removes whatever was not committed. Never throws, and may be called again. */
  discard(): void {
    if (removeIfPossible(this.staging)) this.#stopWatching();
  }

  #replaceWith(finished: string): void {
    // Kept outside staging, so that it survives even if it cannot be moved back.
    const previous = `${this.staging}-previous`;
    renameSync(this.#dir, previous);
    try {
      renameSync(finished, this.#dir);
    } catch (error) {
      renameSync(previous, this.#dir);
      throw error;
    }
    removeIfPossible(previous);
  }

  #checkTarget(): 'create' | 'replace' {
    const stats = lstatSync(this.#dir, { throwIfNoEntry: false });
    if (!stats) return 'create';
    if (!this.#overwrite) {
      throw new KindlingError(
        'OUTPUT_EXISTS',
        `${this.#subject} will not write to ${this.#dir}, because it exists. ` +
          "Choose a new folder, or pass { overwrite: true } to replace an earlier job's output.",
      );
    }
    if (!stats.isDirectory()) throw this.#notAnOutput('it is not a folder');
    const entries = readdirSync(this.#dir, { withFileTypes: true });
    const foreign = entries.find((entry) => entry.isDirectory() || !OUTPUT_NAME.test(entry.name));
    if (foreign) throw this.#notAnOutput(`it holds '${foreign.name}', which is not part of a job's output`);
    if (this.#dir === process.cwd()) throw this.#notAnOutput('it is the current folder');
    return 'replace';
  }

  #notAnOutput(reason: string): KindlingError {
    return new KindlingError(
      'OUTPUT_EXISTS',
      `${this.#subject} will not overwrite ${this.#dir}: ${reason}. Choose another folder, or remove it yourself.`,
    );
  }
}

/** A hidden folder that is left over must not hide the job's own result or error, so this only reports failure. */
function removeIfPossible(folder: string): boolean {
  try {
    // The retries are for a cancelled task that creates its file during the removal.
    rmSync(folder, { recursive: true, force: true, maxRetries: 3, retryDelay: 10 });
    return true;
  } catch {
    return false;
  }
}
