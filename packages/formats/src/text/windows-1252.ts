// Western text that Windows saved. Patterns here see bytes as the characters of Latin-1.

/** The characters of bytes 0x80 to 0x9f. Some versions of Node decode these as Latin-1, so they are listed here. */
const HIGH_CONTROLS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** The bytes that have no character, which decode as themselves. */
export const UNASSIGNED = /[\x81\x8d\x8f\x90\x9d]/g;

/** UTF-8's accents and punctuation, which as Windows-1252 spell nothing that people write. */
const UTF8_SEQUENCE = /[\xc2\xc3][\x80-\xbf]|[\xe2\xef][\x80-\xbf]{2}|\xf0\x9f[\x80-\xbf]{2}/;

const SIGNS_OF_OTHER_ENCODINGS: readonly RegExp[] = [
  // Not assigned, or hardly ever used, but common letters elsewhere.
  /[\x81\x8d\x8f\x90\x9d\x83\x88\x98\x9f\xff]/,
  // Words of other scripts have no ASCII letters.
  /[\x80-\x9f\xa1-\xff]{4}|(?<![a-z])[\xc0-\xff]{3}(?![a-z])/i,
  /(?<![a-z\x80-\xff])(?:[\xc0-\xff][\xa1-\xff]|[\xa1-\xbf][\xc0-\xff])(?![a-z\x80-\xff])/i,
  // The letters of DOS, Macintosh and Central European code pages turn into symbols and capitals within words.
  /[A-Za-z][\x80\x82\x84\x86\x87\x89\x8b\x9b\xa1-\xa9\xac\xaf\xb1\xb3\xb6\xb8\xb9\xbc-\xbf][a-z]/,
  /[a-z]{2}[\x8a\x8c\x8e]|[\xa3\xa5\xaf][a-z\xe0-\xfe]{2}/,
];

export function decodeWindows1252(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (char) => HIGH_CONTROLS[char.charCodeAt(0) - 0x80]);
}

/** Whether bytes that are not UTF-8 read as Western text. */
export function isEvidentlyWestern(sample: Buffer): boolean {
  const text = sample.toString('latin1');
  return !text.includes('\0') && !UTF8_SEQUENCE.test(text) && !SIGNS_OF_OTHER_ENCODINGS.some((sign) => sign.test(text));
}

/** Where UTF-8 is mixed in, or -1. */
export const firstUtf8Sequence = (bytes: Buffer): number => bytes.toString('latin1').search(UTF8_SEQUENCE);
