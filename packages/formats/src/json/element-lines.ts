// Turns one JSON array into JSON Lines, in place: each comma between its elements becomes a line end, and each line end
// a space. Only quotes and brackets are followed here. What is within an element is checked by the reader of lines.
import { KindlingError, show } from '#base/errors.js';
import type { Fill } from '../io/input-file.js';
import type { LineMaker } from '../text/input.js';
import { CR, LF } from '../text/lines.js';

const [TAB, SPACE, QUOTE, COMMA, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, END_OF_FILE] = Buffer.from('\t ",\\[]\x1a');

/** The bytes that matter within an element. */
const Mark = { none: 0, quote: 1, open: 2, close: 3, comma: 4, lineEnd: 5 } as const;
const MARKS = new Uint8Array(256);
for (const [i, characters] of ['"', '[{', ']}', ',', '\r\n'].entries()) {
  for (const byte of Buffer.from(characters)) MARKS[byte] = i + 1;
}

type State = 'beforeArray' | 'beforeElement' | 'element' | 'string' | 'escape' | 'afterArray';

const NOT_ONE_ARRAY =
  'If it has a value on each line, read it with jsonLines(). If it is one object, read it with wholeTextFiles() and ' +
  'JSON.parse().';
const CORRECT_IT = 'Correct the file, or copy it again.';

/** What is wrong with the array itself is never skipped, since nobody can tell how many elements that would lose. */
export class ElementLines implements LineMaker {
  readonly #path: string;
  readonly #maxBytes: number;
  #state: State = 'beforeArray';
  /** How many brackets are open within the element. */
  #depth = 0;
  #line = 1;
  /** Where an LF would be the second half of a CRLF. */
  #afterCr = -1;
  /** The line on which each element starts, from the element `#forgotten` on. */
  readonly #startLines: number[] = [];
  #forgotten = 0;
  /** It waits until the elements before it are given. */
  #failure: Error | undefined;

  constructor(path: string, maxBytes: number) {
    this.#path = path;
    this.#maxBytes = maxBytes;
  }

  fillFrom(fill: Fill): Fill {
    return (target) => {
      const length = this.#failure ? 0 : this.#convert(target, fill(target));
      if (length === 0) this.#checkEnd();
      return length;
    };
  }

  tooLong(): Error {
    return new KindlingError(
      'TOO_LARGE',
      `Cannot read ${this.#path}: an element near line ${this.#startLines[0] ?? this.#line} is longer than ` +
        `${this.#maxBytes} bytes. Close its brackets if they are left open, or raise the option maxLineBytes.`,
    );
  }

  placeOf(index: number): string {
    return `line ${this.#startLines[index - this.#forgotten]}, element ${index + 1}`;
  }

  forgetBefore(index: number): void {
    this.#forgotten += this.#startLines.splice(0, index - this.#forgotten).length;
  }

  get #count(): number {
    return this.#forgotten + this.#startLines.length;
  }

  /** Gives how many bytes come before a failure. */
  #convert(bytes: Buffer, length: number): number {
    let at = 0;
    while (at < length && this.#failure === undefined) {
      const isOutside =
        this.#state === 'beforeElement' || this.#state === 'beforeArray' || this.#state === 'afterArray';
      at = isOutside ? this.#passOutside(bytes, at, length) : this.#passElement(bytes, at, length);
    }
    this.#afterCr -= length;
    return at;
  }

  /** Passes white space, and deals with the byte after it. */
  #passOutside(bytes: Buffer, from: number, length: number): number {
    for (let at = from; at < length; at++) {
      const byte = bytes[at];
      if (byte === LF || byte === CR) this.#passLineEnd(bytes, at);
      else if (byte === END_OF_FILE && this.#state === 'afterArray') bytes[at] = SPACE;
      else if (byte !== SPACE && byte !== TAB) return this.#start(bytes, at);
    }
    return length;
  }

  #start(bytes: Buffer, at: number): number {
    const byte = bytes[at];
    if (this.#state === 'afterArray') return this.#fail(at, `more follows the end of the array. ${NOT_ONE_ARRAY}`);
    if (this.#state === 'beforeArray') {
      if (byte !== OPEN_ARRAY) {
        return this.#fail(
          at,
          `it starts with ${show(String.fromCharCode(byte))}, and so is no JSON array. ${NOT_ONE_ARRAY}`,
        );
      }
      this.#state = 'beforeElement';
    } else if (byte === CLOSE_ARRAY && this.#count === 0) {
      this.#state = 'afterArray';
    } else {
      if (byte === COMMA || byte === CLOSE_ARRAY) return this.#fail(at, `it has a comma too many. ${CORRECT_IT}`);
      this.#startLines.push(this.#line);
      this.#state = 'element';
      return at;
    }
    bytes[at] = SPACE;
    return at + 1;
  }

  /** Goes on to the end of the element, or of the bytes. */
  #passElement(bytes: Buffer, from: number, length: number): number {
    const marks = MARKS;
    let at = this.#state === 'element' ? from : this.#passString(bytes, from, length);
    while (at < length && this.#failure === undefined) {
      let mark = marks[bytes[at]];
      while (mark === Mark.none && ++at < length) mark = marks[bytes[at]];
      if (mark === Mark.quote) {
        at = this.#passString(bytes, at + 1, length);
        continue;
      }
      if (mark === Mark.none) break;
      if (mark === Mark.open) this.#depth++;
      else if (mark === Mark.lineEnd) this.#passLineEnd(bytes, at);
      else if (this.#depth === 0) return this.#endElement(bytes, at);
      else if (mark === Mark.close) this.#depth--;
      at++;
    }
    return at;
  }

  #endElement(bytes: Buffer, at: number): number {
    const byte = bytes[at];
    if (byte !== COMMA && byte !== CLOSE_ARRAY)
      return this.#fail(at, `a brace closes that was not opened. ${CORRECT_IT}`);
    this.#state = byte === COMMA ? 'beforeElement' : 'afterArray';
    bytes[at] = LF;
    return at + 1;
  }

  /** Goes on to after the closing quote, or to the end of the bytes. */
  #passString(bytes: Buffer, from: number, length: number): number {
    let isEscaped = this.#state === 'escape';
    for (let at = from; at < length; at++) {
      const byte = bytes[at];
      if (byte > QUOTE && byte !== BACKSLASH) isEscaped = false;
      else if (byte === LF || byte === CR) return this.#fail(at, `a string is not closed on its line. ${CORRECT_IT}`);
      else if (byte !== QUOTE || isEscaped) isEscaped = byte === BACKSLASH && !isEscaped;
      else {
        this.#state = 'element';
        return at + 1;
      }
    }
    this.#state = isEscaped ? 'escape' : 'string';
    return length;
  }

  #passLineEnd(bytes: Buffer, at: number): void {
    if (bytes[at] === CR || at !== this.#afterCr) this.#line++;
    if (bytes[at] === CR) this.#afterCr = at + 1;
    bytes[at] = SPACE;
  }

  #checkEnd(): void {
    if (this.#state !== 'beforeArray' && this.#state !== 'afterArray') {
      const last =
        this.#state === 'beforeElement' ? '' : ` The last element starts on line ${this.#startLines.at(-1)}.`;
      this.#fail(
        0,
        `the array is never closed: the file is cut off, or lacks a bracket or a quote.${last} ${CORRECT_IT}`,
      );
    }
    if (this.#failure) throw this.#failure;
  }

  #fail(at: number, problem: string): number {
    this.#failure ??= new KindlingError('BAD_INPUT', `Cannot read ${this.#path}, line ${this.#line}: ${problem}`);
    return at;
  }
}
