// The order that a class gives its instances, by the conventions that packages share.
import { contentBy, latestCodecOf } from '#closures/classes/codecs.js';
import { compareDecimals } from './decimals.js';
import { methodOf, primitiveOf } from './instances.js';
import { typeNameOf } from './key-kind.js';

const COMPARING_METHODS = ['compareTo', 'comparedTo', 'cmp', 'compare'];
/** IDs of one length in hexadecimal sort as their bytes do. Any other text may be made for people, and mislead. */
const HEX_ID = /^[\da-f][\da-f-]{15,}$/;

/** Undefined if they are of different classes, or theirs has no order. */
export function compareInstances(
  a: object,
  b: object,
  compare: (a: unknown, b: unknown) => number,
): number | undefined {
  const prototype = Object.getPrototypeOf(a) as object | null;
  if (prototype === null || prototype === Object.prototype || Array.isArray(a) || Array.isArray(b)) return undefined;
  if (prototype !== Object.getPrototypeOf(b) && !areRelated(a, b)) return undefined;
  const own = ownOrderOf(a);
  if (own) {
    const order = own(a, b);
    if (isOrder(order)) return order;
    // What cannot be compared even with itself is a NaN, and comes last.
    const [isNaNA, isNaNB] = [a, b].map((each) => !isOrder(own(each, each)));
    return isNaNA === isNaNB && !(isNaNA && (order === null || Number.isNaN(order))) ? undefined : +isNaNA - +isNaNB;
  }
  const [first, second] = [primitiveOf(a), primitiveOf(b)];
  if (typeof first === 'string' && typeof second === 'string')
    return compareDecimals(first, second) ?? compare(first, second);
  if (first !== undefined && second !== undefined) return compare(first, second);
  const codec = latestCodecOf(prototype);
  if (codec) return compare(codec.sortKey?.(a) ?? contentBy(codec, a), codec.sortKey?.(b) ?? contentBy(codec, b));
  if (!methodOf(a, 'toJSON') || !methodOf(a, 'toString')) return undefined;
  const [ours, theirs] = [String(a), String(b)];
  const areIds = ours.length === theirs.length && HEX_ID.test(ours) && HEX_ID.test(theirs);
  return areIds ? compare(ours, theirs) : compareDecimals(ours, theirs);
}

const isOrder = (value: unknown): value is number => typeof value === 'number' && !Number.isNaN(value);

/** Each task may have its own copy of a class, so the name counts too. Classes without one all go by `Object`. */
function areRelated(a: object, b: object): boolean {
  return typeNameOf(a) === typeNameOf(b) && typeNameOf(a) !== 'Object';
}

function ownOrderOf(instance: object): ((a: object, b: object) => unknown) | undefined {
  for (const name of COMPARING_METHODS) {
    const method = methodOf(instance, name);
    if (method) return (a, b) => method.call(a, b);
  }
  const maker: unknown = instance.constructor;
  const compare: unknown = typeof maker === 'function' ? Reflect.get(maker, 'compare') : undefined;
  return typeof compare === 'function' ? (a, b) => compare.call(maker, a, b) : undefined;
}
