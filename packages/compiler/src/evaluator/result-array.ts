// The array that a `flatMap` function fills and returns need not exist: each item can go on as it is pushed.
import type { Node, NodeOf, Variable } from '../syntax/tree.js';
import { type Emitter, Unsupported } from '../values/emitter.js';
import { entriesOf } from '../values/materialize.js';
import { refuseIfChangedLater } from '../values/slot.js';
import { int32, isComposite, type Value } from '../values/value.js';
import { flattened } from './control-flow.js';
import type { Visit } from './lists.js';

export class ResultArray {
  /** Any use of it but `push` and `return` cannot be compiled. */
  readonly variable: Variable;
  readonly #out: Emitter;
  readonly #visit: Visit;
  readonly #length: string;
  readonly #firstChangeable: number;

  private constructor(out: Emitter, variable: Variable, visit: Visit) {
    this.variable = variable;
    this.#out = out;
    this.#visit = visit;
    this.#length = out.bind('0');
    this.#firstChangeable = out.firstChangeable;
  }

  /** For a function that ends by returning a variable that it declared as `[]`. */
  static of(out: Emitter, fn: NodeOf<'function'>, visit: Visit): ResultArray | undefined {
    const statements = flattened(fn.body);
    const last = statements.at(-1);
    const variable = last?.type === 'return' && last.value.type === 'local' ? last.value.variable : undefined;
    const startsEmpty = (node: Node): boolean =>
      node.type === 'declare' &&
      node.variable === variable &&
      node.value.type === 'array' &&
      node.value.items.length === 0;
    return variable && !variable.isAssigned && statements.some(startsEmpty)
      ? new ResultArray(out, variable, visit)
      : undefined;
  }

  is(node: Node): boolean {
    return node.type === 'local' && node.variable === this.variable;
  }

  /** Gives the new length. `key` names the place of the call. */
  push(items: readonly Value[], key: string): Value {
    const out = this.#out;
    // The callbacks of a chain of methods run in another order than they were written in.
    if (out.firstChangeable !== this.#firstChangeable) throw new Unsupported();
    for (const [i, item] of items.entries()) {
      refuseIfChangedLater(out, item);
      freeze(item);
      out.under(`${key}[${i}]`, () => this.#visit(item, int32(out.bind(`${this.#length}++`))));
    }
    return int32(out.bind(`${this.#length} | 0`));
  }

  /** For where the function returns something else, since what has gone on cannot be taken back. */
  guardUnused(): void {
    this.#out.guard(`${this.#length} === 0`);
  }
}

/** The next step would have seen a later change to the item. */
function freeze(value: Value): void {
  if (value.kind === 'nullable' && value.value) freeze(value.value);
  if (!isComposite(value)) return;
  value.owner = undefined;
  for (const [, field] of entriesOf(value)) freeze(field);
}
