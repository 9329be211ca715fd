import type { Parcel } from '../format/serialized-closure.js';
import { type Token, unpackTokens } from '../format/tokens.js';
import type { Realm } from './class-registry.js';
import { ParcelReader } from './closure-reader.js';

/** A zero value is unpacked once per key, so the tokens of small parcels are kept. */
const MAX_KEPT_BYTES = 16_384;
const keptTokens = new WeakMap<Parcel, readonly Token[]>();

/** Gives the function or value in a prepared parcel, with a fresh copy of everything that it captured. */
export function unpack(parcel: Parcel, realm: Realm, resolveHandle: (handle: string) => unknown): unknown {
  let tokens = keptTokens.get(parcel);
  if (!tokens) {
    tokens = unpackTokens(parcel.bytes);
    if (parcel.bytes.length <= MAX_KEPT_BYTES) keptTokens.set(parcel, tokens);
  }
  const reader = new ParcelReader(tokens, parcel, realm, resolveHandle);
  const value = reader.readRoot();
  for (const { prototype, packed } of reader.newClasses) realm.welcome(prototype, packed);
  return value;
}
