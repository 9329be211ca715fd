import { HANDLE, type Parcel } from '#core/functions/parcel.js';
import { prepare } from '#core/functions/prepare.js';
import { Realm } from '#core/functions/realm.js';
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

/** Stored blocks, which are freed when their owner and every task that reads them have let go. */
export class Holding {
  readonly baggage: Baggage;
  /** The spill files that the blocks lie in. */
  readonly files: ReadonlySet<number>;
  readonly #free: () => void;
  #holders = 1;

  constructor(baggage: Baggage, files: Iterable<number>, free: () => void) {
    this.baggage = baggage;
    this.files = new Set(files);
    this.#free = free;
  }

  /** One holding for many, so that a task that reads from thousands of map tasks takes one hold. */
  static of(members: readonly Holding[]): Holding {
    for (const member of members) member.retain();
    const baggage = mergeBaggage(members.map((member) => member.baggage));
    return new Holding(
      baggage,
      members.flatMap(({ files }) => [...files]),
      () => {
        for (const member of members) member.release();
      },
    );
  }

  retain(): void {
    this.#holders++;
  }

  release(): void {
    if (--this.#holders === 0) this.#free();
  }
}
