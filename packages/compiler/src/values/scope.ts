import type { Variable } from '../syntax/tree.js';
import type { Slot } from './slot.js';
import type { Captured, Value } from './value.js';

/** The variables whose declarations have certainly run. One that is not found may be in its dead zone. */
export class Scope {
  /** The outermost function in whose source the code lies. */
  readonly owner: Captured;
  readonly #parent: Scope | undefined;
  readonly #variables = new Map<Variable, Value | Slot>();

  constructor(owner: Captured, parent?: Scope) {
    this.owner = owner;
    this.#parent = parent;
  }

  inner(): Scope {
    return new Scope(this.owner, this);
  }

  declare(variable: Variable, content: Value | Slot): void {
    this.#variables.set(variable, content);
  }

  find(variable: Variable): Value | Slot | undefined {
    return this.#variables.get(variable) ?? this.#parent?.find(variable);
  }
}
