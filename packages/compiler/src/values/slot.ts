import { type Emitter, Unsupported } from './emitter.js';
import { assign, type CopyObserver, formOf, join, relocate, signatureOf } from './forms.js';
import { entriesOf } from './materialize.js';
import { type Cell, isComposite, type Value } from './value.js';

const INITIAL: Record<Cell, string> = { int32: '0', float64: '0', boolean: 'false', state: '0', any: 'undefined' };

/** Storage that is set in more than one place: a variable, a field, or the result of a choice. */
export class Slot {
  /** Where its content lies, once it has been set. */
  storage: Value | undefined;
  readonly #out: Emitter;
  readonly #key: string;
  readonly #depth: number;
  readonly #serial: number;
  readonly #allocate: (cell: Cell) => string;
  #last: { readonly value: Value; readonly block: number; readonly depth: number } | undefined;

  constructor(out: Emitter, key: string, allocate = (cell: Cell): string => out.variable(INITIAL[cell])) {
    this.#out = out;
    this.#key = key;
    this.#depth = out.depth;
    this.#serial = out.serial();
    this.#allocate = allocate;
  }

  /** As an assignment in the user's code does. */
  change(value: Value): void {
    if (this.#serial < this.#out.firstChangeable) throw new Unsupported();
    this.set(value);
  }

  set(value: Value, observer?: CopyObserver): void {
    const out = this.#out;
    refuseIfChangedLater(out, value);
    const known = out.hints.forms.get(this.#key);
    const own = formOf(value);
    // Joining a form with itself unwraps what is nullable twice over.
    const form = join(known ?? own, own);
    if (this.storage === undefined || signatureOf(form) !== signatureOf(known)) {
      out.isStale ||= this.storage !== undefined;
      out.hints.forms.set(this.#key, form);
      this.storage = relocate(form, this.#allocate, this.#depth);
    }
    assign(out, this.storage, value, observer);
    this.#last = { value, block: out.block, depth: out.depth };
  }

  /** A copy of the content, which later assignments leave alone. */
  get(): Value {
    const last = this.#last;
    // Within the block that set it, and in no further loop, nothing else can have set it since.
    if (last?.value.kind === 'constant' && last.depth === this.#out.depth && this.#out.isWithin(last.block))
      return last.value;
    return relocate(this.storage as Value, (_, code) => this.#out.bind(code), Infinity);
  }
}

/** In a loop, a change that is written before the copy also runs after it, and the copy would miss it. */
export function refuseIfChangedLater(out: Emitter, value: Value): void {
  if (value.kind === 'nullable' && value.value) refuseIfChangedLater(out, value.value);
  if (!isComposite(value)) return;
  if (value.identity.depth < out.depth && out.hints.mutable.has(value.identity.keys[0])) throw new Unsupported();
  for (const [, field] of entriesOf(value)) refuseIfChangedLater(out, field);
}

/** The result of a choice or a call. If it is always one object that was there before, it is that object and no copy. */
export class ResultSlot {
  readonly #out: Emitter;
  readonly #key: string;
  readonly #slot: Slot;
  readonly #serial: number;
  #same: Value | undefined;

  constructor(out: Emitter, key: string) {
    this.#out = out;
    this.#key = key;
    this.#slot = new Slot(out, key);
    this.#serial = out.serial();
  }

  set(value: Value): void {
    const { forms } = this.#out.hints;
    const isOlder = isComposite(value) && value.owner !== undefined && value.owner.serial < this.#serial;
    if (isOlder && !forms.has(this.#key) && (this.#same ??= value) === value) return;
    this.#out.isStale ||= this.#same !== undefined;
    this.#slot.set(value);
  }

  get(): Value {
    return this.#same ?? this.#slot.get();
  }
}
