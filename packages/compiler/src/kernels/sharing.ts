// A buffer packs a row whole if the row has no columnar form, which keeps an object that stands in it twice. Columns
// would make two objects of it. Which rows are packed depends on the rows before them, so no such row is compiled.
import type { Emitter } from '../values/emitter.js';
import { entriesOf } from '../values/materialize.js';
import { type Identity, isComposite, type Value } from '../values/value.js';

function partsOf(value: Value): Value[] {
  if (value.kind === 'nullable') return value.value ? partsOf(value.value) : [];
  return [value, ...(isComposite(value) ? entriesOf(value).flatMap(([, field]) => partsOf(field)) : [])];
}

/** A captured Date is older than the row, and has no key. */
const isCaptured = ({ depth }: Identity): boolean => depth < 0;

/** Whether an object that `storage` holds part by part may be in it a second time, also within a real value. */
export function mayHoldObjectTwice(out: Emitter, storage: Value): boolean {
  const parts = partsOf(storage);
  const identities = parts.flatMap((part) => ('identity' in part ? [part.identity] : []));
  const keys = identities.flatMap((identity) => identity.keys);
  if (new Set(keys).size < keys.length || identities.filter(isCaptured).length > 1) return true;
  const isReal = (identity: Identity): boolean => isCaptured(identity) || out.wasBuilt(identity);
  return parts.some(({ kind }) => kind === 'any') && identities.some(isReal);
}
