// A shuffle has up to a block per map task and partition, whose handles would not fit in the driver. So a task stores
// them beside its blocks, as an index. The driver keeps the handle of the index, and each reader looks up its own part.
//
// An index has an entry per slot, and then a table of the blocks in the order of their slots. A slot is a partition, or
// a group of neighbouring ones. In the handle of an index, `from` and `to` are the slots that it covers.

import { crc32 } from '#base/lazy.js';
import type { Block, BlockSink, BlockTable, Location, Totals } from '#columns/blocks/block.js';
import { blockAt, fromTable, TABLE_WIDTH, toTable, totalsOfTable, UNGROUPED } from '#columns/blocks/block.js';
import type { FileVersion } from '#stores/common/store.js';
import type { BlockReader } from './reader.js';

export interface Slots {
  readonly from: number;
  readonly to: number;
}

/** The blocks that a task reads. */
export interface StoredBlocks {
  readonly blocks: BlockTable;
  /** If it is set, `blocks` lists indexes, and this says which of their slots are meant. */
  readonly slots?: Slots | undefined;
  /** What those slots hold. */
  readonly totals?: Totals | undefined;
  /** Set where the file is not in the spill folder. */
  readonly file?: FileVersion | undefined;
}

/** What a task has written for a shuffle. */
export interface WrittenBlocks {
  readonly blocks: BlockTable;
  /** If it is set, `blocks` lists indexes, and this has the rows and then the bytes of each slot. */
  readonly slotTotals?: Float64Array;
}

export const ALL_SLOTS: Slots = { from: -Infinity, to: Infinity };

export const slotAt = (slot: number): Slots => ({ from: slot, to: slot + 1 });

export const totalsOf = ({ blocks, totals }: StoredBlocks): Totals => totals ?? totalsOfTable(blocks);

/** An entry has its first row in the table, its number of rows, their checksum, and a check of those three words. */
const ENTRY_WORDS = 4;
const ENTRY_BYTES = 4 * ENTRY_WORDS;
const ROW_BYTES = 8 * TABLE_WIDTH;
/** A long task writes several indexes, so that it need not hold all its handles either. */
const BLOCKS_PER_INDEX = 1 << 13;

/** It is inverted, so that an entry of zeros does not pass for an empty slot. */
const checkOf = (first: number, count: number, checksum: number): number => ~(first ^ count ^ checksum) >>> 0;

/** Takes a task's blocks for a shuffle, and in the end the handles that it has not taken yet. */
export interface ShuffleSink extends BlockSink {
  finish(blocks: readonly Block[]): WrittenBlocks;
}

/** Without a `groupSize`, which is the number of partitions per slot, the handles go to the driver as they are. */
export function shuffleSink(store: BlockSink, partitions: number, groupSize: number | undefined): ShuffleSink {
  if (groupSize !== undefined) return new IndexWriter(store, partitions, groupSize);
  return { put: (bytes, rows) => store.put(bytes, rows), finish: (blocks) => ({ blocks: toTable(blocks) }) };
}

class IndexWriter implements ShuffleSink {
  readonly #store: BlockSink;
  readonly #groupSize: number;
  readonly #slotTotals: Float64Array;
  readonly #indexes: Block[] = [];

  constructor(store: BlockSink, partitions: number, groupSize: number) {
    this.#store = store;
    this.#groupSize = groupSize;
    this.#slotTotals = new Float64Array(2 * Math.ceil(partitions / groupSize));
  }

  put(bytes: Uint8Array, rows: number): Location {
    return this.#store.put(bytes, rows);
  }

  offerHandles(blocks: Block[]): void {
    if (blocks.length >= BLOCKS_PER_INDEX) this.#writeIndex(blocks.splice(0));
  }

  finish(blocks: readonly Block[]): WrittenBlocks {
    if (blocks.length > 0) this.#writeIndex(blocks);
    return { blocks: toTable(this.#indexes), slotTotals: this.#slotTotals };
  }

  #writeIndex(unsorted: readonly Block[]): void {
    const slotOf = ({ partition }: Block): number => Math.floor(partition / this.#groupSize);
    const blocks = unsorted.toSorted((a, b) => slotOf(a) - slotOf(b));
    const [from, to] = [slotOf(blocks[0]), slotOf(blocks[blocks.length - 1]) + 1];
    const bytes = new Uint8Array((to - from) * ENTRY_BYTES + blocks.length * ROW_BYTES);
    const entries = new Uint32Array(bytes.buffer, 0, (to - from) * ENTRY_WORDS);
    const table = bytes.subarray(entries.byteLength);
    table.set(new Uint8Array(toTable(blocks).buffer));
    for (let slot = from, first = 0, end = 0; slot < to; slot++, first = end) {
      for (; end < blocks.length && slotOf(blocks[end]) === slot; end++) this.#count(slot, blocks[end]);
      const checksum = end === first ? 0 : crc32(table.subarray(first * ROW_BYTES, end * ROW_BYTES));
      entries.set([first, end - first, checksum, checkOf(first, end - first, checksum)], (slot - from) * ENTRY_WORDS);
    }
    this.#indexes.push(blockAt(this.#store.put(bytes, 0), 0, UNGROUPED, from, to));
  }

  #count(slot: number, { from, to, length }: Block): void {
    if (slot < 0) return;
    this.#slotTotals[2 * slot] += to - from;
    this.#slotTotals[2 * slot + 1] += length;
  }
}

const wordsOf = ({ buffer, byteOffset }: Uint8Array): Uint32Array => new Uint32Array(buffer, byteOffset, ENTRY_WORDS);

function isSoundEntry(bytes: Uint8Array): boolean {
  const [first, count, checksum, check] = wordsOf(bytes);
  return check === checkOf(first, count, checksum);
}

function lookUp(reader: BlockReader, { file, offset, from, to }: Block, slot: number): Block[] {
  const entry = { file, offset: offset + (slot - from) * ENTRY_BYTES, length: ENTRY_BYTES, checksum: 0 };
  const words = wordsOf(reader.bytesOf(entry, isSoundEntry));
  const count = words[1];
  if (count === 0) return [];
  const start = offset + (to - from) * ENTRY_BYTES + words[0] * ROW_BYTES;
  const rows = reader.bytesOf({ file, offset: start, length: count * ROW_BYTES, checksum: words[2] });
  return fromTable(new Float64Array(rows.buffer, rows.byteOffset, count * TABLE_WIDTH));
}

/** The blocks in source order, as a list for each index and slot. No sorted run is in two lists of one slot. */
export function* blockListsOf(reader: BlockReader, { blocks, slots, file }: StoredBlocks): Generator<Block[]> {
  if (slots === undefined) {
    yield fromTable(blocks, file?.path);
    return;
  }
  for (const index of fromTable(blocks)) {
    const end = Math.min(slots.to, index.to);
    for (let slot = Math.max(slots.from, index.from); slot < end; slot++) yield lookUp(reader, index, slot);
  }
}
