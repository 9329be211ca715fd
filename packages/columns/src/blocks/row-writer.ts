import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import type { Batch } from '../batches/column.js';
import { encodeAll, RowBuffer } from '../encodings/buffers.js';
import type { BlockSink } from './block.js';
import { type Block, blockAt, UNGROUPED } from './block.js';
import { tryAddInStretches } from './stretches.js';

const BLOCK_ROWS = 1 << 15;
/** V8 maps fresh memory for each string over 128 KB, which costs more than decoding it. */
const BLOCK_BYTES = 120 << 10;

/** Writes rows into blocks, in order. `add` and `addPair` return true once `limit` rows are in. */
export class RowWriter {
  readonly kind = 'rows';
  rows = 0;
  readonly #buffer: RowBuffer;
  readonly #sink: BlockSink;
  readonly #limit: number;
  readonly #blocks: Block[] = [];

  constructor(classRegistry: ClassRegistry, sink: BlockSink, limit = Infinity) {
    this.#buffer = new RowBuffer(classRegistry, false, sink.isFile);
    this.#sink = sink;
    this.#limit = limit;
  }

  add(row: unknown): boolean {
    this.#buffer.column.add(row);
    return this.#added(1);
  }

  addPair(key: unknown, value: unknown): boolean {
    this.#buffer.column.addOwnPair([key, value]);
    return this.#added(1);
  }

  tryAddBatch(batch: Batch): boolean {
    // Only `add` can say that the limit is reached.
    if (this.rows + batch.to - batch.from >= this.#limit) return false;
    const buffer = this.#buffer;
    return tryAddInStretches(batch, {
      freeRows: () => BLOCK_ROWS - buffer.length,
      freeBytes: () => BLOCK_BYTES - buffer.bytes,
      bytesOf: (rows) => buffer.bytesOf(batch.rows, rows),
      add: (rows) => {
        buffer.addRows(batch.rows, rows);
        this.#added(rows.length);
      },
    });
  }

  #added(count: number): boolean {
    if (this.#buffer.length === BLOCK_ROWS || this.#buffer.bytes >= BLOCK_BYTES) this.#flush();
    this.rows += count;
    return this.rows >= this.#limit;
  }

  #flush(): void {
    const { length } = this.#buffer;
    if (length === 0) return;
    const location = this.#sink.put(encodeAll(this.#buffer), length);
    this.#blocks.push(blockAt(location, 0, UNGROUPED, 0, length));
    this.#buffer.clear();
  }

  finish(): Block[] {
    this.#flush();
    return this.#blocks;
  }
}
