// A file on a server that has ranges, as a source of bytes.
import { hashOf } from '#base/lazy.js';
import type { FileState } from '#core/plan/ops.js';
import type { ByteRange, ReadOrder } from '#formats/io/bytes.js';
import type { Source } from '../common/store.js';
import type { Address } from '../transfer/protocol.js';
import { Transfer } from './channel.js';
import { errorOf } from './failures.js';
import { ReadAhead, type Segment } from './read-ahead.js';

/** A read that nobody has announced fetches this much, and each that follows on from it so many times more. */
const FIRST_GUESS_BYTES = 256 << 10;
const GUESS_GROWTH = 8;
/** A format may skip this much, and still be reading through the file. */
const MAX_SKIPPED_BYTES = 4 << 20;
const MAX_GUESSES = 3;

interface Guess {
  readonly range: ByteRange;
  readonly ahead: ReadAhead;
}

export class RemoteSource implements Source {
  readonly path: string;
  readonly size: number;
  readonly version: string;
  readonly #fetch: (from: number, to: number) => Transfer<Uint8Array>;
  /** Both have the latest first. */
  readonly #expected: ReadAhead[] = [];
  #guesses: Guess[] = [];
  #failure: Error | undefined;

  constructor(path: string, address: Address, state: FileState) {
    this.path = path;
    this.size = state.size;
    // Files that differ in their query or their server have the same path.
    const origin = 'url' in address ? hashOf(address.url) : address.s3.id;
    this.version = `${state.tag} ${state.size} ${state.modified} ${origin} ${path}`;
    this.#fetch = (from, to) => new Transfer({ kind: 'read', address, state, from, to });
  }

  expect(order: ReadOrder): void {
    this.#expected.unshift(this.#readAhead(order));
  }

  readInto(target: Uint8Array, offset: number): number {
    const length = Math.max(0, Math.min(target.length, this.size - offset));
    for (let done = 0; done < length; ) {
      const at = offset + done;
      const { from, to, transfer } = this.#segmentAt(at, length - done);
      const result = (transfer as Transfer<Uint8Array>).wait();
      if (result.failure)
        throw (this.#failure ??= errorOf(result.failure, { subject: 'A task', verb: 'read', path: this.path }));
      const count = Math.min(length - done, to - at);
      target.set(result.value.subarray(at - from, at - from + count), done);
      done += count;
    }
    return length;
  }

  /** Each answer has been checked. A format may have taken a failure for damage that it can pass over. */
  change(): 'none' {
    if (this.#failure) throw this.#failure;
    return 'none';
  }

  close(): void {
    for (const ahead of this.#expected.splice(0)) ahead.close();
    for (const { ahead } of this.#guesses.splice(0)) ahead.close();
  }

  #readAhead(order: ReadOrder): ReadAhead {
    const clipped = ([from, to]: ByteRange): ByteRange => [Math.max(0, from), Math.min(to, this.size)];
    const groups = order.map((ranges) => ranges.map(clipped).filter(([from, to]) => from < to));
    return new ReadAhead(groups, this.#fetch);
  }

  #segmentAt(offset: number, length: number): Segment {
    for (const ahead of [...this.#expected, ...this.#guesses.map((guess) => guess.ahead)]) {
      const segment = ahead.segmentAt(offset);
      if (segment) return segment;
    }
    const before = this.#guesses.find(({ range: [, to] }) => to <= offset && offset < to + MAX_SKIPPED_BYTES);
    const guessed = before ? (before.range[1] - before.range[0]) * GUESS_GROWTH : FIRST_GUESS_BYTES;
    const range: ByteRange = [offset, offset + Math.max(length, guessed)];
    const ahead = this.#readAhead([[range]]);
    this.#guesses.unshift({ range, ahead });
    for (const oldest of this.#guesses.splice(MAX_GUESSES)) oldest.ahead.close();
    return ahead.segmentAt(offset) as Segment;
  }
}
