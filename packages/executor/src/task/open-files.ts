// Opens a task's files in turn. Those on a server are opened early, so that their first bytes are there in time.
import { closeSync } from 'node:fs';
import type { ReadFormat } from '#core/plan/file-formats.js';
import type { FileSplit } from '#core/plan/ops.js';
import { firstReadsOf } from '#formats/catalog/first-reads.js';
import { storeOf } from '#stores/catalog/stores.js';
import type { Source } from '#stores/common/store.js';
import type { TaskAttempt } from './task-attempt.js';

const MAX_EARLY_FILES = 32;
const MAX_EARLY_BYTES = 8 << 20;

export class FileOpener {
  readonly #attempt: TaskAttempt;
  readonly #format: ReadFormat;
  readonly #splits: readonly FileSplit[];
  /** By the index of their splits. */
  readonly #early = new Map<number, { readonly source: Source; readonly bytes: number }>();
  #spool: number | undefined;

  constructor(attempt: TaskAttempt, format: ReadFormat, splits: readonly FileSplit[]) {
    this.#attempt = attempt;
    this.#format = format;
    this.#splits = splits;
  }

  /** The caller closes each before it asks for the next. */
  open(index: number): Source {
    this.#removeSpool();
    const { source } = this.#early.get(index) ?? this.#open(this.#splits[index]);
    this.#early.delete(index);
    let bytes = [...this.#early.values()].reduce((sum, early) => sum + early.bytes, 0);
    // One more for each file that has been reached, since the task may stop at its first row.
    const most = Math.min(MAX_EARLY_FILES, 8 + index);
    for (let next = index + this.#early.size + 1; this.#early.size < most && bytes < MAX_EARLY_BYTES; next++) {
      const access = this.#splits[next]?.access;
      if (access === undefined || access.isWhole) break;
      const early = this.#open(this.#splits[next]);
      this.#early.set(next, early);
      bytes += early.bytes;
    }
    return source;
  }

  close(): void {
    for (const { source } of this.#early.values()) source.close();
    this.#early.clear();
    this.#removeSpool();
  }

  #open(split: FileSplit): { source: Source; bytes: number } {
    const source = storeOf(split.path).open(split, () => this.#newSpool());
    if (source.download) this.#attempt.downloads.push(source.download);
    const ranges = source.expect ? firstReadsOf(this.#format, split, source.size) : [];
    for (const range of ranges) source.expect?.([[range]]);
    return { source, bytes: ranges.reduce((sum, [from, to]) => sum + to - from, 0) };
  }

  #newSpool(): string {
    const { storage } = this.#attempt.host;
    const { file, descriptor } = storage.createFile(this.#attempt.owner);
    closeSync(descriptor);
    this.#spool = file;
    return storage.pathOf(file);
  }

  #removeSpool(): void {
    if (this.#spool !== undefined) this.#attempt.host.storage.release({ extents: [], file: this.#spool, bytes: 0 });
    this.#spool = undefined;
  }
}
