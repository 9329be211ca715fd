import { addTo } from '#base/multimap.js';

/** Where some encoded bytes lie. */
export interface Location {
  /** A spill file's number, or `IN_MEMORY`. */
  readonly file: number;
  readonly offset: number;
  readonly length: number;
  /** The CRC-32 of bytes in a file. */
  readonly checksum: number;
}

/** A handle on a stretch of encoded rows. The driver moves these, and never the rows. */
export interface Block extends Location {
  readonly partition: number;
  /** The block's hash bucket or sorted run within its partition, or `UNGROUPED`. */
  readonly group: number;
  readonly from: number;
  readonly to: number;
  /** Set where the file is not in the spill folder. */
  readonly path?: string | undefined;
}

/** Takes encoded blocks. */
export interface BlockSink {
  /** Set where the blocks go into an object file or a checkpoint, whose format is fixed. */
  readonly isFile?: boolean;
  put(bytes: Uint8Array, rows: number): Location;
  /** A writer calls it between two batches of blocks. The sink may take over the handles, and empty the list. */
  offerHandles?(blocks: Block[]): void;
}

export const IN_MEMORY = 0;
export const UNGROUPED = -1;

export function blockAt(location: Location, partition: number, group: number, from: number, to: number): Block {
  const { file, offset, length, checksum } = location;
  return { partition, group, from, to, file, offset, length, checksum, path: undefined };
}

export const rowsIn = (blocks: readonly Block[]): number => blocks.reduce((sum, { from, to }) => sum + to - from, 0);

/** Blocks by `group`, in order of first appearance. */
export function byGroup(blocks: readonly Block[]): Map<number, Block[]> {
  const groups = new Map<number, Block[]>();
  for (const block of blocks) addTo(groups, block.group, block);
  return groups;
}

/** Blocks as a flat table of numbers, which crosses threads as one copy. Each row starts with its partition. */
export type BlockTable = Float64Array;

export const TABLE_WIDTH = 8;

export function toTable(blocks: readonly Block[]): BlockTable {
  const table = new Float64Array(blocks.length * TABLE_WIDTH);
  blocks.forEach(({ partition, group, from, to, file, offset, length, checksum }, i) => {
    table.set([partition, group, from, to, file, offset, length, checksum], i * TABLE_WIDTH);
  });
  return table;
}

export function fromTable(table: BlockTable, path?: string): Block[] {
  const blocks: Block[] = [];
  for (let at = 0; at < table.length; at += TABLE_WIDTH) {
    blocks.push({
      partition: table[at] | 0,
      group: table[at + 1],
      // As small integers, or loops over them would count in doubles.
      from: table[at + 2] | 0,
      to: table[at + 3] | 0,
      file: table[at + 4],
      offset: table[at + 5],
      length: table[at + 6],
      checksum: table[at + 7],
      path,
    });
  }
  return blocks;
}

export function joinTables(tables: readonly BlockTable[]): BlockTable {
  const joined = new Float64Array(tables.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const table of tables) {
    joined.set(table, at);
    at += table.length;
  }
  return joined;
}

export interface Totals {
  readonly rows: number;
  readonly bytes: number;
}

/** Blocks of no partition, such as a sort's samples, are left out. */
export function totalsOfTable(table: BlockTable): Totals {
  let [rows, bytes] = [0, 0];
  for (let at = 0; at < table.length; at += TABLE_WIDTH) {
    if (table[at] < 0) continue;
    rows += table[at + 3] - table[at + 2];
    bytes += table[at + 6];
  }
  return { rows, bytes };
}
