// The reduce side of a sort: a stable merge of sorted runs, holding one block of each.
import { type Block, blockAt, byGroup } from '../blocks/block.js';
import type { BlockSink } from '../blocks/store.js';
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

/** A number that sorts as the start of a string does. It stops at the first wide code unit, as a tie to be compared. */
function prefixOf({ text, offsets }: StringColumn, row: number): number {
  const end = offsets[row + 1];
  let prefix = 0;
  let wide = false;
  for (let at = offsets[row], last = at + PREFIX_UNITS; at < last; at++) {
    const unit: number = at < end && !wide ? text.charCodeAt(at) : 0;
    wide ||= unit > 0xff;
    prefix = prefix * 257 + Math.min(unit, 256);
  }
  return prefix;
}

/** A place in one run. */
class Cursor {
  keys!: Column;
  values!: Column;
  row = 0;
  end = 0;
  /** The column that holds the leading field of the keys. */
  lead!: Column;
  /** What kind of keys the block has, or '' if they have no prefix. Prefixes of one kind may be compared. */
  family = '';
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
    if (done) return;
    const { keys, values } = this.#workspace.read(block) as PairColumn;
    this.keys = keys;
    this.values = values;
    this.row = block.from;
    this.end = block.to;
    this.slot = -1;
    this.lead = keys instanceof PairColumn ? keys.keys : keys;
    const isNumber = this.lead instanceof Int32Column || this.lead instanceof Float64Column;
    const type = isNumber ? 'number' : this.lead instanceof StringColumn ? 'string' : '';
    this.family = type && `${type}${keys === this.lead ? '' : ' first'}`;
  }

  prefix(): number {
    const { lead } = this;
    return lead instanceof StringColumn ? prefixOf(lead, this.row) : (lead.at(this.row) as number);
  }
}

/** A tournament between runs: each inner node remembers who lost there, so a new row plays one path to the top. */
class Merger {
  readonly #cursors: Cursor[];
  readonly #sorting: Sorting;
  readonly #losers: Int32Array;
  /** Each run's current prefix, negated for a descending sort. NaN settles nothing, so the keys are compared. */
  readonly #prefixes: Float64Array;
  /** Each run's current key, once a comparison has needed it. */
  readonly #keys: unknown[];
  readonly #hasKey: Uint8Array;
  #family: string | undefined;
  #winner: number;

  constructor(workspace: Workspace, runs: readonly (readonly Block[])[], sorting: Sorting) {
    this.#cursors = runs.map((run) => new Cursor(workspace, run));
    this.#sorting = sorting;
    this.#losers = new Int32Array(runs.length);
    this.#prefixes = new Float64Array(runs.length);
    this.#keys = runs.map(() => undefined);
    this.#hasKey = new Uint8Array(runs.length);
    this.#family = sorting.natural ? undefined : 'none';
    for (let run = 0; run < runs.length; run++) {
      this.#nextBlock(run);
      this.#look(run);
    }
    this.#winner = this.#play(1);
  }

  #nextBlock(run: number): void {
    const cursor = this.#cursors[run];
    cursor.nextBlock();
    if (cursor.family !== '') this.#family ??= cursor.family;
    // From here on, an empty family means that this merge cannot use the block's prefixes.
    if (cursor.family !== this.#family) cursor.family = '';
  }

  #look(run: number): void {
    const cursor = this.#cursors[run];
    this.#hasKey[run] = 0;
    if (cursor.done) this.#prefixes[run] = Infinity;
    else if (cursor.family === '') this.#prefixes[run] = Number.NaN;
    else this.#prefixes[run] = this.#sorting.ascending ? cursor.prefix() : -cursor.prefix();
  }

  #play(node: number): number {
    const runs = this.#cursors.length;
    if (node >= runs) return node - runs;
    const [a, b] = [this.#play(2 * node), this.#play(2 * node + 1)];
    const aWins = this.#precedes(a, b);
    this.#losers[node] = aWins ? b : a;
    return aWins ? a : b;
  }

  #keyOf(run: number): unknown {
    if (this.#hasKey[run] === 0) {
      this.#keys[run] = this.#cursors[run].keys.at(this.#cursors[run].row);
      this.#hasKey[run] = 1;
    }
    return this.#keys[run];
  }

  /** The earlier run wins a tie, which keeps the merge stable. */
  #precedes(a: number, b: number): boolean {
    if (this.#cursors[a].done || this.#cursors[b].done) return this.#cursors[b].done;
    const order = this.#sorting.order(this.#keyOf(a), this.#keyOf(b));
    return order < 0 || (order === 0 && a < b);
  }

  #replay(run: number): void {
    const losers = this.#losers;
    const prefixes = this.#prefixes;
    let winner = run;
    for (let node = (run + losers.length) >>> 1; node > 0; node >>>= 1) {
      const other = losers[node];
      if (
        prefixes[other] < prefixes[winner] ||
        (!(prefixes[other] > prefixes[winner]) && this.#precedes(other, winner))
      ) {
        losers[node] = winner;
        winner = other;
      }
    }
    this.#winner = winner;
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
    let count = 0;
    // A batch keeps its blocks open, so it also ends once it has a few more than there are runs.
    while (count < columnOf.length && keys.length < cursors.length + 8 && !cursors[this.#winner].done) {
      const run = this.#winner;
      const cursor = cursors[run];
      if (cursor.slot < 0) {
        cursor.slot = keys.push(cursor.keys) - 1;
        values.push(cursor.values);
      }
      columnOf[count] = cursor.slot;
      rowOf[count++] = cursor.row++;
      if (cursor.row === cursor.end) this.#nextBlock(run);
      this.#look(run);
      this.#replay(run);
    }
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
