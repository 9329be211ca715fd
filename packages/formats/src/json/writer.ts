// Writes a line for each row, as JSON or as text. The two differ only for strings and numbers past 2^53.
import { KindlingError } from '#base/errors.js';
import type { Batch } from '#columns/batches/column.js';
import { RowState } from '#columns/batches/views.js';
import { appendSpan, tryAppendText } from '#columns/bytes/append-strings.js';
import { ByteBuffer } from '#columns/bytes/byte-buffer.js';
import { rowText } from '#core/rows/row-text.js';
import type { PartReport, PartWriter } from '../io/format.js';
import type { PartFile } from '../io/part-file.js';
import { type Shredded, Shredder } from '../tables/shredder.js';
import { Vector } from '../tables/vector.js';
import { appendJson, appendNext, appendNull } from './encoder.js';

/** The JSON of a batch's rows: the values of its vectors, with the same punctuation and keys around them each time. */
class Template {
  readonly #vectors: Vector[] = [];
  readonly #literals = new ByteBuffer();
  /** Where the literal before each vector starts, and the one after the last. */
  readonly #starts = [0];

  /** Gives false if a row might be refused, or has a `toJSON`. */
  tryAdd(shredded: Shredded, isElement: boolean): boolean {
    const literals = this.#literals;
    if (shredded instanceof Vector) {
      this.#vectors.push(shredded);
      this.#starts.push(literals.length);
      return (
        (isElement || !shredded.hasUndefined) && (shredded.kind !== 'number' || areWithin(shredded, Number.MAX_VALUE))
      );
    }
    const { names, fields } = shredded;
    if (names?.includes('toJSON') || 'toJSON' in Array.prototype) return false;
    literals.appendText(names ? '{' : '[');
    for (const [i, field] of fields.entries()) {
      literals.appendText((i > 0 ? ',' : '') + (names ? `${JSON.stringify(names[i])}:` : ''));
      if (!this.tryAdd(field, names === undefined)) return false;
    }
    literals.appendText(names ? '}' : ']');
    return true;
  }

  appendRow(out: ByteBuffer, row: number): void {
    const vectors = this.#vectors;
    const starts = this.#starts;
    const literals = this.#literals;
    for (let i = 0; i < vectors.length; i++) {
      appendSpan(out, literals, starts[i], starts[i + 1]);
      if (vectors[i].states[row] === RowState.value) appendNext(out, vectors[i]);
      else appendNull(out);
    }
    appendSpan(out, literals, starts[vectors.length], literals.length);
  }
}

function areWithin({ numbers, valueCount }: Vector, most: number): boolean {
  for (let i = 0; i < valueCount; i++) if (!(Math.abs(numbers[i]) <= most)) return false;
  return true;
}

export class JsonLinesWriter implements PartWriter {
  protected readonly part: PartFile;
  readonly #shredder = new Shredder();

  constructor(part: PartFile) {
    this.part = part;
  }

  write(row: unknown): void {
    if (typeof row === 'number' && !Number.isFinite(row)) {
      const message = `Cannot write the row ${row} as JSON, which has no form for it. Map it to null or a string first.`;
      throw new KindlingError('CANNOT_WRITE', message);
    }
    appendJson(this.part.buffer, row, undefined, row, 0);
    this.part.endLine();
  }

  tryWriteBatch(batch: Batch): boolean {
    const shredded = this.#shredder.tryShred(batch);
    return shredded !== undefined && this.tryWriteShredded(shredded, batch.to - batch.from);
  }

  protected tryWriteShredded(shredded: Shredded, rows: number): boolean {
    const { part } = this;
    const template = new Template();
    if (!template.tryAdd(shredded, false)) return false;
    for (let row = 0; row < rows; row++) {
      template.appendRow(part.buffer, row);
      part.endLine();
    }
    return true;
  }

  finish(): PartReport {
    return {};
  }
}

export class TextWriter extends JsonLinesWriter {
  override write(row: unknown): void {
    const { buffer } = this.part;
    if (typeof row !== 'string' && (typeof row !== 'number' || Math.abs(row) <= Number.MAX_SAFE_INTEGER))
      super.write(row);
    else {
      if (typeof row !== 'string' || !tryAppendText(buffer, row)) buffer.appendText(rowText(row));
      this.part.endLine();
    }
  }

  protected override tryWriteShredded(shredded: Shredded, rows: number): boolean {
    const isNumbers = shredded instanceof Vector && shredded.kind === 'number';
    if (isNumbers && !areWithin(shredded, Number.MAX_SAFE_INTEGER)) return false;
    if (!(shredded instanceof Vector && shredded.kind === 'string')) return super.tryWriteShredded(shredded, rows);
    const { part } = this;
    const { text, starts, ends, valueCount } = shredded;
    if (valueCount < rows) return false;
    for (let row = 0; row < rows; row++) {
      appendSpan(part.buffer, text, starts[row], ends[row]);
      part.endLine();
    }
    return true;
  }
}
