// The two steps of which Snappy and LZ4 are made: a literal copies input, and a match copies earlier output.
// Both may write up to 7 bytes too many, but never beyond `target`. The steps that follow overwrite those.

/** From this length on, a native copy is worth its call. */
const LONG_BYTES = 96;

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

const bytesOf = (view: DataView, at: number, length: number): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset + at, length);

/** Copies words while `room` allows, which is what is left of the shorter of the two arrays. */
function copy(source: DataView, from: number, target: DataView, to: number, length: number, room: number): void {
  if (length + 8 > room) {
    for (let i = 0; i < length; i++) target.setUint8(to + i, source.getUint8(from + i));
    return;
  }
  for (let i = 0; i < length; i += 8) {
    target.setInt32(to + i, source.getInt32(from + i, true), true);
    target.setInt32(to + i + 4, source.getInt32(from + i + 4, true), true);
  }
}

export function copyLiteral(
  source: DataView,
  from: number,
  target: DataView,
  to: number,
  length: number,
  room: number,
): void {
  if (length > room) throw new Error('a literal lies past its end');
  if (length < LONG_BYTES) copy(source, from, target, to, length, room);
  else bytesOf(target, to, length).set(bytesOf(source, from, length));
}

export function copyMatch(target: DataView, to: number, distance: number, length: number, room: number): void {
  if (distance === 0 || distance > to || length > room) throw new Error('a match lies outside its data');
  // A match that is nearer than a word repeats bytes that it has yet to write.
  copy(target, to - distance, target, to, length, distance < 4 ? 0 : room);
}
