// The column of last resort: each value on its own, through the exact codec over msgpackr.
import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { decodeValue, encodeValue } from '#closures/values/codec.js';
import { Column } from '../batches/column.js';
import { type ByteWriter, grown } from './bytes.js';
import { type ColumnSource, Encoding, type Lane, type LaneContext } from './lane.js';
import { SLACK_BYTES, Spans } from './spans.js';

export class PackedLane implements Lane {
  readonly #spans = new Spans();
  readonly #context: LaneContext;
  #bytes = new Uint8Array(64);

  constructor(context: LaneContext) {
    this.#context = context;
  }

  get length(): number {
    return this.#spans.length;
  }

  tryAdd(value: unknown): boolean {
    const packed = encodeValue(value, this.#context.classRegistry);
    const end = this.#spans.end + packed.length;
    if (end + SLACK_BYTES > this.#bytes.length)
      this.#bytes = grown(this.#bytes, Math.max(end + SLACK_BYTES, this.#bytes.length * 2));
    this.#bytes.set(packed, this.#spans.end);
    this.#spans.add(end);
    this.#context.bytes += packed.length;
    return true;
  }

  truncate(length: number): void {
    this.#spans.length = length;
  }

  write(out: ByteWriter, rows: Int32Array): void {
    out.word(Encoding.packed);
    this.#spans.writeItems(out, rows, this.#spans.write(out, rows), this.#bytes, 1);
  }
}

class PackedColumn extends Column {
  readonly #offsets: Int32Array;
  readonly #bytes: Uint8Array;
  readonly #classRegistry: ClassRegistry;

  constructor(offsets: Int32Array, bytes: Uint8Array, classRegistry: ClassRegistry) {
    super();
    this.#offsets = offsets;
    this.#bytes = bytes;
    this.#classRegistry = classRegistry;
  }

  at(row: number): unknown {
    return decodeValue(this.#bytes.subarray(this.#offsets[row], this.#offsets[row + 1]), this.#classRegistry);
  }
}

export function readPacked({ input, classRegistry }: ColumnSource, rows: number): Column {
  const offsets = input.words(rows + 1);
  return new PackedColumn(offsets, input.bytes(offsets[rows]), classRegistry);
}
