import { isAscii, isUtf8 } from 'node:buffer';
import { KindlingError } from '#core/errors.js';

/** How much of a file's beginning `checkSignature` wants to see. */
export const SIGNATURE_BYTES = 1024;

const startsWith = (bytes: Buffer, ...prefix: number[]): boolean => prefix.every((byte, i) => bytes[i] === byte);

/** The length of the UTF-8 byte-order mark that `head` starts with, or 0. */
export function byteOrderMarkLength(head: Buffer): number {
  return startsWith(head, 0xef, 0xbb, 0xbf) ? 3 : 0;
}

/** Refuses a file whose first bytes show that it is compressed, or in a wider encoding than UTF-8. */
export function checkSignature(head: Buffer, path: string): void {
  if (startsWith(head, 0x1f, 0x8b)) {
    throw notText(path, 'it is compressed with gzip (signature at byte offset 0). Unpack it first: gunzip --keep FILE');
  }
  const marked = markedEncoding(head);
  if (marked) throw notText(path, `it is ${marked} (byte-order mark at byte offset 0). ${convertFrom(marked)}`);
  const guessed = unmarkedUtf16(head);
  if (guessed) {
    const evidence = `zero bytes between its characters, from byte offset ${head.indexOf(0)}`;
    throw notText(path, `it looks like ${guessed} without a byte-order mark (${evidence}). ${convertFrom(guessed)}`);
  }
}

/** Decodes whole characters of UTF-8, found at `offset` in the file. Anything else is an error, never U+FFFD. */
export function decodeUtf8(bytes: Buffer, path: string, offset: number): string {
  // Latin-1 is a plain copy, and gives the same text for ASCII.
  if (isAscii(bytes)) return bytes.toString('latin1');
  if (isUtf8(bytes)) return bytes.toString('utf8');
  const at = firstInvalidByte(bytes);
  throw notText(
    path,
    `byte 0x${bytes.toString('hex', at, at + 1)} at byte offset ${offset + at} is not valid UTF-8. ` +
      `The file is binary, damaged or in another encoding, such as Windows-1252. ${convertFrom('WINDOWS-1252')}`,
  );
}

function markedEncoding(head: Buffer): string | undefined {
  if (startsWith(head, 0xff, 0xfe, 0, 0) || startsWith(head, 0, 0, 0xfe, 0xff)) return 'UTF-32';
  if (startsWith(head, 0xff, 0xfe) || startsWith(head, 0xfe, 0xff)) return 'UTF-16';
  return undefined;
}

/**
 * UTF-16 of Latin, Greek or Cyrillic text is often valid UTF-8 too, so decoding would not catch it.
 * It shows in ASCII characters, above all spaces and line ends, that are each padded with a zero byte.
 * A few zero bytes in UTF-8 text are data, and do not make that pattern.
 */
function unmarkedUtf16(head: Buffer): string | undefined {
  if (head.length < 4 || head.length % 2 !== 0 || !head.includes(0)) return undefined;
  const isGap = (code: number): boolean => code === 0x20 || code === 0x09 || code === 0x0a || code === 0x0d;
  const gapBytes = head.filter(isGap).length;
  const candidates = (['LE', 'BE'] as const).map((order) => {
    const units = Array.from({ length: head.length / 2 }, (_, i) => head[`readUInt16${order}`](i * 2));
    const gaps = units.filter(isGap).length;
    const ascii = gaps + units.filter((unit) => unit > 0x20 && unit < 0x7f).length;
    return { order, ascii, fits: ascii > units.length * 0.75 || (gaps >= 2 && gaps > gapBytes * 0.75) };
  });
  const best = candidates.filter(({ fits }) => fits).sort((a, b) => b.ascii - a.ascii)[0];
  return best && `UTF-16${best.order}`;
}

/** Decoding and encoding again changes nothing before the first invalid sequence. */
function firstInvalidByte(bytes: Buffer): number {
  const repaired = Buffer.from(bytes.toString('utf8'));
  let at = 0;
  while (bytes[at] === repaired[at]) at++;
  // The sequence may begin like the replacement character does: step back to that character's first byte.
  while ((repaired[at]! & 0xc0) === 0x80) at--;
  return at;
}

function convertFrom(encoding: string): string {
  return `Save it as UTF-8, or convert it: iconv -f ${encoding} -t UTF-8 FILE`;
}

function notText(path: string, reason: string): KindlingError {
  return new KindlingError('BAD_INPUT', `Cannot read ${path} as UTF-8 text: ${reason}`);
}
