import { badArgument, callable } from '#base/arguments.js';
import { KindlingError } from '#base/errors.js';
import type { HANDLE } from '#closures/format/serialized-closure.js';
import { type Packed, packFunction, packTogether, packValue } from '#closures/packing/pack.js';
import type { builtins } from '../builtins/index.js';

/** A broadcast or an accumulator, as the driver holds it. A task that captures one gets a proxy. */
export interface SharedVariable {
  readonly [HANDLE]: string;
  /** What a thread needs to make the proxy. Throws if the variable can no longer be used. */
  contents(): readonly Shipped[];
  /** Takes what a partition added. */
  absorb?(update: unknown): void;
}

/** A registered function or value. Cloning it to a thread drops the private field, so tasks carry only the ID. */
export class Shipped {
  readonly kind = 'shipped';
  readonly id: string;
  readonly #packed: Packed;

  constructor(packed: Packed) {
    this.id = packed.serialized.id;
    this.#packed = packed;
  }

  get packed(): Packed {
    return this.#packed;
  }

  get variables(): readonly SharedVariable[] {
    return this.#packed.handles as readonly SharedVariable[];
  }
}

export type BuiltinName = keyof typeof builtins;

/** How a plan names a function or a value: by its registered ID, or as one of Kindling's own with its arguments. */
export type Ref =
  | { readonly kind: 'shipped'; readonly id: string }
  | { readonly kind: 'builtin'; readonly name: BuiltinName; readonly args: readonly Ref[] }
  | { readonly kind: 'member'; readonly of: Ref; readonly index: number }
  | { readonly kind: 'literal'; readonly value: unknown };

type Literal = string | number | boolean | undefined;
type ArgumentsOf<Name extends BuiltinName> =
  Parameters<(typeof builtins)[Name]> extends [unknown, ...infer Rest] ? Rest : [];
type AsRefs<Args extends unknown[]> = {
  [I in keyof Args]: Ref | (unknown extends Args[I] ? Literal : Extract<Args[I], Literal>);
};

export function builtin<Name extends BuiltinName>(name: Name, ...args: AsRefs<ArgumentsOf<Name>>): Ref {
  const toRef = (arg: Ref | Literal): Ref => (typeof arg === 'object' ? arg : { kind: 'literal', value: arg });
  return { kind: 'builtin', name, args: (args as (Ref | Literal)[]).map(toRef) };
}

export function shipValue(operation: string, what: string, value: unknown): Shipped {
  return new Shipped(packValue(value, operation, { what }));
}

/** Registers a function whose result may be a promise. */
export function shipAsync(operation: string, f: unknown, name = 'its function'): Shipped {
  return new Shipped(packFunction(callable(operation, name, f), operation));
}

/** Registers a function whose result is used at once. */
export function ship(operation: string, f: unknown, name = 'its function'): Shipped {
  return shipAsync(operation, synchronous(operation, f), name);
}

/** Registers functions that run in the same task, by their arguments' names, with one copy of what they capture. */
export function shipTogether(operation: string, functions: Readonly<Record<string, unknown>>): Ref[] {
  const checked = Object.entries(functions).map(([name, f]) => callable(operation, name, synchronous(operation, f)));
  const shipped = new Shipped(packTogether(checked, operation));
  return checked.map((_, index) => ({ kind: 'member', of: shipped, index }));
}

function synchronous(operation: string, f: unknown): unknown {
  const tag = Object.prototype.toString.call(f);
  if (tag === '[object AsyncFunction]' || tag === '[object AsyncGeneratorFunction]') {
    throw new KindlingError(
      'ASYNC_FUNCTION',
      `${operation}() got an async function, and would use its promise as the result. ` +
        'Do the asynchronous work in mapAsync() or mapPartitions() first.',
    );
  }
  return f;
}

export function shipCompare(operation: string, compare: unknown): Shipped | undefined {
  if (typeof compare === 'function' && compare.length === 1) {
    throw badArgument(operation, 'compare', compare, 'a function of two rows or keys, such as (a, b) => a[1] - b[1]');
  }
  return compare === undefined ? undefined : ship(operation, compare, 'compare');
}

/** Everything registered that a piece of plan data mentions. */
export function shippedIn(data: unknown, found: Shipped[] = []): Shipped[] {
  if (data instanceof Shipped) found.push(data);
  else if (typeof data === 'object' && data !== null && !ArrayBuffer.isView(data))
    for (const field of Object.values(data)) shippedIn(field, found);
  return found;
}
