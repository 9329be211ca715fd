/**
 * A value is flattened to a list of tokens, and msgpackr packs the list. msgpackr alters some values silently
 * (-0, lone surrogates, `__proto__`, prototypes), so only those that it keeps exactly are ever tokens.
 */
import type { Packr } from 'msgpackr';
import { msgpackr } from '#base/lazy.js';

export type Token = number | string | boolean | bigint | null | undefined | Uint8Array;

/** Tags are the integers that MessagePack stores in one byte and data uses least. Other tokens stand for themselves. */
export const Tag = {
  Number: -32,
  NegativeZero: -31,
  Utf16: -30,
  BigInt: -29,
  Seen: -28,
  Derived: -27,
  Object: -26,
  Array: -25,
  Hole: -24,
  Map: -23,
  Set: -22,
  Date: -21,
  RegExp: -20,
  Error: -19,
  Boxed: -18,
  Url: -17,
  ArrayBuffer: -16,
  View: -15,
  Symbol: -14,
  // The rest occur in serialized closures. In a row, some may follow a class's ID: `Made` before what its codec packed,
  // `PrototypeOf` for the class itself, `Function` if the ID names a function, and `Symbol` for one of the class's own.
  Shared: -13,
  Handle: -12,
  Reference: -11,
  Function: -10,
  Bound: -9,
  PrototypeOf: -8,
  Made: -7,
  Members: -6,
  Weak: -5,
  Overlay: -4,
} as const;

export function isTag(value: number): boolean {
  return value <= Tag.Overlay && value >= Tag.Number && (value | 0) === value;
}

/** Below this depth an object's contents are put off until later, so that no nesting can overflow the stack. */
export const MAX_DEPTH = 100;

/** Stands where a shape's number would, before properties that are listed with their attributes. */
export const DESCRIBED = -1;
export const Attribute = { Enumerable: 1, Configurable: 2, Writable: 4, Accessor: 8 } as const;
export const Integrity = { Open: 0, Closed: 1, Sealed: 2, Frozen: 3 } as const;

let made: Packr | undefined;
const packr = (): Packr => (made ??= new (msgpackr().Packr)({ useRecords: false }));

/** The result is a view into msgpackr's arena. */
export function packTokens(tokens: readonly Token[]): Uint8Array {
  return packr().pack(tokens);
}

/**
 * msgpackr makes a DataView for each Buffer that it has not seen, which costs more than a small row does. So it gets
 * a wide window, though not the whole of a buffer that may be longer than a Buffer can be.
 */
const windows = new WeakMap<ArrayBufferLike, Buffer>();
const WINDOW_BYTES = 1 << 28;

/** Byte tokens alias `bytes`. */
export function unpackTokens({ buffer, byteOffset, byteLength }: Uint8Array): Token[] {
  let window = windows.get(buffer);
  if (!window || byteOffset < window.byteOffset || byteOffset + byteLength > window.byteOffset + window.length) {
    const from = byteOffset - (byteOffset % WINDOW_BYTES);
    window = Buffer.from(buffer, from, Math.min(buffer.byteLength - from, WINDOW_BYTES + byteLength));
    windows.set(buffer, window);
  }
  const start = byteOffset - window.byteOffset;
  return packr().unpack(window, { start, end: start + byteLength }) as Token[];
}

const MAX_JSON_TOKENS = 256;
const MAX_JSON_CHARS = 4096;
/** No list in MessagePack starts with this byte. */
const OPEN_BRACKET = 0x5b;

/** Taken at the start, since `setup` may patch them. */
const { parse, stringify } = JSON;

const isExactInJson = (token: Token): boolean =>
  typeof token === 'number'
    ? Number.isFinite(token)
    : token === null || (typeof token === 'string' && token.length <= MAX_JSON_CHARS) || typeof token === 'boolean';

/**
 * For what is never stored: a function's captures, or an error. These are mostly small. As JSON they spare every thread
 * the loading of msgpackr, which may also be impossible for the very reason that an error tells.
 */
export function packMessage(tokens: readonly Token[]): Uint8Array {
  const isJson = tokens.length <= MAX_JSON_TOKENS && tokens.every(isExactInJson);
  return new Uint8Array(isJson ? Buffer.from(`[${tokens.map((token) => stringify(token))}]`) : packTokens(tokens));
}

export function unpackMessage(bytes: Uint8Array): Token[] {
  if (bytes[0] !== OPEN_BRACKET) return unpackTokens(bytes);
  return parse(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString());
}
