import { addTo } from '#base/multimap.js';
import { type Block, type BlockTable, blockAt, fromTable, toTable } from '#columns/blocks/block.js';
import type { BlockStore } from '#executor/blocks/store.js';
import type { Work } from '#executor/protocol/messages.js';
import { type Arrival, FROM_DRIVER, isOnCluster, receive, summaryOf, withTables } from '../protocol/blocks.js';

/** The blocks that have come for one task, in whatever order. */
export class Inputs {
  readonly #store: BlockStore;
  readonly #fromDriver = new Map<number, Block>();
  /** By output and partition. */
  readonly #fromCluster = new Map<string, Arrival[]>();
  #failure: unknown;

  constructor(store: BlockStore) {
    this.#store = store;
  }

  /** A failure, such as a full disk, is thrown by `resolve`, when the executor listens again. */
  add(bytes: Buffer): void {
    try {
      if (this.#failure === undefined) this.#keep(bytes);
    } catch (error) {
      this.#failure = error;
    }
  }

  #keep(bytes: Buffer): void {
    const arrival = receive(bytes, this.#store);
    const key = `${arrival.output} ${arrival.block.partition}`;
    if (arrival.output === FROM_DRIVER) this.#fromDriver.set(arrival.sequence, arrival.block);
    else addTo(this.#fromCluster, key, arrival);
  }

  /**
   * The work, with tables that point at these blocks. Nothing if they are not the ones that the driver has heard of.
   */
  resolve(work: Work): Work | undefined {
    if (this.#failure !== undefined) throw this.#failure;
    this.#store.seal();
    let hasChanged = false;
    const blocksFor = (row: Block): Block[] => {
      if (row.file === FROM_DRIVER)
        return [blockAt(this.#fromDriver.get(row.offset) as Block, row.partition, row.group, row.from, row.to)];
      if (!isOnCluster(row)) return [row];
      const arrivals = this.#fromCluster.get(`${row.file} ${row.partition}`) ?? [];
      arrivals.sort((a, b) => a.sequence - b.sequence);
      if (arrivals.length !== row.offset || summaryOf(row.file, arrivals).checksum !== row.checksum) hasChanged = true;
      return arrivals.map(({ block }) => block);
    };
    const resolved = withTables(work, (table): BlockTable => toTable(fromTable(table).flatMap(blocksFor)));
    return hasChanged ? undefined : resolved;
  }

  release(): void {
    this.#store.release();
  }
}
