// What stands for an instance of a class in a file of text, JSON, CSV or Parquet.
import { KindlingError, show } from '#base/errors.js';
import { ADD_A_CODEC, ancestryOf, isHidden } from '#closures/classes/ancestry.js';
import { codecOf, contentBy } from '#closures/classes/codecs.js';
import { isFromPackage } from '#closures/classes/shared-functions.js';
import { type Method, methodOf, primitiveOf } from '../keys/instances.js';

const VALUE_METHODS = ['equals', 'eq', 'compare', 'compareTo'];

/** For an instance without `toJSON`. Gives the instance itself if its fields are what to save. */
export function savedForm(value: object, row: unknown): unknown {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === null || prototype === Object.prototype) return value;
  const codec = codecOf(prototype);
  if (codec) return contentBy(codec, value);
  if (ancestryOf(prototype).isBuiltIn) return value;
  if (isHidden(value, prototype)) {
    throw new KindlingError(
      'CANNOT_WRITE',
      `Cannot write the row ${show(row)}: the state of ${show(value)} cannot be seen. ` +
        `Map it to plain data, or give its class a toJSON(). ${ADD_A_CODEC}`,
    );
  }
  // A package's type that can be compared is one value, and its fields are the package's own business.
  const toText = methodOf(value, 'toString');
  const isOneValue = toText && VALUE_METHODS.some((name) => methodOf(value, name)) && isFromPackage(toText);
  return isOneValue ? toText.call(value) : value;
}

/**
 * The same for a table, which keeps the types of fields where it can. So an object from the `toJSON` of the user's own
 * class, in which dates may have become strings, does not replace fields that can be seen. Nor does anything for a row.
 */
export function tableForm(value: object, row: unknown): unknown {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === null || prototype === Object.prototype) return value;
  const toJSON: Method | undefined = methodOf(value, 'toJSON');
  if (toJSON === undefined) return savedForm(value, row);
  const isForced = codecOf(prototype) !== undefined || isHidden(value, prototype) || isFromPackage(toJSON);
  if (value === row && !isForced) return value;
  const form = toJSON.call(value, '');
  return isForced || typeof form !== 'object' ? form : value;
}

/** The Date for a package's point in time, for a column that is declared to hold dates. */
export function dateOf(value: object, form: unknown): Date | undefined {
  const time: unknown = primitiveOf(value) ?? Reflect.get(value, 'epochMilliseconds');
  // A time zone's name may follow, and digits past the millisecond would be lost.
  const isExact = typeof form === 'string' && !/\.\d{4}/.test(form) && Date.parse(form.replace(/\[.*/, '')) === time;
  return isExact ? new Date(time as number) : undefined;
}
