import { KindlingError } from '#base/errors.js';
import { areSame, contentsOf, isObject, isPlain } from '../format/contents.js';
import type { SerializedClosure } from '../format/serialized-closure.js';

/** One task's copies of the captured objects that its functions compare by identity. */
export class SharedConstants {
  /** By ID. */
  readonly #names = new Map<number | undefined, string>();
  readonly #copies = new Map<number, object>();
  /** What each object held when it was first read. */
  readonly #watched = new Map<number, Map<object, unknown[]>>();
  readonly #shared = new Set<number>();

  constructor(closures: readonly SerializedClosure[]) {
    for (const { identities } of closures)
      for (const { id, name } of identities?.compared ?? []) this.#names.set(id, name);
  }

  /** The task's copy of an object, which is `fresh` if no other function has one. */
  copyOf(id: number | undefined, fresh: object): object {
    if (id === undefined || !this.#names.has(id)) return fresh;
    const copy = this.#copies.get(id);
    if (copy === undefined) this.#copies.set(id, fresh);
    else this.#shared.add(id);
    return copy ?? fresh;
  }

  /** Call it when a function has been read to its end. */
  watch(): void {
    for (const [id, copy] of this.#copies) {
      if (this.#watched.has(id)) continue;
      const reached = new Map([[copy, contentsOf(copy)]]);
      for (const contents of reached.values())
        for (const item of contents)
          if (isObject(item) && isPlain(item) && !reached.has(item)) reached.set(item, contentsOf(item));
      this.#watched.set(id, reached);
    }
  }

  /**
   * The optimizer takes it that no function changes another's plain data, so a task in which one did must not count.
   * It knows nothing of instances, which may keep caches.
   */
  checkUnchanged(): void {
    for (const id of this.#shared) {
      for (const [value, contents] of this.#watched.get(id) ?? []) {
        if (!isPlain(value) || areSame(contents, contentsOf(value))) continue;
        throw new KindlingError(
          'CANNOT_CAPTURE',
          `A function changed the captured \`${this.#names.get(id)}\`, which several steps use as a constant. ` +
            'Change a copy of it, as in { ...value, count }, or compare a field such as its name.',
        );
      }
    }
  }
}
