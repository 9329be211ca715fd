import { HANDLE, type Parcel } from '#closures/format/serialized-closure.js';
import { Realm } from '#closures/unpacking/class-registry.js';
import { prepare } from '#closures/unpacking/prepare.js';
import type { SharedVariable } from '#core/plan/refs.js';

/** What it takes to decode some bytes: the classes that they mention, and the shared variables that those may use. */
export interface Baggage {
  readonly classes: ReadonlyMap<string, Parcel>;
  readonly variables: ReadonlySet<SharedVariable>;
}

export const NO_BAGGAGE: Baggage = { classes: new Map(), variables: new Set() };

export function mergeBaggage(all: readonly Baggage[]): Baggage {
  const some = all.filter(({ classes }) => classes.size > 0);
  if (some.length <= 1) return some[0] ?? NO_BAGGAGE;
  return {
    classes: new Map(some.flatMap(({ classes }) => [...classes])),
    variables: new Set(some.flatMap(({ variables }) => [...variables])),
  };
}

/** A realm in which the driver decodes such bytes, to instances of the user's own classes. */
export async function driverRealm({ classes, variables }: Baggage): Promise<Realm> {
  const realm = Realm.forDriver();
  realm.resolveHandle = (handle) => [...variables].find((variable) => variable[HANDLE] === handle);
  for (const [classId, parcel] of classes) {
    await prepare(parcel);
    realm.adopt(classId, parcel);
  }
  return realm;
}
