import type { Batch, PairColumn } from '#columns/batches/column.js';
import { Pool } from '#columns/batches/pool.js';
import { withTemporaries } from '#columns/batches/temporary.js';
import type { Block } from '#columns/blocks/block.js';
import { feed } from '#compiler/loops/loop.js';
import type { CombineSink } from '#compiler/loops/sink.js';
import type { BlockStore } from '../blocks/store.js';
import { type Bucket, bucketsOf, bucketWriter } from './buckets.js';
import { CombineTable, type Combining } from './combine-table.js';
import { finerThan, type PairScatter } from './scatter.js';
import { batchesIn, type Workspace } from './workspace.js';

/** The table takes no new keys past this share of its memory, which leaves the combiners in it room to grow. */
const ADMITTING_SHARE = 0.75;

interface Spill {
  readonly store: BlockStore;
  /** Rows whose keys are not in the table. */
  readonly rows: PairScatter;
  /** Combiners that were put out of it. */
  readonly evicted: PairScatter;
}

/**
 * Makes exactly one combiner per key, in any amount of memory. A full table keeps its keys, and rows of new keys
 * overflow into buckets. If its combiners go on growing, they are evicted to the same buckets. Each bucket then
 * resumes its combiners and goes on with its rows, so every key sees the same calls as it would have in memory.
 */
export class Aggregator extends CombineTable implements CombineSink {
  readonly kind = 'combine';
  overflow: PairScatter | undefined;
  readonly #combining: Combining;
  readonly #pool = new Pool();
  #usedBits = 0;
  #spill: Spill | undefined;

  constructor(workspace: Workspace, combining: Combining) {
    super(workspace, combining);
    this.#combining = combining;
  }

  protected get takesAllRows(): boolean {
    return this.overflow === undefined;
  }

  add(key: unknown, value: unknown): void {
    let id = -1;
    if (this.overflow !== undefined && this.table.find(key) < 0) this.overflow.add(key, value);
    else id = this.mergeRow(key, value);
    if (--this.rowsUntilReview === 0) this.review(id);
  }

  protected reconsider(_rows: number, bytes: number): void {
    const { workspace } = this;
    const canSplit = this.size > 1 && this.#usedBits < 32;
    if (!canSplit || bytes <= workspace.workBytes * ADMITTING_SHARE) return;
    if (this.#spill === undefined) {
      this.leaveColumns();
      const store = workspace.scratch();
      const writer = (): PairScatter => bucketWriter(workspace, store, this.operation, finerThan(this.#usedBits));
      this.#spill = { store, rows: writer(), evicted: writer() };
      this.overflow = this.#spill.rows;
    }
    if (bytes > workspace.workBytes) this.#evict(this.#spill);
  }

  #evict({ evicted }: Spill): void {
    this.table.keys.forEach((key, id) => {
      evicted.addWhole(key, this.combiners[id]);
    });
    this.clear();
    this.table.reset();
  }

  /** Each key with its combiner, in hash order if `ordered`. Afterwards the aggregator is empty. */
  *results(ordered: boolean): Generator<Batch> {
    const spill = this.#spill;
    if (spill === undefined || !ordered) {
      yield* withTemporaries(this.#pool, () => this.entries(ordered));
      this.clear();
    }
    if (spill === undefined) return;
    this.#evict(spill);
    this.#spill = undefined;
    this.overflow = undefined;
    const { usedBits, bits } = finerThan(this.#usedBits);
    const buckets = bucketsOf([spill.rows.finish(), spill.evicted.finish()], usedBits + bits);
    yield* new Aggregator(this.workspace, { ...this.#combining, ownsRows: true }).resultsOf(buckets, ordered);
    spill.store.release();
  }

  /** Aggregates buckets in turn. A bucket's first side holds rows, and its second, if any, combiners to resume. */
  *resultsOf(buckets: Iterable<Bucket>, ordered: boolean): Generator<Batch> {
    for (const { sides, usedBits } of buckets) {
      this.#usedBits = usedBits;
      this.#resume(sides[1] ?? []);
      feed(batchesIn(this.workspace, sides[0]), this);
      yield* this.results(ordered);
    }
    this.#pool.release();
  }

  #resume(evicted: readonly Block[]): void {
    if (evicted.length > 0) this.leaveColumns();
    for (const { rows, from, to } of batchesIn(this.workspace, evicted)) {
      const { keys, values } = rows as PairColumn;
      for (let row = from; row < to; row++) this.combiners[this.table.idOf(keys.at(row))] = values.at(row);
    }
  }
}
