// What a file's first bytes say about its encoding.
import { KindlingError } from '#base/errors.js';
import type { InputFile } from '../io/input-file.js';

export interface Signature {
  /** The encoding that a mark or the user names, or the pattern of UTF-16. */
  readonly encoding: string | undefined;
  readonly markLength: number;
}

/** In these a byte below 128 is always that ASCII character, so a file can be cut without decoding it. */
const KEEPS_ASCII = /^(utf-8|windows-\d+|iso-8859-.+|koi8-.|ibm866|macintosh|x-mac-cyrillic)$/;

const MARKS: readonly (readonly [hex: string, encoding: string])[] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32'],
  ['0000feff', 'utf-32'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** Files that are taken for text by mistake, by their first bytes. */
const NOT_TEXT: readonly (readonly [hex: RegExp, reason: string])[] = [
  [/^504b0304/, 'it is a ZIP archive or an Excel workbook. Unpack it, or save the sheet as CSV.'],
  [/^d0cf11e0/, 'it is an old Excel or Word file. Save the sheet as CSV.'],
  [/^5041523115/, 'it is a Parquet file. Read it with parquetFile().'],
  [/^4b494e444c494e47..000000/, 'it is an object file. Read it with objectFile().'],
  [/^425a683.314159265359/, 'it is compressed with bzip2. Unpack it, or compress it with gzip or zstd.'],
  [/^fd377a585a00/, 'it is compressed with xz. Unpack it, or compress it with gzip or zstd.'],
  [/^(fffe0000|0000feff)/, 'it is UTF-32. Convert it: iconv -f UTF-32 -t UTF-8 FILE'],
];

export const keepsAscii = (encoding: string | undefined): boolean =>
  encoding === undefined || KEEPS_ASCII.test(encoding);

export function isSplittableText(file: InputFile, given: string | undefined): boolean {
  return file.codec === undefined && keepsAscii(signatureOf(file.head, given).encoding);
}

/** A byte-order mark outranks the option, so that one option serves a folder of old and new files. */
export function signatureOf(head: Buffer, given: string | undefined): Signature {
  const start = head.toString('hex', 0, 4);
  const mark = MARKS.find(([hex]) => start.startsWith(hex));
  if (mark) return { encoding: mark[1], markLength: mark[0].length / 2 };
  return { encoding: given ?? unmarkedUtf16(head), markLength: 0 };
}

export function refuseIfNotText(head: Buffer, path: string): void {
  const start = head.toString('hex', 0, 12);
  const found = NOT_TEXT.find(([hex]) => hex.test(start));
  if (found) throw notText(path, found[1]);
  if (head.toString('latin1', 257, 262) === 'ustar' && head[256] === 0) {
    throw notText(path, 'it is a tar archive. Unpack it first.');
  }
}

export const NAME_THE_ENCODING =
  "Name its encoding, as in { encoding: 'windows-1252' }, 'windows-1250', 'windows-1251', 'gbk' or 'shift_jis'.";
export const OR_REPLACE = "To read damaged bytes as U+FFFD, pass { invalidBytes: 'replace' }.";

export function notText(path: string, reason: string): KindlingError {
  return new KindlingError('BAD_INPUT', `Cannot read ${path} as text: ${reason}`);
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
  return best && `utf-16${best.order.toLowerCase()}`;
}
