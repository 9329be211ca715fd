// Takes arrays and objects apart, for `...` and for patterns.
import type { NodeOf } from '../syntax/tree.js';
import { type Emitter, Unsupported } from '../values/emitter.js';
import { entriesOf, materialize, present } from '../values/materialize.js';
import { newTuple } from '../values/objects.js';
import { type Identity, isNullish, UNDEFINED, type Value } from '../values/value.js';
import { fewItemsOf } from './lists.js';
import { itemAt } from './members.js';
import { copyOfList, isShortList, sliceOf } from './short-lists.js';

/** The fields that `...value` gives to an object. */
export function spreadFields(out: Emitter, value: Value): [string, Value][] {
  if (value.kind === 'record') return entriesOf(value);
  if (isNullish(value) || out.isAssumed(value)) return [];
  throw new Unsupported();
}

/** The items that `...value` gives to an array or a call. */
export function spreadItems(out: Emitter, value: Value): Value[] {
  const items = fewItemsOf(out, value);
  if (items === undefined) throw new Unsupported();
  return items;
}

/** `[...value]` */
export function arrayFrom(out: Emitter, given: Value, identity: Identity): Value {
  const value = present(out, given);
  if (value.kind === 'list') return copyOfList(value);
  const items = fewItemsOf(out, value);
  return items ? newTuple(out, items, identity) : { kind: 'any', code: out.bind(`[...${materialize(out, value)}]`) };
}

/** The value, after a guard that it is an array. */
export function certainArray(out: Emitter, value: Value): Value {
  return value.kind === 'list' ? value : { kind: 'any', code: realArray(out, value) };
}

function realArray(out: Emitter, value: Value): string {
  const array = out.bind(materialize(out, value));
  out.guard(`Array.isArray(${array})`);
  return array;
}

/** The items that an array pattern takes. */
export function unpack(out: Emitter, iterable: Value, node: NodeOf<'unpack'>): Value[] {
  const { count, hasRest } = node;
  const identity = { keys: [`${out.keyFor(node)} rest`], depth: out.depth };
  const taken = (item: (index: number) => Value, rest: () => Value): Value[] => [
    ...Array.from({ length: count }, (_, i) => item(i)),
    ...(hasRest ? [rest()] : []),
  ];
  const items = fewItemsOf(out, iterable);
  if (items !== undefined)
    return taken(
      (i) => items[i] ?? UNDEFINED,
      () => newTuple(out, items.slice(count), identity),
    );
  if (iterable.kind === 'list' && (!hasRest || isShortList(iterable)))
    return taken(
      (i) => itemAt(out, iterable, String(i)),
      () => sliceOf(out, iterable, String(count), iterable.length, identity),
    );
  const array = realArray(out, iterable);
  return taken(
    (i) => ({ kind: 'any', code: out.bind(`${array}[${i}]`) }),
    () => ({ kind: 'any', code: out.bind(`[...${array}].slice(${count})`) }),
  );
}
