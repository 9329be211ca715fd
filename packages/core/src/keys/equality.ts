import { addTo } from '#base/multimap.js';
import { contentOf, passOwnTest } from './instances.js';
import { bytesOf, kindOf, typeNameOf } from './key-kind.js';

/** Equality by value. `NaN` equals `NaN` and `0` equals `-0`; values of different types never match. */
export function keysEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  if (Array.isArray(a)) return Array.isArray(b) && arraysEqual(a, b);
  const kind = kindOf(a);
  if (kind !== kindOf(b)) return false;
  if (kind === 'date') return Object.is((a as Date).getTime(), (b as Date).getTime());
  if (kind === 'record') return recordsEqual(a as Record<string, unknown>, b as Record<string, unknown>);
  if (kind === 'bytes') return typeNameOf(a) === typeNameOf(b) && Buffer.compare(bytesOf(a), bytesOf(b)) === 0;
  if (kind === 'instance')
    return typeNameOf(a) === typeNameOf(b) && keysEqual(contentOf(a), contentOf(b)) && passOwnTest(a, b, keysEqual);
  return kind === 'regexp' ? String(a) === String(b) : membersEqual(a as Iterable<unknown>, b as Iterable<unknown>);
}

/** In any order. Members with the same text may still differ, so each is matched with one that it equals. */
function membersEqual(a: Iterable<unknown>, b: Iterable<unknown>): boolean {
  const unmatched = new Map<string, unknown[]>();
  for (const member of a) addTo(unmatched, canonicalText(member), member);
  for (const member of b) {
    const alike = unmatched.get(canonicalText(member)) ?? [];
    const index = alike.findIndex((each) => keysEqual(each, member));
    if (index < 0) return false;
    alike.splice(index, 1);
  }
  return [...unmatched.values()].every((alike) => alike.length === 0);
}

function arraysEqual(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i] && !keysEqual(a[i], b[i])) return false;
  return true;
}

function recordsEqual(a: Record<string, unknown>, b: Record<string, unknown>): boolean {
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b) && typeNameOf(a) !== typeNameOf(b)) return false;
  const names = Object.keys(a);
  return (
    names.length === Object.keys(b).length &&
    names.every((name) => Object.hasOwn(b, name) && keysEqual(a[name], b[name]))
  );
}

/**
 * A text that equal keys share. Unequal ones do only if nothing but their class's own test tells them apart.
 * Slow: for rare cases, such as ordering colliding keys.
 */
export function canonicalText(key: unknown): string {
  if (typeof key === 'string') return JSON.stringify(key);
  if (typeof key === 'bigint') return `${key}n`;
  if (typeof key !== 'object' || key === null) return String(key);
  const kind = kindOf(key);
  const unordered = (items: Iterable<unknown>): string => Array.from(items, canonicalText).sort().join();
  switch (kind) {
    case 'array':
      return `[${Array.from(key as unknown[], canonicalText).join()}]`;
    case 'date':
      return `date(${(key as Date).getTime()})`;
    case 'bytes':
      return `bytes ${typeNameOf(key)}(${Buffer.from(bytesOf(key)).toString('hex')})`;
    case 'regexp':
      return `regexp(${JSON.stringify(String(key))})`;
    case 'instance':
      return `instance ${typeNameOf(key)}(${canonicalText(contentOf(key))})`;
    case 'record':
      return `record ${typeNameOf(key)}(${unordered(Object.entries(key))})`;
    default:
      return `${kind}(${unordered(key as Iterable<unknown>)})`;
  }
}
