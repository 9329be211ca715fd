// The functions of `Object` that turn records into short arrays and back.
import type { Emitter } from '../values/emitter.js';
import { entriesOf } from '../values/materialize.js';
import { newComposite, newTuple } from '../values/objects.js';
import type { Identity, Value } from '../values/value.js';
import { MAX_UNROLLED_ITEMS } from './lists.js';
import { nameOf } from './members.js';

/** It gives `undefined` where it does not apply. `identity` is that of an object that it makes. */
export type Shortcut = (out: Emitter, first: Value, rest: readonly Value[], identity: Identity) => Value | undefined;

function listing(itemOf: (out: Emitter, name: Value, field: Value, identity: Identity) => Value): Shortcut {
  return (out, record, _, identity) => {
    if (record.kind !== 'record' || record.fields.size > MAX_UNROLLED_ITEMS) return undefined;
    const items = entriesOf(record).map(([value, field], i) =>
      itemOf(out, { kind: 'constant', value }, field, { ...identity, keys: [`${identity.keys[0]} entry ${i}`] }),
    );
    return newTuple(out, items, identity);
  };
}

const fromEntries: Shortcut = (out, list, _, identity) => {
  if (list.kind !== 'tuple') return undefined;
  const entries: [string, Value][] = [];
  for (const [, entry] of entriesOf(list)) {
    const [key, value] = entry.kind === 'tuple' ? entriesOf(entry).map(([, part]) => part) : [];
    const name = value && nameOf(key);
    if (name === undefined) return undefined;
    entries.push([name, value]);
  }
  return newComposite(out, 'record', entries, identity);
};

export const RECORD_FUNCTIONS: readonly [string, Shortcut][] = [
  ['Object.keys', listing((_, name) => name)],
  ['Object.values', listing((_, __, field) => field)],
  ['Object.entries', listing((out, name, field, identity) => newTuple(out, [name, field], identity))],
  ['Object.fromEntries', fromEntries],
];
