import { CR, countLines, LF } from '../text/lines.js';
import { closingQuote, type Dialect, endsInQuotes, isEscaped, QUOTE, SPACE } from './quotes.js';

/** What is wrong with a record's quotes. Only `stray` ones leave it readable. */
export type QuoteFault = 'stray' | 'unclosed' | 'backslash';

/** Splits text into records, one at a time. The record that it is at is in its public fields. */
export class CsvParser {
  /** Reused, so only the first `count` belong to the record. */
  readonly fields: string[] = [];
  count = 0;
  /** The index of the record's first line among all that the parser was given. */
  line = 0;
  lineCount = 0;
  hasQuotes = false;
  fault: QuoteFault | undefined;
  /** The size so far of a record whose quotes are still open at the end of the text, or 0. */
  waitingBytes = 0;
  readonly #dialect: Dialect;
  #text = '';
  #start = 0;
  #at = 0;
  #isLast = false;
  // The next of each character, found by the native search and kept until it is passed.
  #lf = -1;
  #cr = -1;
  #delimiter = -1;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
  }

  /** The text of the record, without its line end. */
  get text(): string {
    return this.#text.slice(this.#start, this.#at).replace(/\r?\n$|\r$/, '');
  }

  /** The length of the record, with its line end. */
  get length(): number {
    return this.#at - this.#start;
  }

  /** What is left once `next` has returned false. It is the start of a record whose quotes are open. */
  get rest(): string {
    return this.#text.slice(this.#at);
  }

  /** Takes whole lines. */
  feed(text: string): void {
    this.#text = this.#at === 0 ? this.#text + text : this.rest + text;
    this.#at = 0;
    this.#lf = this.#cr = this.#delimiter = -1;
    // A long record is parsed again only when its end has come.
    const isStillOpen = this.waitingBytes > 0 && endsInQuotes(text, true, this.#dialect);
    this.waitingBytes = isStillOpen ? this.waitingBytes + Buffer.byteLength(text) : 0;
  }

  /** Says that no more text follows. */
  end(): void {
    this.feed('');
    this.#isLast = true;
    this.waitingBytes = 0;
  }

  /** Whether the record is an empty row of a sheet, or a blank line. */
  isBlank(): boolean {
    if (this.hasQuotes) return false;
    for (let i = 0; i < this.count; i++) {
      const field = this.fields[i];
      const code = field.charCodeAt(0);
      // The old end-of-file character counts as blank.
      if ((code > SPACE && code < 0x7f) || (field.trim() !== '' && field !== '\x1a')) return false;
    }
    return true;
  }

  /** Moves to the next record, if there is a whole one. */
  next(): boolean {
    const text = this.#text;
    const { length } = text;
    const start = this.#at;
    if (start >= length || this.waitingBytes > 0) return false;
    const { fields } = this;
    const { delimiter, quote, trim, backslashEscapes } = this.#dialect;
    let lineEnd = this.#lineEndFrom(start);
    let nextDelimiter = this.#delimiter;
    let count = 0;
    let hasQuotes = false;
    let spansLines = false;
    this.fault = undefined;

    for (let at = start; ; ) {
      let open = at;
      while (open < lineEnd && text.charCodeAt(open) === SPACE) open++;
      let close = -1;
      if (open < lineEnd && text.charCodeAt(open) === QUOTE && quote) {
        hasQuotes = true;
        close = closingQuote(text, open + 1, backslashEscapes);
        if (close < 0) {
          if (!this.#isLast) {
            this.waitingBytes = Buffer.byteLength(this.rest);
            return false;
          }
          this.fault = 'unclosed';
          spansLines = true;
          lineEnd = length;
          break;
        }
      }
      const crossesLine = close > lineEnd;
      if (crossesLine) {
        spansLines = true;
        lineEnd = this.#lineEndFrom(close);
      }
      const from = close < 0 ? at : close;
      if (nextDelimiter < from && (nextDelimiter = text.indexOf(delimiter, from)) < 0) nextDelimiter = length;
      const end = Math.min(nextDelimiter, lineEnd);
      if (close >= 0) fields[count++] = this.#quotedField(open, close, end, crossesLine);
      else fields[count++] = trim ? text.slice(at, end).trim() : text.slice(at, end);
      if (end === lineEnd) break;
      at = end + 1;
    }

    const isCrLf = lineEnd + 1 < length && text.charCodeAt(lineEnd) === CR && text.charCodeAt(lineEnd + 1) === LF;
    this.#start = start;
    this.#at = lineEnd + (isCrLf ? 2 : 1);
    this.#delimiter = nextDelimiter;
    this.count = count;
    this.hasQuotes = hasQuotes;
    this.line += this.lineCount;
    this.lineCount = spansLines ? countLines(text.slice(start, lineEnd)) : 1;
    return true;
  }

  #lineEndFrom(at: number): number {
    const text = this.#text;
    if (this.#lf < at && (this.#lf = text.indexOf('\n', at)) < 0) this.#lf = text.length;
    if (this.#cr < at && (this.#cr = text.indexOf('\r', at)) < 0) this.#cr = text.length;
    return Math.min(this.#lf, this.#cr);
  }

  #quotedField(open: number, close: number, end: number, crossesLine: boolean): string {
    const text = this.#text;
    if (end === close + 1 || text.slice(close + 1, end).trim() === '') {
      const inner = text.slice(open + 1, close);
      if (this.#dialect.backslashEscapes) return inner.replace(/\\(["\\])|"(")/g, '$1$2');
      return inner.includes('"') ? inner.replaceAll('""', '"') : inner;
    }
    // Text follows the closing quote. Across lines, that is the opening quote of some later row.
    if (crossesLine) this.fault = 'unclosed';
    else if (isEscaped(text, close, open + 1)) this.fault = 'backslash';
    else this.fault ??= 'stray';
    const field = text.slice(open, end).trimEnd();
    // In "say "hi" now" the outer quotes are the field's own. In "Big" Joe and "a" or "b" they are text.
    const isWrapped = field.endsWith('"') && text.charCodeAt(close + 1) !== SPACE;
    return isWrapped ? field.slice(1, -1) : field;
  }
}
