import { mergeRowClasses, type RowClasses } from './row-classes.js';

/** Stored blocks, which are freed when their owner and every task that reads them have let go. */
export class BlockLease {
  readonly rowClasses: RowClasses;
  /** The spill files that the blocks lie in. */
  readonly files: ReadonlySet<number>;
  readonly #free: () => void;
  #holders = 1;

  constructor(rowClasses: RowClasses, files: Iterable<number>, free: () => void) {
    this.rowClasses = rowClasses;
    this.files = new Set(files);
    this.#free = free;
  }

  /** One lease for many, so that a task that reads from thousands of map tasks retains only one. */
  static of(members: readonly BlockLease[]): BlockLease {
    for (const member of members) member.retain();
    const rowClasses = mergeRowClasses(members.map((member) => member.rowClasses));
    return new BlockLease(
      rowClasses,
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
