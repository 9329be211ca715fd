import { HANDLE, type SerializedClosure } from '#closures/format/serialized-closure.js';
import { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { prepare } from '#closures/unpacking/prepare.js';
import type { SharedVariable } from '#core/plan/refs.js';

/** What it takes to decode some bytes: the classes that they mention, and the shared variables that those may use. */
export interface RowClasses {
  readonly classes: ReadonlyMap<string, SerializedClosure>;
  readonly variables: ReadonlySet<SharedVariable>;
}

export const NO_ROW_CLASSES: RowClasses = { classes: new Map(), variables: new Set() };

export function mergeRowClasses(all: readonly RowClasses[]): RowClasses {
  const some = all.filter(({ classes }) => classes.size > 0);
  if (some.length <= 1) return some[0] ?? NO_ROW_CLASSES;
  return {
    classes: new Map(some.flatMap(({ classes }) => [...classes])),
    variables: new Set(some.flatMap(({ variables }) => [...variables])),
  };
}

/** A class registry in which the driver decodes such bytes, to instances of the user's own classes. */
export async function driverClassRegistry({ classes, variables }: RowClasses): Promise<ClassRegistry> {
  const classRegistry = ClassRegistry.forDriver();
  classRegistry.resolveHandle = (handle) => [...variables].find((variable) => variable[HANDLE] === handle);
  for (const [classId, serialized] of classes) {
    await prepare(serialized);
    classRegistry.adopt(classId, serialized);
  }
  return classRegistry;
}
