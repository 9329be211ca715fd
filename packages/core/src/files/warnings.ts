import { defer } from '#base/timers.js';
import { warn } from '#base/warnings.js';
import { DriverAccumulator } from '../variables/shared-variables.js';

export type WarningCode =
  | 'SKIPPED_ROWS'
  | 'ESCAPED_FORMULAS'
  | 'GUESSED_ENCODING'
  | 'SKIPPED_TITLE'
  | 'ONE_COLUMN'
  | 'RENAMED_COLUMN'
  | 'UNITS_ROW'
  | 'TOTALS_ROW'
  | 'REPEATED_HEADER'
  | 'JSON_ARRAY'
  | 'GROWN_FILE'
  | 'ROUNDED_TIMESTAMPS';

export interface FileWarning {
  readonly code: WarningCode;
  /** Follows the operation's name. If there is a `count`, `{count}` in it stands for the total. */
  readonly message: string;
  readonly count?: number;
}

/** Emits one warning for each code: the first message, with the counts of all. */
export function emitWarnings(operation: string, warnings: readonly FileWarning[]): void {
  for (const code of new Set(warnings.map((warning) => warning.code))) {
    const alike = warnings.filter((warning) => warning.code === code);
    const total = alike.reduce((sum, { count = 0 }) => sum + count, 0);
    const others = total > 0 ? 0 : new Set(alike.map(({ message }) => message)).size - 1;
    const message = alike[0].message.replace('{count}', total.toLocaleString('en'));
    warn(code, `${operation}() ${message}${others > 0 ? ` The same goes for ${others} more.` : ''}`);
  }
}

/** Gathers the warnings of tasks, as lines of JSON. As an accumulator it hears of each partition once per action. */
export class WarningCollector extends DriverAccumulator<string> {
  readonly #operation: string;
  readonly #pending: FileWarning[] = [];
  /** What is true of a file is said once, and not by every action. */
  readonly #said = new Set<string>();

  constructor(operation: string) {
    super('', undefined);
    this.#operation = operation;
  }

  override absorb(update: unknown): void {
    // An action hands over all its updates in one go.
    defer(() => emitWarnings(this.#operation, this.#pending.splice(0)));
    for (const line of (update as string).trimEnd().split('\n')) {
      if (this.#said.has(line)) continue;
      const warning = JSON.parse(line) as FileWarning;
      if (warning.count === undefined) this.#said.add(line);
      this.#pending.push(warning);
    }
  }
}
