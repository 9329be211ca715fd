import { type Baggage, mergeBaggage } from './row-classes.js';

/** Stored blocks, which are freed when their owner and every task that reads them have let go. */
export class Holding {
  readonly baggage: Baggage;
  /** The spill files that the blocks lie in. */
  readonly files: ReadonlySet<number>;
  readonly #free: () => void;
  #holders = 1;

  constructor(baggage: Baggage, files: Iterable<number>, free: () => void) {
    this.baggage = baggage;
    this.files = new Set(files);
    this.#free = free;
  }

  /** One holding for many, so that a task that reads from thousands of map tasks takes one hold. */
  static of(members: readonly Holding[]): Holding {
    for (const member of members) member.retain();
    const baggage = mergeBaggage(members.map((member) => member.baggage));
    return new Holding(
      baggage,
      members.flatMap(({ files }) => [...files]),
      () => {
        for (const member of members) member.release();
      },
    );
  }

  retain(): void {
    this.#holders++;
  }

  release(): void {
    if (--this.#holders === 0) this.#free();
  }
}
