/**
 * Some packages fill a prototype only when its first instance is made, so in another thread it may still be bare.
 * Such members then travel by value, on an overlay between the instance and the prototype.
 */
import type { Callable } from '../inspection/callable.js';
import { sourceOf } from '../inspection/packages.js';

/** Members written out in a class body differ from each other; an installer stamps many out of one piece of source. */
export function overlayFor(prototype: object): object | undefined {
  const accessors = Reflect.ownKeys(prototype).flatMap((key) => {
    const descriptor: { get?: Callable } | undefined = Object.getOwnPropertyDescriptor(prototype, key);
    return descriptor?.get ? [{ key, descriptor, source: sourceOf(descriptor.get) }] : [];
  });
  if (new Set(accessors.map(({ source }) => source)).size === accessors.length) return undefined;
  const overlay = Object.create(prototype) as object;
  for (const { key, descriptor } of accessors) Object.defineProperty(overlay, key, descriptor as PropertyDescriptor);
  return overlay;
}
