// The names in a folder, also those that are not UTF-8.
import { isUtf8 } from 'node:buffer';
import { readdirSync } from 'node:fs';

/** As in Python, a byte of a name that is not UTF-8 is held as this plus the byte, which no valid name contains. */
const ESCAPED_BYTES = 0xdc00;

export function namesIn(folder: string): string[] {
  const names = readdirSync(systemPath(folder));
  if (process.platform === 'win32' || !names.some((name) => name.includes('\ufffd'))) return names;
  return readdirSync(systemPath(folder), 'buffer').map((bytes) =>
    isUtf8(bytes)
      ? bytes.toString()
      : String.fromCharCode(...Array.from(bytes, (byte) => (byte < 0x80 ? byte : ESCAPED_BYTES + byte))),
  );
}

/** What to pass to the system for a path that may hold names from `namesIn`. */
export function systemPath(path: string): string | Buffer {
  if (path.isWellFormed() || process.platform === 'win32') return path;
  return Buffer.concat(
    Array.from(path, (character) =>
      character.isWellFormed() ? Buffer.from(character) : Buffer.of(character.charCodeAt(0) - ESCAPED_BYTES),
    ),
  );
}
