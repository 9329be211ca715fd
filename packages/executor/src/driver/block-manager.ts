import { tmpdir } from 'node:os';
import { Storage } from '../blocks/storage.js';
import { Arena } from '../memory/arena.js';
import type { Budget } from '../memory/budget.js';
import type { ThreadSettings } from '../protocol/messages.js';
import { SpillFolder } from './spill-folder.js';

/** The memory and the folder that one process keeps its blocks in. */
export class BlockManager {
  readonly blockBytes: number;
  readonly spillFolder: SpillFolder;
  readonly storage: Storage;
  /** What a thread must know to work here. */
  readonly forThreads: Omit<ThreadSettings, 'setup'>;
  readonly onSpill = (): void => this.spillFolder.noteUse();

  constructor({ blockBytes, ...forEach }: Budget, spillDir = tmpdir()) {
    this.blockBytes = blockBytes;
    this.spillFolder = new SpillFolder(spillDir);
    const { path, closed } = this.spillFolder;
    this.forThreads = { arena: Arena.create(blockBytes).buffers, spillFolder: path, spillClosed: closed, ...forEach };
    this.storage = new Storage(this.forThreads, this.onSpill);
  }
}
