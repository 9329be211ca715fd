// Loops over arrays, and the methods of arrays that take a callback.
import { RowState } from '#columns/batches/views.js';
import type { Node } from '../syntax/tree.js';
import { type Emitter, Unsupported } from '../values/emitter.js';
import { entriesOf, materialize, materializeBriefly, present, stateOf } from '../values/materialize.js';
import { newTuple } from '../values/objects.js';
import { Slot } from '../values/slot.js';
import { constant, int32, UNDEFINED, type Value } from '../values/value.js';
import { DistinctCounter } from './distinct-counter.js';
import { gathered } from './gathering.js';
import { knownMember } from './members.js';
import { not, numberOf, truthOf } from './operators.js';

export type Visit = (item: Value, index: Value) => void;

export interface Iteration {
  /** Writes the code that visits each item in turn. */
  readonly each: (visit: Visit) => void;
  /** Whether the items come from a short list. */
  readonly isShort?: boolean | undefined;
}

/** Longer arrays get a loop. */
export const MAX_UNROLLED_ITEMS = 16;

/** The items of an array whose length is known and small. */
export function fewItemsOf(out: Emitter, list: Value): Value[] | undefined {
  if (list.kind === 'tuple') return entriesOf(list).map(([, item]) => item);
  if (list.kind !== 'captured' || list.description.kind !== 'object' || list.description.type !== 'Array')
    return undefined;
  const names = [...(list.description.members?.keys() ?? [])];
  if (list.description.members === undefined || names.length > MAX_UNROLLED_ITEMS) return undefined;
  return names.map((name) => knownMember(out, list, name) as Value);
}

/** As `for…of` does, or with `isMethod` as an array's own methods do. `key` names the place. */
export function iterate(out: Emitter, given: Value, key: string, isMethod: boolean, visit: Visit): void {
  const list = present(out, given);
  const items = fewItemsOf(out, list);
  // The loop would have to see a change to a later item.
  if (list.kind === 'tuple') list.owner = undefined;
  if (items !== undefined) {
    for (const [i, item] of items.entries()) out.under(`${key}[${i}]`, () => visit(item, constant(i)));
    return;
  }
  const index = out.name('j');
  const counting = (length: string): string => `for (var ${index} = 0; ${index} < ${length}; ${index}++)`;
  if (list.kind === 'list') {
    const identity = { keys: list.identity.keys, depth: list.identity.depth + 1 };
    out.inLoop(counting(out.bind(list.length)), () => visit(list.item(index, identity), int32(index)));
    return;
  }
  const real = out.bind(materialize(out, list));
  if (!isMethod) {
    out.inLoop(`for (var ${index} of ${real})`, () => visit({ kind: 'any', code: index }, UNDEFINED));
    return;
  }
  out.guard(`Array.isArray(${real})`);
  out.inLoop(counting(`${real}.length`), () => {
    const code = out.bind(`${real}[${index}]`);
    // Methods skip holes.
    out.guard(`${code} !== undefined || ${index} in ${real}`);
    visit({ kind: 'any', code }, int32(index));
  });
}

export function iterationOf(out: Emitter, given: Value, key: string, isMethod: boolean): Iteration {
  const list = given.kind === 'nullable' ? given.value : given;
  return { each: (visit) => iterate(out, given, key, isMethod, visit), isShort: list?.kind === 'list' && list.isShort };
}

/** `new Set(list).size`, with neither an array nor a Set. */
export function countDistinct(out: Emitter, list: Value, key: string): Value {
  const counter = out.constant(new DistinctCounter());
  out.line(`${counter}.clear();`);
  iterate(out, list, key, false, (item) => out.line(`${counter}.add(${materialize(out, item)});`));
  return int32(out.bind(`${counter}.size`));
}

/** A call with many more arguments may overflow the stack, which only the ordinary function shows. */
const MAX_SPREAD_ITEMS = 10_000;

/** `Math.max(...items)` or `Math.min(...items)`. */
export function extremeOf(out: Emitter, path: string, source: Iteration): Value {
  const [code, count] = [out.bind(`${path}()`), out.bind('0')];
  source.each((item) => {
    out.guard(`++${count} <= ${MAX_SPREAD_ITEMS}`);
    out.line(`${code} = ${path}(${code}, ${numberOf(out, item) ?? materializeBriefly(out, item)});`);
  });
  return { kind: 'number', code };
}

/** `list ?? []`, where the list may be missing. */
export function orEmpty(out: Emitter, given: Value, fallback: Node): Value | undefined {
  if (
    given.kind !== 'nullable' ||
    given.value?.kind !== 'list' ||
    fallback.type !== 'array' ||
    fallback.items.length > 0
  )
    return undefined;
  const isThere = out.bind(`${stateOf(out, given)} === ${RowState.value}`);
  const { length, whole } = given.value;
  const count = out.bind(`${isThere} ? ${length} : 0`);
  return { ...given.value, length: count, whole: () => `(${isThere} ? ${whole()} : [])`, groups: undefined };
}

type Callback = (...args: Value[]) => Value;

/** The items of `map` or `filter`, without an array to hold them. */
export function chained(out: Emitter, name: 'map' | 'filter', source: Iteration, callback: Callback): Iteration {
  const each = (visit: Visit): void => {
    const kept = name === 'filter' ? out.bind('0') : '';
    source.each((item, index) =>
      out.isolated(() => {
        const result = callback(item, index);
        if (name === 'map') visit(result, index);
        else
          out.choose(
            truthOf(out, result),
            () => visit(item, int32(out.bind(`${kept}++`))),
            () => {},
          );
      }),
    );
  };
  return { each, isShort: source.isShort };
}

export const COMPILED_LIST_METHODS: ReadonlySet<string> = new Set(
  'map filter forEach reduce some every find'.split(' '),
);

/** `node` is the call, and `extra` its arguments after the callback. */
export function callListMethod(
  out: Emitter,
  node: object,
  name: string,
  source: Iteration,
  callback: Callback,
  extra: readonly Value[],
): Value {
  if (extra.length !== (name === 'reduce' ? 1 : 0)) throw new Unsupported();
  if (name === 'map' || name === 'filter') {
    const { each, isShort } = chained(out, name, source, callback);
    const list = isShort ? gathered(out, node, each) : undefined;
    if (list !== undefined) return list;
    const array = out.bind('[]');
    each((item) => out.line(`${array}.push(${materialize(out, item)});`));
    return { kind: 'any', code: array };
  }
  if (name === 'forEach') {
    source.each((item, index) => callback(item, index));
    return UNDEFINED;
  }
  const result = new Slot(out, out.keyFor(node));
  if (name === 'reduce') {
    result.set(extra[0]);
    source.each((item, index) => out.isolated(() => result.set(callback(result.get(), item, index))));
    return result.get();
  }
  // The loop goes on after a match, since a `map` before it would have seen all items.
  const isOpen = out.bind('true');
  result.set(name === 'find' ? UNDEFINED : constant(name === 'every'));
  const test: Visit = (item, index) => {
    const truth = truthOf(out, callback(item, index));
    const settle = (): void => {
      out.line(`${isOpen} = false;`);
      result.set(name === 'find' ? item : constant(name === 'some'));
    };
    out.choose(name === 'every' ? not(truth) : truth, settle, () => {});
  };
  source.each((item, index) =>
    out.isolated(() =>
      out.choose(
        isOpen,
        () => test(item, index),
        () => {},
      ),
    ),
  );
  return result.get();
}

/** `map` of a short array gives one of the same length, which need not be built. */
export function mapFewItems(out: Emitter, node: object, list: Value, callback: Callback): Value | undefined {
  if (fewItemsOf(out, list) === undefined) return undefined;
  const results: Value[] = [];
  iterate(out, list, out.keyFor(node), true, (item, index) => results.push(callback(item, index)));
  return newTuple(out, results, out.identityFor(node));
}
