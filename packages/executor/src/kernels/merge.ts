// The reduce side of a sort: a stable merge of sorted runs, holding one block of each.
import { type Block, blockAt, byGroup } from '../blocks/block.js';
import type { BlockSink } from '../blocks/store.js';
import { TupleColumn } from '../columns/arrays.js';
import { encodeBlock, PairBuffer } from '../columns/buffers.js';
import { counting } from '../columns/bytes.js';
import { type Batch, type Column, PairColumn } from '../columns/column.js';
import { InterleavedColumn } from '../columns/decode.js';
import { Float64Column, Int32Column } from '../columns/scalars.js';
import { StringColumn } from '../columns/strings.js';
import { runBlockBytes, type Sorting } from './runs.js';
import { batchesIn, type Workspace } from './workspace.js';

const MERGED_BATCH_ROWS = 1024;
const PREFIX_UNITS = 6;

/** Numbers that sort as the starts of strings do. Each stops at the first wide code unit, as a tie to be compared. */
function fillPrefixes(
  { text, offsets }: StringColumn,
  prefixes: Float64Array,
  from: number,
  to: number,
  sign: number,
): void {
  for (let row = from; row < to; row++) {
    let end = offsets[row + 1];
    let prefix = 0;
    for (let at = offsets[row], last = at + PREFIX_UNITS; at < last; at++) {
      const unit = at < end ? text.charCodeAt(at) : 0;
      if (unit > 0xff) end = 0;
      prefix = prefix * 257 + (unit > 0xff ? 256 : unit);
    }
    prefixes[row] = sign * prefix;
  }
}

const NO_PREFIXES = new Float64Array(0);

/** The first field of tuples, or else the keys themselves. */
function leadOf(keys: Column): Column {
  return keys instanceof PairColumn ? keys.keys : keys instanceof TupleColumn ? keys.fields[0] : keys;
}

/** A place in one run. */
class Cursor {
  keys!: Column;
  values!: Column;
  row = 0;
  end = 0;
  /** By row, a number that sorts as the key does, as far as it goes. NaN settles nothing, so the keys are compared. */
  prefixes = NO_PREFIXES;
  /** The row whose key a comparison last needed, and that key. */
  keyRow = -1;
  key: unknown;
  /** Where this block's columns are in the batch being made, or -1. */
  slot = -1;
  done = false;
  readonly #blocks: Iterator<Block>;
  readonly #workspace: Workspace;

  constructor(workspace: Workspace, run: readonly Block[]) {
    this.#workspace = workspace;
    this.#blocks = run.values();
  }

  nextBlock(): void {
    const { value: block, done } = this.#blocks.next();
    this.done = done === true;
    this.slot = -1;
    if (done) return;
    const { keys, values } = this.#workspace.read(block) as PairColumn;
    this.keys = keys;
    this.values = values;
    this.row = block.from;
    this.end = block.to;
    this.keyRow = -1;
    if (this.prefixes.length < block.to) this.prefixes = new Float64Array(block.to);
  }

  currentKey(): unknown {
    if (this.keyRow !== this.row) this.key = this.keys.at(this.row);
    this.keyRow = this.row;
    return this.key;
  }
}

/** A tournament between runs: each inner node remembers who lost there, so a new row plays one path to the top. */
class Merger {
  readonly #cursors: Cursor[];
  readonly #sorting: Sorting;
  readonly #losers: Int32Array;
  /** Each run's current prefix. */
  readonly #heads: Float64Array;
  /** The kind of keys whose prefixes this merge compares: that of the first block that has any. */
  #family: string | undefined;
  #winner: number;

  constructor(workspace: Workspace, runs: readonly (readonly Block[])[], sorting: Sorting) {
    this.#cursors = runs.map((run) => new Cursor(workspace, run));
    this.#sorting = sorting;
    this.#losers = new Int32Array(runs.length);
    this.#family = sorting.natural ? undefined : 'none';
    this.#heads = Float64Array.from(this.#cursors, (cursor) => this.#nextBlock(cursor));
    this.#winner = this.#play(1);
  }

  /** Gives the first prefix. */
  #nextBlock(cursor: Cursor): number {
    cursor.nextBlock();
    if (cursor.done) return Infinity;
    const { keys, prefixes, row: from, end: to } = cursor;
    const lead = leadOf(keys);
    const sign = this.#sorting.ascending ? 1 : -1;
    const isOfFamily = (type: string): boolean => {
      const family = keys === lead ? type : `tuple of ${type}`;
      return (this.#family ??= family) === family;
    };
    if ((lead instanceof Int32Column || lead instanceof Float64Column) && isOfFamily('number')) {
      prefixes.set(lead.values.subarray(from, to), from);
      if (sign < 0) for (let row = from; row < to; row++) prefixes[row] = -prefixes[row];
    } else if (lead instanceof StringColumn && isOfFamily('string')) fillPrefixes(lead, prefixes, from, to, sign);
    else prefixes.fill(Number.NaN, from, to);
    return prefixes[from];
  }

  #play(node: number): number {
    const runs = this.#cursors.length;
    if (node >= runs) return node - runs;
    const [a, b] = [this.#play(2 * node), this.#play(2 * node + 1)];
    const aWins = this.#precedes(a, b);
    this.#losers[node] = aWins ? b : a;
    return aWins ? a : b;
  }

  /** The earlier run wins a tie, which keeps the merge stable. */
  #precedes(a: number, b: number): boolean {
    if (this.#cursors[a].done || this.#cursors[b].done) return this.#cursors[b].done;
    const order = this.#sorting.order(this.#cursors[a].currentKey(), this.#cursors[b].currentKey());
    return order < 0 || (order === 0 && a < b);
  }

  /** Notes where the next rows lie. They are decoded only as the batch is read. */
  *batches(): Generator<Batch> {
    const [columnOf, rowOf] = [new Int32Array(MERGED_BATCH_ROWS), new Int32Array(MERGED_BATCH_ROWS)];
    while (!this.#cursors[this.#winner].done) {
      const keys: Column[] = [];
      const values: Column[] = [];
      const to = this.#fill(keys, values, columnOf, rowOf);
      const rows = new PairColumn(
        new InterleavedColumn(keys, columnOf, rowOf),
        new InterleavedColumn(values, columnOf, rowOf),
      );
      yield { rows, from: 0, to };
    }
  }

  #fill(keys: Column[], values: Column[], columnOf: Int32Array, rowOf: Int32Array): number {
    const cursors = this.#cursors;
    for (const cursor of cursors) cursor.slot = -1;
    const losers = this.#losers;
    const heads = this.#heads;
    // A batch keeps its blocks open, so it also ends once it has a few more than there are runs.
    const mostBlocks = cursors.length + 8;
    let winner = this.#winner;
    let count = 0;
    while (count < MERGED_BATCH_ROWS) {
      const cursor = cursors[winner];
      if (cursor.slot < 0) {
        if (cursor.done || keys.length === mostBlocks) break;
        cursor.slot = keys.push(cursor.keys) - 1;
        values.push(cursor.values);
      }
      columnOf[count] = cursor.slot;
      rowOf[count++] = cursor.row++;
      let head = cursor.row < cursor.end ? cursor.prefixes[cursor.row] : this.#nextBlock(cursor);
      heads[winner] = head;
      for (let node = (winner + cursors.length) >> 1; node > 0; node >>= 1) {
        const other = losers[node];
        const rival = heads[other];
        if (rival > head || !(rival < head || this.#precedes(other, winner))) continue;
        losers[node] = winner;
        winner = other;
        head = rival;
      }
    }
    this.#winner = winner;
    return count;
  }
}

/** The pairs of all runs in `blocks`, in order. If there are too many runs to hold at once, some are merged first. */
export function* mergeRuns(workspace: Workspace, blocks: readonly Block[], sorting: Sorting): Generator<Batch> {
  const blockBytes = runBlockBytes(workspace);
  const fanIn = Math.floor(workspace.workBytes / (2 * blockBytes));
  const store = workspace.scratch();
  const runs = [...byGroup(blocks).values()];
  // Only neighbours are merged, or ties would leave their source order.
  for (let at = 0; runs.length > fanIn; at = at + 2 < runs.length ? at + 1 : 0) {
    const merging = runs.slice(at, at + Math.min(fanIn, runs.length - fanIn + 1));
    runs.splice(at, merging.length, writeRun(workspace, store, new Merger(workspace, merging, sorting).batches()));
  }
  yield* runs.length > 1 ? new Merger(workspace, runs, sorting).batches() : batchesIn(workspace, runs[0] ?? []);
  store.release();
}

function writeRun(workspace: Workspace, sink: BlockSink, batches: Iterable<Batch>): Block[] {
  const buffer = new PairBuffer(workspace.realm);
  const blockBytes = runBlockBytes(workspace);
  const run: Block[] = [];
  const flush = (): void => {
    run.push(blockAt(sink.put(encodeBlock(buffer, counting(buffer.length)), buffer.length), 0, 0, 0, buffer.length));
    buffer.clear();
  };
  for (const { rows, from, to } of batches) {
    const { keys, values } = rows as PairColumn;
    for (let row = from; row < to; row++) {
      buffer.add(keys.at(row), values.at(row));
      if (buffer.bytes + 16 * buffer.length >= blockBytes) flush();
    }
  }
  if (buffer.length > 0) flush();
  return run;
}
