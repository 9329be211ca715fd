/**
 * Every copy of a class gives its instances new hidden classes, and after a few tasks V8 would stop specialising the
 * code that handles them. A class with no state cannot tell one task from the next, so each thread keeps one copy.
 */
import { ownerOf } from './families.js';

const MAX_CLASSES = 256;
const kept = new Map<string, { readonly prototype: object; readonly members: readonly unknown[] }>();

function membersOf(prototype: object): unknown[] {
  return [prototype, ownerOf(prototype) ?? {}].flatMap((owner) =>
    Object.getOwnPropertyNames(owner).map((key) => {
      const descriptor = Object.getOwnPropertyDescriptor(owner, key);
      return descriptor?.get ?? descriptor?.value;
    }),
  );
}

/**
 * A task can still patch a class from outside, so this is called before the next one takes its first class.
 * Kept classes refer to each other, and are dropped together.
 */
export function dropChangedClasses(): void {
  const hasChanged = [...kept.values()].some(({ prototype, members }) => {
    const now = membersOf(prototype);
    return now.length !== members.length || now.some((member, index) => !Object.is(member, members[index]));
  });
  if (hasChanged || kept.size > MAX_CLASSES) kept.clear();
}

export function keepClass(classId: string, prototype: object): void {
  if (!kept.has(classId)) kept.set(classId, { prototype, members: membersOf(prototype) });
}

export function keptClass(classId: string): object | undefined {
  return kept.get(classId)?.prototype;
}
