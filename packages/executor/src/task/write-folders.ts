// Writes one file for each folder, such as `year=2025`, that a task's rows belong in. Only a few files are open at a
// time. The rows of other folders wait in temporary blocks, and are written by further passes.
import type { Batch, Column } from '#columns/batches/column.js';
import { SelectedColumn } from '#columns/batches/views.js';
import type { Block } from '#columns/blocks/block.js';
import { RowWriter } from '#columns/blocks/row-writer.js';
import type { RowSink } from '#compiler/loops/sink.js';
import type { FolderPartitioning } from '#core/plan/file-formats.js';
import { type Folder, FolderFinder } from '#formats/tables/folder-finder.js';
import type { BlockStore } from '../blocks/store.js';
import { batchesIn } from '../kernels/workspace.js';
import type { SaveReport } from '../protocol/messages.js';
import type { OpenFile } from './saved-rows.js';
import type { TaskAttempt } from './task-attempt.js';

const MAX_OPEN_FILES = 16;
/** Each pass spreads the folders that it cannot write over this many later ones. */
const FAN_OUT = 32;

export async function writeFolders(
  attempt: TaskAttempt,
  partitioning: FolderPartitioning,
  open: (folder: string) => OpenFile,
  drain: (sink: RowSink) => Promise<void>,
): Promise<{ rows: number; folderTypes: SaveReport['folderTypes'] }> {
  const finder = new FolderFinder(partitioning);
  function finish(pass: Pass): void {
    for (const blocks of pass.finish()) {
      const next = new Pass(attempt, finder, open);
      for (const batch of batchesIn(attempt, blocks)) {
        if (!next.tryAddBatch(batch)) for (let row = batch.from; row < batch.to; row++) next.add(batch.rows.at(row));
      }
      finish(next);
    }
    pass.store?.release();
  }
  const first = new Pass(attempt, finder, open);
  await drain(first);
  finish(first);
  return { rows: first.rows, folderTypes: finder.types };
}

class Pass implements RowSink {
  readonly kind = 'rows';
  rows = 0;
  /** Holds the blocks of all overflows, so that they share one spill file. */
  store: BlockStore | undefined;
  readonly #attempt: TaskAttempt;
  readonly #finder: FolderFinder;
  readonly #open: (folder: string) => OpenFile;
  readonly #files: OpenFile[] = [];
  readonly #overflows: RowWriter[] = [];
  /** For each folder, the index of its file, or `MAX_OPEN_FILES` plus that of its overflow. */
  readonly #slots = new Map<Folder, number>();

  constructor(attempt: TaskAttempt, finder: FolderFinder, open: (folder: string) => OpenFile) {
    this.#attempt = attempt;
    this.#finder = finder;
    this.#open = open;
  }

  add(row: unknown): boolean {
    const record = this.#finder.recordOf(row);
    const slot = this.#slotOf(this.#finder.folderOf(record));
    if (slot < MAX_OPEN_FILES) this.#files[slot].rows.add(this.#finder.contentOf(record, row));
    else this.#overflows[slot - MAX_OPEN_FILES].add(this.#finder.keepsRows ? row : record);
    this.rows++;
    return false;
  }

  addPair(key: unknown, value: unknown): boolean {
    return this.add([key, value]);
  }

  tryAddBatch({ rows, from, to }: Batch): boolean {
    const parted = this.#finder.tryPart(rows, from, to);
    if (parted === undefined) return false;
    const groups: number[][] = [];
    let [last, group]: [Folder | undefined, number[]] = [undefined, []];
    for (let row = from; row < to; row++) {
      const folder = parted.folders[row - from];
      if (folder !== last) group = groups[this.#slotOf(folder)] ??= [];
      last = folder;
      group.push(row);
    }
    const left: number[] = [];
    groups.forEach((members, slot) => {
      const taken = this.#addLeading(slot, slot < MAX_OPEN_FILES ? parted.content : rows, Int32Array.from(members));
      for (let i = taken; i < members.length; i++) left.push(members[i]);
      this.rows += taken;
    });
    // In their order, so that the first row to be refused is the same as without batches.
    for (const row of Int32Array.from(left).sort()) this.add(rows.at(row));
    return true;
  }

  /** Ends its files, and gives the rows that are left for other passes. */
  finish(): Block[][] {
    for (const file of this.#files.splice(0)) file.finish();
    return this.#overflows.splice(0).map((writer) => writer.finish());
  }

  #addLeading(slot: number, column: Column, rows: Int32Array): number {
    const batch = { rows: new SelectedColumn(column, rows), from: 0, to: rows.length };
    if (slot < MAX_OPEN_FILES) return this.#files[slot].rows.addLeading(batch);
    return this.#overflows[slot - MAX_OPEN_FILES].tryAddBatch(batch) ? rows.length : 0;
  }

  #slotOf(folder: Folder): number {
    const known = this.#slots.get(folder);
    if (known !== undefined) return known;
    const { size } = this.#slots;
    if (size < MAX_OPEN_FILES) this.#files.push(this.#open(folder.path));
    else if (this.#overflows.length < FAN_OUT) {
      this.store ??= this.#attempt.scratch();
      this.#overflows.push(new RowWriter(this.#attempt.classRegistry, this.store));
    }
    const slot = size < MAX_OPEN_FILES ? size : MAX_OPEN_FILES + ((size - MAX_OPEN_FILES) % FAN_OUT);
    this.#slots.set(folder, slot);
    return slot;
  }
}
