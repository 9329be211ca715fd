import { KindlingError } from '#base/errors.js';
import type { FileWarning, WarningCode } from '#core/files/warnings.js';

/** A row that cannot be read. */
export interface BadRow {
  readonly path: string;
  /** Such as "line 7". With `cheaply`, it may say less to avoid reading the file up to there. */
  place(cheaply: boolean): string;
  readonly text: string;
  /** A sentence without its full stop. */
  readonly problem: string;
  /** The way out, if there is one besides correcting or skipping the row. */
  readonly remedy?: string | undefined;
}

const QUOTED_CHARS = 200;

export function quoted(text: string): string {
  return (
    JSON.stringify(text.slice(0, QUOTED_CHARS).toWellFormed()).replaceAll('\\"', '"').slice(1, -1) +
    (text.length > QUOTED_CHARS ? '…' : '')
  );
}

function describe({ path, place, text, problem, remedy }: BadRow, cheaply: boolean): string {
  const wayOut = text.startsWith('```') ? 'Remove the Markdown code fence around the data.' : remedy;
  return `${path}, ${place(cheaply)}: ${problem}. The row is \`${quoted(text)}\`.${wayOut ? ` ${wayOut}` : ''}`;
}

/** For a row that may well be right, and so is never skipped: the user must say how to read it. */
export function unsettledRow(row: BadRow): KindlingError {
  return new KindlingError('BAD_INPUT', `Cannot read ${describe(row, false)}`);
}

/** What one partition's reader has to tell the driver. */
export class ReadReport {
  skippedRows = 0;
  /** Rows that a reader knows to lie before those that it gives next, and has not read. */
  rowsPassedOver = 0;
  /** How many of the files' bytes the rows so far stand for, where a reader can tell. */
  bytesRead = 0;
  readonly #skips: boolean;
  readonly #warnings = new Map<string, FileWarning>();
  #firstSkipped = '';

  constructor(skips: boolean) {
    this.#skips = skips;
  }

  warn(code: WarningCode, message: string): void {
    this.#warnings.set(message, { code, message });
  }

  /** Throws, unless bad rows are skipped. `rows` is more than 1 where an open quote swallowed later lines. */
  reject(row: BadRow, rows = 1): void {
    if (!this.#skips) {
      const message = `Cannot read ${describe(row, false)} To leave out such rows, pass { badRows: 'skip' }.`;
      throw new KindlingError('BAD_INPUT', message);
    }
    if (this.skippedRows === 0) this.#firstSkipped = describe(row, true);
    this.skippedRows += rows;
  }

  warnings(aboutSkippedRows: boolean): FileWarning[] {
    const warnings = [...this.#warnings.values()];
    if (!aboutSkippedRows || this.skippedRows === 0) return warnings;
    const message = `skipped {count} bad row(s). The first is in ${this.#firstSkipped}`;
    return [...warnings, { code: 'SKIPPED_ROWS', message, count: this.skippedRows }];
  }
}
