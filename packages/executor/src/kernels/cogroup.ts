// Brings together each key's values from several inputs, in any amount of memory: a bucket that does not fit is cut
// finer until it does, or until a few hot keys are all that is left of it. Those are streamed.

import { show } from '#base/errors.js';
import { type Batch, batchesOf, Column, PairColumn, RepeatedColumn } from '#columns/batches/column.js';
import { Pool } from '#columns/batches/pool.js';
import { withTemporaries } from '#columns/batches/temporary.js';
import { type Block, rowsIn } from '#columns/blocks/block.js';
import type { Pairing } from '#core/plan/ops.js';
import { hasRoom, tooLarge } from '../memory/heap.js';
import { type Bucket, bucketsOf, bucketWriter, rewrite } from './buckets.js';
import { groupInMemory, type PairBatch, pairsIn } from './grouping.js';
import { isShared, type JoinType, joins } from './joined-rows.js';
import { KeyMatcher } from './key-matching.js';
import { KeyTable } from './key-table.js';
import { product, replayable } from './product.js';
import { finerThan, NO_BUCKETS, PairScatter } from './scatter.js';
import { openBytesOf, type Workspace } from './workspace.js';

type Sides = Bucket['sides'];

/** A row's position and its share of the table, were every key distinct. */
const BYTES_PER_ROW = 64;
/** The blocks' columns are copied into one for each side. */
const COPYING_FACTOR = 1.5;
const MAX_HOT_KEYS = 32;

export class Cogroup {
  readonly #workspace: Workspace;
  readonly #operation: string;
  readonly #pairing: Pairing;
  readonly #matcher = new KeyMatcher();
  readonly #pool = new Pool();

  constructor(workspace: Workspace, operation: string, pairing: Pairing) {
    this.#workspace = workspace;
    this.#operation = operation;
    this.#pairing = pairing;
  }

  *resultsOf(buckets: Iterable<Bucket>): Generator<Batch> {
    for (const bucket of buckets) {
      const blocks = bucket.sides.flat();
      const bytes = openBytesOf(blocks) * COPYING_FACTOR + rowsIn(blocks) * BYTES_PER_ROW;
      if (bytes > this.#workspace.workBytes) yield* this.#split(bucket);
      else yield* this.#group(bucket);
    }
    this.#pool.release();
  }

  #group({ sides }: Bucket): Iterable<Batch> {
    return withTemporaries(this.#pool, () =>
      groupInMemory(this.#workspace, this.#matcher, this.#operation, sides, this.#pairing),
    );
  }

  *#split({ sides, usedBits }: Bucket): Generator<Batch> {
    const workspace = this.#workspace;
    const operation = this.#operation;
    const few = this.#keysIn(sides.flat(), usedBits < 32 ? MAX_HOT_KEYS : Infinity);
    const store = workspace.scratch();
    if (few === undefined) {
      const bucketing = finerThan(usedBits);
      const cut = sides.map((blocks) =>
        rewrite(workspace, blocks, bucketWriter(workspace, store, operation, bucketing)),
      );
      yield* this.resultsOf(bucketsOf(cut, usedBits + bucketing.bits));
    } else if (few.keys.length === 1) {
      yield* this.#streamKey(few.keys[0], sides);
    } else {
      const routing = {
        operation,
        partitions: few.keys.length,
        place: (key: unknown) => few.find(key),
        bucketing: NO_BUCKETS,
      };
      const cut = sides.map((blocks) => rewrite(workspace, blocks, new PairScatter(workspace, store, routing)));
      for (const id of few.idsByHash()) {
        yield* this.#streamKey(
          few.keys[id],
          cut.map((blocks) => blocks.filter(({ partition }) => partition === id)),
        );
      }
    }
    store.release();
  }

  /** The distinct keys, unless there are more than `most`. */
  #keysIn(blocks: readonly Block[], most: number): KeyTable | undefined {
    const table = new KeyTable();
    for (const { rows, from, to } of this.#pairs(blocks)) {
      for (let row = from; row < to; row++) {
        const key = rows.keys.at(row);
        if (table.find(key) < 0 && table.add(this.#workspace.copy(key)) >= most) return undefined;
      }
    }
    return table;
  }

  *#pairs(blocks: readonly Block[]): Generator<PairBatch> {
    for (const block of blocks) {
      const { rows, from, to } = pairsIn(this.#workspace, this.#operation, block);
      yield* batchesOf(rows, from, to) as Iterable<PairBatch>;
    }
  }

  *#streamKey(key: unknown, sides: Sides): Generator<Batch> {
    const pairing = this.#pairing;
    const keys = new RepeatedColumn(key);
    if (pairing === 'group' || pairing === 'cogroup') {
      const groups = sides.map((blocks) => this.#gather(key, blocks));
      yield {
        rows: new PairColumn(keys, new RepeatedColumn(pairing === 'group' ? groups[0] : groups)),
        from: 0,
        to: 1,
      };
    } else {
      for (const { rows, from, to } of this.#joinedValues(pairing, sides))
        yield { rows: new PairColumn(keys, rows), from, to };
    }
  }

  #gather(key: unknown, blocks: readonly Block[]): unknown[] {
    const count = rowsIn(blocks);
    const values: unknown[] = [];
    for (const { rows, from, to } of this.#pairs(blocks)) {
      if (!hasRoom(count)) {
        const wayOut = 'Use reduceByKey(), aggregateByKey() or a join, none of which needs a whole group at once.';
        throw tooLarge(this.#operation, `the ${count.toLocaleString('en')} values of the key ${show(key)}`, wayOut);
      }
      for (let row = from; row < to; row++) values.push(rows.values.at(row));
    }
    return values;
  }

  *#joinedValues(type: JoinType, [left, right]: Sides): Generator<Batch> {
    const [lefts, rights] = [rowsIn(left), rowsIn(right)];
    if (!joins(type, lefts, rights)) return;
    const missing = new RepeatedColumn(undefined);
    if (type === 'anti') {
      yield* this.#values(left);
    } else if (rights <= 1 && lefts > 0) {
      // The usual hot key. Its left values pass through a batch at a time, where a product would take one at a time.
      const [lone = missing] = this.#eachValue(right);
      for (const { rows, from, to } of this.#values(left)) yield { rows: new PairColumn(rows, lone), from, to };
    } else {
      const replay = replayable(() => this.#values(right), openBytesOf(right) <= this.#workspace.workBytes);
      yield* product(lefts === 0 ? [missing] : this.#eachValue(left), replay);
    }
  }

  *#values(blocks: readonly Block[]): Generator<Batch> {
    for (const { rows, from, to } of this.#pairs(blocks)) yield { rows: rows.values, from, to };
  }

  *#eachValue(blocks: readonly Block[]): Generator<Column> {
    for (const { rows, from, to } of this.#values(blocks)) {
      for (let row = from; row < to; row++) {
        const value = rows.at(row);
        yield isShared(value) ? new RepeatedColumn(value) : new OneRowColumn(rows, row);
      }
    }
  }
}

/** One row of a column at every position. */
class OneRowColumn extends Column {
  declare readonly source: Column;
  declare readonly row: number;

  constructor(source: Column, row: number) {
    super();
    this.source = source;
    this.row = row;
  }

  at(): unknown {
    return this.source.at(this.row);
  }
}
