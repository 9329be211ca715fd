// What `map` and `filter` make of a short list stays in scratch arrays, for as long as it holds only primitives.
import type { Emitter } from '../values/emitter.js';
import { relocate } from '../values/forms.js';
import { RESTART } from '../values/objects.js';
import { Slot } from '../values/slot.js';
import { isPrintable, type List, type Value } from '../values/value.js';
import { MAX_PIECES } from './searching.js';

function isPrimitive(value: Value): boolean {
  if (value.kind === 'nullable') return value.value === undefined || isPrimitive(value.value);
  return value.kind === 'constant' || isPrintable(value);
}

/** A list of the items that `write` gives, unless they need a real array. `node` is the call that makes them. */
export function gathered(out: Emitter, node: object, write: (add: (item: Value) => void) => void): List | undefined {
  const key = out.keyFor(node);
  if (out.hints.realArrays.has(key)) return undefined;
  const startAgainWithArray = (): never => {
    out.hints.realArrays.add(key);
    throw RESTART;
  };
  const length = out.bind('0');
  const slot = new Slot(out, `${key} items`, (cell) => `${out.scratch(MAX_PIECES, cell)}[${length}]`);
  write((item) => {
    if (isPrimitive(item)) slot.set(item);
    if (!isPrimitive(item) || slot.storage?.kind === 'any') startAgainWithArray();
    out.line(`${length}++;`);
  });
  const storage = slot.storage ?? startAgainWithArray();
  return {
    kind: 'list',
    isShort: true,
    length,
    item: (index) => relocate(storage, (_, code) => out.bind(code.replace(`[${length}]`, `[${index}]`)), Infinity),
    whole: startAgainWithArray,
    identity: out.identityFor(node),
  };
}
