import { inspect } from 'node:util';
import { show } from '#base/errors.js';
import { attempt } from '#base/or-undefined.js';
import type { Realm } from '#closures/unpacking/class-registry.js';
import { encodeValue } from '#closures/values/codec.js';

const MAX_CAUSES = 8;

function tryEncode(value: unknown, realm: Realm): Uint8Array | undefined {
  return attempt(() => new Uint8Array(encodeValue(value, realm)));
}

/** Encodes whatever a task threw. An error that cannot be copied whole keeps every part that can. */
export function encodeThrown(thrown: unknown, realm: Realm): Uint8Array {
  return (
    tryEncode(thrown, realm) ??
    tryEncode(copyable(thrown, realm, 0), realm) ??
    (tryEncode('a value that cannot be described', realm) as Uint8Array)
  );
}

function copyable(thrown: unknown, realm: Realm, depth: number): unknown {
  if (tryEncode(thrown, realm) !== undefined) return thrown;
  if (!(thrown instanceof Error) || depth === MAX_CAUSES) return depth === 0 ? inspect(thrown) : show(thrown);
  const copy = new Error(thrown.message);
  for (const field of new Set(['name', 'stack', 'code', 'cause', ...Object.getOwnPropertyNames(thrown)])) {
    if (!(field in thrown)) continue;
    const value = copyable(Reflect.get(thrown, field), realm, depth + 1);
    Object.defineProperty(copy, field, {
      value,
      enumerable: Object.prototype.propertyIsEnumerable.call(thrown, field),
      writable: true,
      configurable: true,
    });
  }
  return copy;
}
