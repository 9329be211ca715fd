// Range bounds for a sort. Keys are sampled while the runs are written, and the runs are cut afterwards, so the input
// is computed only once.

import type { Batch, Column, PairColumn } from '#columns/batches/column.js';
import { type Block, blockAt, byGroup, rowsIn } from '#columns/blocks/block.js';
import { RowBuffer } from '#columns/encodings/buffers.js';
import { avalanche } from '#core/keys/hash-code.js';
import { type Compare, rangeIndex } from '#core/keys/order.js';
import { type Sorting, sortedOrder } from './runs.js';
import { batchesIn, type Workspace } from './workspace.js';

/** The partition number that a map task files its sample under. */
export const SAMPLE_PARTITION = -1;

const KEYS_PER_RANGE = 100;
const LEAST_SAMPLE = 2000;
const MAX_SAMPLE = 200_000;

const drawFor = (row: number, salt: number): number => avalanche((row + salt) | 0) >>> 2;

/** The first row from `from` on whose draw is under `bar`, or else `to`. */
function nextDrawn(from: number, to: number, salt: number, bar: number): number {
  let row = from;
  while (row < to && drawFor(row, salt) >= bar) row++;
  return row;
}

/** A uniform sample of one partition's keys: those whose position has the smallest hashes. Memory plays no part. */
export class KeySample {
  readonly #workspace: Workspace;
  readonly #salt: number;
  readonly #wholeSample: number;
  readonly #fairShare: number;
  #rows = 0;
  #bar = 1 << 30;
  #kept: { readonly key: unknown; readonly draw: number }[] = [];

  constructor(workspace: Workspace, partition: number, sources: number, ranges: number) {
    this.#workspace = workspace;
    this.#salt = avalanche(partition + 1);
    this.#wholeSample = Math.min(Math.max(ranges * KEYS_PER_RANGE, LEAST_SAMPLE), MAX_SAMPLE);
    this.#fairShare = Math.min(this.#wholeSample, Math.ceil((3 * this.#wholeSample) / sources));
  }

  offer(key: unknown): void {
    const draw = drawFor(this.#rows++, this.#salt);
    if (draw >= this.#bar) return;
    // This is more than `weightedKeys` can want of the rows so far, however many follow.
    const wanted = this.#sizeFor(4);
    if (this.#kept.push({ key: this.#workspace.copy(key), draw }) < 2 * wanted) return;
    this.#keepSmallest(wanted);
    this.#bar = this.#kept[wanted - 1].draw;
  }

  #sizeFor(keysPerRoot: number): number {
    return Math.max(this.#fairShare, Math.min(this.#wholeSample, Math.ceil(keysPerRoot * Math.sqrt(this.#rows))));
  }

  offerAll({ rows: keys, from, to }: Batch): void {
    const first = this.#rows;
    const [salt, end] = [this.#salt, first + to - from];
    for (let row = nextDrawn(first, end, salt, this.#bar); row < end; row = nextDrawn(row + 1, end, salt, this.#bar)) {
      this.#rows = row;
      this.offer(keys.at(from + row - first));
    }
    this.#rows = end;
  }

  #keepSmallest(count: number): void {
    if (this.#kept.length > count) this.#kept = this.#kept.sort((a, b) => a.draw - b.draw).slice(0, count);
  }

  /**
   * Sampled keys, each with the number of rows that it stands for. A long partition may be most of the data, so it
   * gives more.
   */
  weightedKeys(): [unknown, number][] {
    this.#keepSmallest(this.#sizeFor(2));
    return this.#kept.map(({ key }) => [key, this.#rows / this.#kept.length]);
  }
}

function* weightedKeysIn(workspace: Workspace, samples: readonly Block[]): Generator<[unknown, number]> {
  for (const { rows, from, to } of batchesIn(workspace, samples)) yield* rows.slice(from, to) as [unknown, number][];
}

/** Many map tasks give more keys than one task should hold. A key that is kept then stands for those just before it. */
function* thinned(workspace: Workspace, samples: readonly Block[]): Generator<[unknown, number]> {
  if (rowsIn(samples) <= MAX_SAMPLE) return yield* weightedKeysIn(workspace, samples);
  let [total, passed] = [0, 0];
  for (const [, weight] of weightedKeysIn(workspace, samples)) total += weight;
  for (const [key, weight] of weightedKeysIn(workspace, samples)) {
    passed += weight;
    if (passed < total / MAX_SAMPLE) continue;
    yield [workspace.copy(key), passed];
    passed = 0;
  }
}

/** Up to `ranges - 1` distinct keys that cut the sampled weight evenly, in the order of the sort. */
export function chooseBounds(
  workspace: Workspace,
  samples: readonly Block[],
  ranges: number,
  sorting: Sorting,
): unknown[] {
  const buffer = new RowBuffer(workspace.classRegistry, sorting.natural);
  const keys: unknown[] = [];
  const weights: number[] = [];
  for (const [key, weight] of thinned(workspace, samples)) {
    buffer.column.add(key);
    keys.push(key);
    weights.push(weight);
  }
  const bounds: unknown[] = [];
  const order = sortedOrder(buffer, sorting);
  let left = weights.reduce((sum, weight) => sum + weight, 0);
  let inRange = 0;
  for (let i = 0; i < order.length && bounds.length < ranges - 1; i++) {
    const key = keys[order[i]];
    inRange += weights[order[i]];
    // Each range takes its share of what is left, so the ranges after a hot key are not starved to make up for it.
    if (inRange * (ranges - bounds.length) < left) continue;
    if (i + 1 < order.length && sorting.order(key, keys[order[i + 1]]) === 0) continue;
    bounds.push(key);
    left -= inRange;
    inRange = 0;
  }
  return bounds;
}

/** The same rows as `blocks`, as stretches that each lie in one range. Blocks far from any bound are not read. */
export function cutRuns(
  workspace: Workspace,
  blocks: readonly Block[],
  bounds: readonly unknown[],
  order: Compare<unknown>,
): Block[] {
  const cut: Block[] = [];
  const keysOf = (block: Block): Column => (workspace.read(block) as PairColumn).keys;
  const cutBlock = (block: Block, keys: Column): void => {
    for (let from = block.from, to = from; from < block.to; from = to) {
      const range = rangeIndex(bounds, keys.at(from), order);
      to = range === bounds.length ? block.to : from + 1;
      for (let high = block.to; to < high; ) {
        const middle = (to + high) >>> 1;
        if (order(bounds[range], keys.at(middle)) < 0) high = middle;
        else to = middle + 1;
      }
      cut.push(blockAt(block, range, block.group, from, to));
    }
  };
  /** `low` and `high` are the ranges of the rows just before and after `run`. */
  const cutBetween = (run: readonly Block[], low: number, high: number): void => {
    if (low === high || run.length === 0) {
      for (const block of run) cut.push(blockAt(block, low, block.group, block.from, block.to));
      return;
    }
    const middle = run.length >>> 1;
    const block = run[middle];
    const keys = keysOf(block);
    cutBetween(run.slice(0, middle), low, rangeIndex(bounds, keys.at(block.from), order));
    cutBlock(block, keys);
    cutBetween(run.slice(middle + 1), cut[cut.length - 1].partition, high);
  };
  for (const run of byGroup(blocks).values()) cutBetween(run, 0, bounds.length);
  return cut;
}
