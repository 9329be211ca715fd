import { CHUNK_SLACK_BYTES, Dictionary, Utf8Chunk, Utf8Column } from '#columns/batches/utf8.js';
import type { Value } from './value.js';

/** The text of a constant string, if UTF-8 can hold it. */
export function textOf(value: Value | undefined): string | undefined {
  const isText = value?.kind === 'constant' && typeof value.value === 'string' && value.value.isWellFormed();
  return isText ? (value.value as string) : undefined;
}

/** The bytes of a constant string. In valid UTF-8 they are found exactly where the string is. */
export function bytesOf(value: Value | undefined): Uint8Array | undefined {
  const text = textOf(value);
  return text === undefined ? undefined : new Uint8Array(Buffer.from(text));
}

/** The constant strings that a loop chooses among. A row holds only a number, so as a key it needs no hashing. */
export class Literals {
  readonly #strings: string[] = [];
  #dictionary: Dictionary | undefined;

  /** Adds strings, and gives the number of the first. The others get the numbers after it. */
  add(...strings: string[]): number {
    return this.#strings.push(...strings) - strings.length;
  }

  /** Read this only after the loop has been written, since writing it adds strings. */
  get dictionary(): Dictionary | undefined {
    if (this.#strings.length === 0) return undefined;
    return (this.#dictionary ??= dictionaryOf(this.#strings));
  }
}

function dictionaryOf(strings: readonly string[]): Dictionary {
  const joined = strings.join('');
  const bytes = Buffer.alloc(Buffer.byteLength(joined) + CHUNK_SLACK_BYTES);
  const offsets = new Int32Array(strings.length + 1);
  for (const [i, text] of strings.entries()) offsets[i + 1] = offsets[i] + bytes.write(text, offsets[i]);
  const chunk = new Utf8Chunk(bytes, offsets[strings.length] === joined.length);
  const dictionary = new Dictionary(
    new Utf8Column(chunk, offsets.subarray(0, -1), offsets.subarray(1)),
    strings.length,
  );
  Object.assign(dictionary.strings, strings);
  return dictionary;
}
