// Finds where rows start in the middle of a file, although quoted fields may hold line ends.
//
// Whether a line starts within quotes depends on all that is before it. So a stretch before it is read under both
// assumptions, which nearly always come to agree at the first quoted field. If they do not, the stretch is made longer,
// until it reaches a known row, or is longer than a row may be. The answer is exact, and no guess.
import type { ByteRange } from '../io/bytes.js';
import type { TextInput } from '../text/input.js';
import { nextLineStart } from '../text/lines.js';
import { closingQuote, type Dialect, endsInQuotes, QUOTE } from './quotes.js';

const FIRST_WINDOW_BYTES = 64 * 1024;
const WINDOW_GROWTH = 32;

export class RowBoundaries {
  readonly #input: TextInput;
  readonly #dialect: Dialect;
  readonly #maxRowBytes: number;

  constructor(input: TextInput, dialect: Dialect, maxRowBytes: number) {
    this.#input = input;
    this.#dialect = dialect;
    this.#maxRowBytes = maxRowBytes;
  }

  /** The first row that starts at or after the line start `offset`. A row is `known` to start somewhere before. */
  rowStartFrom(offset: number, known: number): number {
    if (offset <= known) return known;
    return this.#dialect.quote && this.#isInQuotes(offset, known) ? this.endOfRow(offset) : offset;
  }

  /** Whether the stretch before `offset` has a quote, as far back as a row that is still open could start. */
  #hasQuoteBefore(offset: number, known: number): boolean {
    const first = Math.max(known, offset - this.#maxRowBytes - FIRST_WINDOW_BYTES);
    const stretches: ByteRange[] = [];
    for (let to = offset, step = FIRST_WINDOW_BYTES; to > first; to -= step, step *= 2)
      stretches.push([Math.max(first, to - step), to]);
    const { file } = this.#input;
    for (const [i, [from, to]] of stretches.entries()) {
      // A file with no quote nearby mostly has none at all.
      if (i === 1) file.expect(() => stretches.slice(1).map((stretch) => [stretch]));
      for (const bytes of file.chunks(from, to)) if (bytes.includes(QUOTE)) return true;
    }
    return false;
  }

  #isInQuotes(offset: number, known: number): boolean {
    if (!this.#hasQuoteBefore(offset, known)) return false;
    const enough = this.#maxRowBytes + FIRST_WINDOW_BYTES;
    for (let window = FIRST_WINDOW_BYTES; ; ) {
      const from = offset - window <= known ? known : this.#input.lineStartAfter(offset - window, offset);
      let ifOutside = false;
      let ifInside = from > known;
      let hasClosed = false;
      for (const bytes of this.#input.bytes({ from, to: offset })) {
        if (!bytes.includes(QUOTE)) continue;
        const text = bytes.toString('latin1');
        const haveAgreed = ifInside === ifOutside;
        hasClosed ||= closingQuote(text, 0, this.#dialect.backslashEscapes) >= 0;
        ifOutside = endsInQuotes(text, ifOutside, this.#dialect);
        ifInside = haveAgreed ? ifOutside : endsInQuotes(text, ifInside, this.#dialect);
      }
      // A field that is open for so long fails the split that owns its row.
      if (ifInside === ifOutside || (!hasClosed && offset - from > this.#maxRowBytes)) return ifOutside;
      window = window < enough ? Math.min(window * WINDOW_GROWTH, enough) : window * 2;
    }
  }

  /** Where the row ends that is within quotes at the line start `offset`. */
  endOfRow(offset: number): number {
    let position = offset;
    for (const bytes of this.#input.bytes({ from: offset, to: Infinity })) {
      const text = bytes.toString('latin1');
      for (let at = 0; at < text.length; ) {
        const next = nextLineStart(text, at);
        if (!endsInQuotes(text.slice(at, next), true, this.#dialect)) return position + next;
        at = next;
      }
      position += bytes.length;
      if (position - offset > this.#maxRowBytes) break;
    }
    return position;
  }
}
