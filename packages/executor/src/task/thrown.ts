import { inspect } from 'node:util';
import { show } from '#base/errors.js';
import { orUndefined } from '#base/or-undefined.js';
import { packMessage } from '#closures/format/tokens.js';
import type { ClassRegistry } from '#closures/unpacking/class-registry.js';
import { encodeValue } from '#closures/values/codec.js';

const MAX_CAUSES = 8;

function tryEncode(value: unknown, classRegistry: ClassRegistry): Uint8Array | undefined {
  return orUndefined(() => new Uint8Array(encodeValue(value, classRegistry, packMessage)));
}

/** Encodes whatever a task threw. An error that cannot be copied whole keeps every part that can. */
export function encodeThrown(thrown: unknown, classRegistry: ClassRegistry): Uint8Array {
  return (
    tryEncode(thrown, classRegistry) ??
    tryEncode(copyable(thrown, classRegistry, 0), classRegistry) ??
    (tryEncode('a value that cannot be described', classRegistry) as Uint8Array)
  );
}

function copyable(thrown: unknown, classRegistry: ClassRegistry, depth: number): unknown {
  if (tryEncode(thrown, classRegistry) !== undefined) return thrown;
  if (!(thrown instanceof Error) || depth === MAX_CAUSES) return depth === 0 ? inspect(thrown) : show(thrown);
  const copy = new Error(thrown.message);
  for (const field of new Set(['name', 'stack', 'code', 'cause', ...Object.getOwnPropertyNames(thrown)])) {
    if (!(field in thrown)) continue;
    const value = copyable(Reflect.get(thrown, field), classRegistry, depth + 1);
    Object.defineProperty(copy, field, {
      value,
      enumerable: Object.prototype.propertyIsEnumerable.call(thrown, field),
      writable: true,
      configurable: true,
    });
  }
  return copy;
}
