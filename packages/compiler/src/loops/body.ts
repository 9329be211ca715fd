// The statements of a generated loop, as they are written step by step.

/** The names of the variables that hold the current row, whole or as a pair. */
export type Row = { readonly whole: string } | { readonly key: string; readonly value: string };

export class Body {
  readonly lines: string[] = [];
  /** What closes each open loop, the innermost first. */
  readonly closings: string[] = [];
  /** The index of the step being written. The loop keeps it in `step`, which only its `catch` reads. */
  #step = -1;
  /** Conditions under which the row comes from an iterator, which may reuse it. */
  readonly lentIf: string[] = [];
  row: Row;
  #variables = 0;

  constructor(row: Row) {
    this.row = row;
  }

  /** After the last step comes the sink. */
  nextStep(): void {
    this.lines.push(`step = ${++this.#step};`);
  }

  /** Opens a loop whose head is blamed on the current step, also after a `continue`. */
  loop(head: string): void {
    this.lines.push(`${head} { do {`);
    this.closings.unshift(`} while (false); step = ${this.#step}; }`);
  }

  bind(expression: string): string {
    const name = `x${this.#variables++}`;
    this.lines.push(`const ${name} = ${expression};`);
    return name;
  }

  whole(): string {
    return 'whole' in this.row ? this.row.whole : this.bind(`[${this.row.key}, ${this.row.value}]`);
  }

  pair(operation: string): { readonly key: string; readonly value: string } {
    if (!('whole' in this.row)) return this.row;
    const { whole } = this.row;
    this.lines.push(`if (!Array.isArray(${whole}) || ${whole}.length !== 2) throw notAPair(${operation}, ${whole});`);
    return { key: this.bind(`${whole}[0]`), value: this.bind(`${whole}[1]`) };
  }

  /** The same value, copied if the function that gets it might keep what is only lent. */
  owned(value: string): string {
    if (this.lentIf.length === 0) return value;
    return this.bind(`typeof ${value} === 'object' && (${this.lentIf.join(' || ')}) ? sink.keep(${value}) : ${value}`);
  }

  /** Goes on inside a loop over a function's result, and gives the name of its items. */
  each(call: string, operation: string): string {
    const items = this.bind(call);
    const item = `x${this.#variables++}`;
    this.lines.push(
      `if (${items} === undefined || ${items} === null || typeof ${items}[Symbol.iterator] !== 'function') {`,
      `  throw notIterable(${operation}, ${items});`,
      '}',
    );
    this.loop(`for (const ${item} of ${items})`);
    this.lentIf.push(`!Array.isArray(${items})`);
    return item;
  }
}
