import type { SerializedClosure } from '../format/serialized-closure.js';
import { type Token, unpackMessage } from '../format/tokens.js';
import type { ClassRegistry } from './class-registry.js';
import { ClosureReader } from './closure-reader.js';
import type { SharedConstants } from './shared-constants.js';

/** A zero value is unpacked once per key, so the tokens of small serialized closures are kept. */
const MAX_KEPT_BYTES = 16_384;
const keptTokens = new WeakMap<SerializedClosure, readonly Token[]>();

/** Gives the function or value in a prepared serialized closure, with a fresh copy of everything that it captured. */
export function unpack(
  serialized: SerializedClosure,
  classRegistry: ClassRegistry,
  resolveHandle: (handle: string) => unknown,
  constants?: SharedConstants,
): unknown {
  let tokens = keptTokens.get(serialized);
  if (!tokens) {
    tokens = unpackMessage(serialized.bytes);
    if (serialized.bytes.length <= MAX_KEPT_BYTES) keptTokens.set(serialized, tokens);
  }
  const reader = new ClosureReader(tokens, serialized, classRegistry, resolveHandle, constants);
  const value = reader.readRoot();
  constants?.watch();
  for (const { prototype, packed } of reader.newClasses) classRegistry.welcome(prototype, packed);
  return value;
}
