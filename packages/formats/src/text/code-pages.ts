// Decodes the encodings other than UTF-8.
import type * as Encodings from '@exodus/bytes/encoding.js';
import { loadPackage } from '#base/lazy.js';
import type { InputFile } from '../io/input-file.js';
import { REPLACEMENT } from './damage.js';
import { NAME_THE_ENCODING, notText, OR_REPLACE } from './encoding.js';

/** Takes the next bytes, or `undefined` at the end. */
type Decode = (bytes: Buffer | undefined) => string;

/** No UTF-8 has this byte. */
const INVALID_BYTE = '\xff';

/** Node's own decoder changes characters of the Korean, Chinese, Japanese and some single-byte code pages. */
export function decoderOf(encoding: string, fatal: boolean): Decode {
  const Decoder = encoding.startsWith('utf-')
    ? TextDecoder
    : (loadPackage('@exodus/bytes/encoding.js') as typeof Encodings).TextDecoder;
  const decoder = new Decoder(encoding, { fatal });
  return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
}

/**
 * Gives UTF-8 for an encoding in which line ends cannot be found byte by byte. If it `passesDamage`, what cannot be
 * decoded becomes a byte that is invalid in UTF-8 too.
 */
export function* transcoded(file: InputFile, encoding: string, passesDamage: boolean): Generator<Buffer> {
  const strict = decoderOf(encoding, true);
  const lenient = passesDamage ? decoderOf(encoding, false) : undefined;
  // Until the strict decoder fails, each U+FFFD is one that the file really holds.
  let hasFailed = false;

  function utf8Of(bytes: Buffer | undefined): Buffer {
    const replaced = lenient?.(bytes);
    try {
      if (!hasFailed) return Buffer.from(strict(bytes));
    } catch {
      hasFailed = true;
    }
    if (replaced === undefined) {
      const problem = `it is not valid ${encoding}: it is cut off, damaged or in another encoding.`;
      throw notText(file.path, `${problem} ${NAME_THE_ENCODING} ${OR_REPLACE}`);
    }
    const pieces = replaced.split(REPLACEMENT).map((piece) => Buffer.from(piece).toString('latin1'));
    return Buffer.from(pieces.join(INVALID_BYTE), 'latin1');
  }

  for (const chunk of file.content()) yield utf8Of(chunk);
  yield utf8Of(undefined);
}
