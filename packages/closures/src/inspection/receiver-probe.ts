/**
 * Finds an arrow function's `this` without a heap snapshot. The members that it reads from `this` are made to throw
 * their receiver for a moment, and it is called in V8's mode that stops at the first side effect.
 */
import { types } from 'node:util';
import type { Callable } from './callable.js';
import { thrownWithoutSideEffects } from './inspector.js';
import { sourceOf } from './packages.js';

const MEMBER_OF_THIS = /\bthis\s*(?:\??\.\s*([\w$]+)|\[\s*(["'])(.*?)\2\s*\])/g;
/** A function may check its arguments before it uses `this`. */
const TRIAL_ARGUMENTS: readonly unknown[] = [undefined, 'a', 1, {}, []];

/** Undefined if the function does not get as far as reading from one of the candidates, or from its like. */
export function probeReceiver(fn: Callable, candidates: readonly object[]): object | undefined {
  const source = sourceOf(fn);
  // A name that is also read from something else could be met there first.
  const rest = source.replace(MEMBER_OF_THIS, '');
  const names = [...source.matchAll(MEMBER_OF_THIS)]
    .map((match) => match[1] ?? match[3])
    .filter((name) => !['.', '"', "'"].some((before) => rest.includes(before + name)));
  const owners = new Set<object>();
  for (let link of candidates) {
    for (; link !== null && link !== Object.prototype && !types.isProxy(link); link = Object.getPrototypeOf(link)) {
      owners.add(link);
    }
  }
  const restore = setTraps(owners, new Set(names));
  try {
    for (const argument of TRIAL_ARGUMENTS) {
      const thrown = thrownWithoutSideEffects(fn, argument);
      if (Array.isArray(thrown) && thrown[0] === trap && isReadByProbed(thrown[2] as Error)) return thrown[1] as object;
    }
    return undefined;
  } finally {
    restore();
  }
}

function trap(this: object): never {
  throw [trap, this, new Error()];
}

/** Only the trap and the function itself may be above the inspector's call. A helper would have a `this` of its own. */
function isReadByProbed({ stack }: Error): boolean {
  return String(stack).split('\n')[3]?.includes('callWithoutSideEffects') === true;
}

function setTraps(owners: Iterable<object>, names: ReadonlySet<string>): () => void {
  const replaced: [object, string, PropertyDescriptor][] = [];
  for (const owner of owners) {
    for (const name of names) {
      const descriptor = Object.getOwnPropertyDescriptor(owner, name);
      if (!descriptor?.configurable) continue;
      replaced.push([owner, name, descriptor]);
      Object.defineProperty(owner, name, { get: trap, set: trap });
    }
  }
  return () => {
    for (const [owner, name, descriptor] of replaced) Object.defineProperty(owner, name, descriptor);
  };
}
