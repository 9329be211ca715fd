// The messages on the standard streams. Each is a count of fields, then each field's length and bytes. The first field
// is the verb; numbers are text, and lists are joined by commas.
//
//   driver to bridge   start script settings (name value)…   modules (kind path content)…   closure id bytes   forget id
//                      task inputs order block…   run batch destination partitions closures title   cancel batch
//                      release batch
//   bridge to driver   properties (name value)…   connecting   connected   ready   fatal why   ended batch [why]
//                      started|failed batch index attemptId attempt why   piece|report batch index attemptId bytes
//   executor to host   settings bytes   task order attemptId attempt   closure bytes   block bytes   go
//   host to executor   ready   need closures   block partition bytes   result bytes   done   fail failure   retry why
//   host to driver     block bytes   report bytes
//
// The last two are cut up into the bytes of `result`, and arrive as those of `piece`. A `report` of the bridge holds the
// last piece, and says that Spark has accepted the attempt.

export type Field = string | number | Uint8Array;

export interface Message {
  readonly verb: string;
  readonly fields: readonly Buffer[];
}

/** Smaller fields are joined, which saves a write each. */
const MOST_JOINED_BYTES = 1 << 16;

function word(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeInt32BE(value);
  return bytes;
}

/** The pieces to write, in order. */
export function encodeMessage(verb: string, fields: readonly Field[]): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  let small: Uint8Array[] = [word(1 + fields.length)];
  for (const field of [verb, ...fields]) {
    const bytes = field instanceof Uint8Array ? field : Buffer.from(String(field));
    small.push(word(bytes.length));
    if (bytes.length <= MOST_JOINED_BYTES) small.push(bytes);
    else {
      pieces.push(Buffer.concat(small), bytes);
      small = [];
    }
  }
  return [...pieces, Buffer.concat(small)];
}

/** Takes a stream's chunks, however they are cut, and hands on each message as soon as it is whole. */
export class MessageReader {
  readonly #parser: Generator<number, never, Buffer>;
  #piece: Buffer;
  #filled = 0;

  constructor(onMessage: (message: Message) => void) {
    this.#parser = parse(onMessage);
    this.#piece = Buffer.allocUnsafe(this.#parser.next().value);
  }

  push(chunk: Buffer): void {
    for (let at = 0; at < chunk.length || this.#piece.length === 0; ) {
      const copied = chunk.copy(this.#piece, this.#filled, at);
      at += copied;
      this.#filled += copied;
      if (this.#filled < this.#piece.length) return;
      this.#filled = 0;
      this.#piece = Buffer.allocUnsafe(this.#parser.next(this.#piece).value);
    }
  }
}

/** Yields how many bytes it needs next. */
function* parse(onMessage: (message: Message) => void): Generator<number, never, Buffer> {
  for (;;) {
    const fields: Buffer[] = [];
    for (let left = (yield 4).readInt32BE(); left > 0; left--) fields.push(yield (yield 4).readInt32BE());
    onMessage({ verb: String(fields.shift()), fields });
  }
}
