// The source of a stage's loop. Steps are fused into one body, so a row stays in local variables from source to sink,
// and V8 can inline the user's functions and never allocate a `[key, value]`.
import type { Step } from '#core/plan/ops.js';
import type { Sink } from './sink.js';

/** How a loop gets its rows: from a column, from a key and a value column, or from any iterable. */
export type Entry = 'rows' | 'pairs' | 'iterable';

/** Where a loop leaves its rows: in a sink, or with whoever iterates over it. */
export type Exit = Sink['kind'] | 'yield';

/** The names of the variables that hold the current row, whole or as a pair. */
type Row = { readonly whole: string } | { readonly key: string; readonly value: string };

class Body {
  readonly lines: string[] = [];
  openLoops = 0;
  /** Conditions under which the row comes from an iterator, which may reuse it. */
  readonly lentIf: string[] = [];
  row: Row;
  #variables = 0;

  constructor(row: Row) {
    this.row = row;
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
      `for (const ${item} of ${items}) {`,
    );
    this.openLoops++;
    this.lentIf.push(`!Array.isArray(${items})`);
    return item;
  }
}

function afterStep(body: Body, type: Step['type'], f: string, operation: string): Row {
  switch (type) {
    case 'map':
      return { whole: body.bind(`${f}(${body.whole()})`) };
    case 'filter': {
      const whole = body.whole();
      const keeps = body.bind(`${f}(${whole})`);
      body.lines.push(
        `if (!${keeps}) continue;`,
        `if (${keeps} !== true && ${keeps} instanceof Promise) throw promisedVerdict(${operation});`,
      );
      return { whole };
    }
    case 'flatMap':
      return { whole: body.each(`${f}(${body.whole()})`, operation) };
    case 'keyBy': {
      const value = body.whole();
      return { key: body.bind(`${f}(${value})`), value };
    }
    case 'zipWithIndex':
      return { key: body.whole(), value: body.bind(`${f}()`) };
    case 'keys':
      return { whole: body.pair(operation).key };
    case 'values':
      return { whole: body.pair(operation).value };
    case 'mapValues': {
      const { key, value } = body.pair(operation);
      return { key, value: body.bind(`${f}(${value})`) };
    }
    case 'flatMapValues': {
      const { key, value } = body.pair(operation);
      return { key, value: body.each(`${f}(${value})`, operation) };
    }
  }
}

interface Ending {
  /** Runs once per call, before the loop. */
  readonly before?: string;
  readonly perRow: string;
  readonly after?: string;
}

/** Gives a pair to a sink of pairs. */
const sent = (sink: string, key: string, value: string): string => `
  if (typeof ${key} === 'number' && typeof ${value} === 'number') {
    if (${sink}.queue.add(${key}, ${value})) ${sink}.settle();
  } else {
    if (${sink}.queue.length > 0) ${sink}.settle();
    ${sink}.add(${key}, ${value});
  }`;

function ending(body: Body, exit: Exit): Ending {
  switch (exit) {
    case 'yield':
      return { perRow: `yield ${body.whole()};` };
    case 'rows': {
      const { row } = body;
      return {
        perRow: `if (${'whole' in row ? `sink.add(${row.whole})` : `sink.addPair(${row.key}, ${row.value})`}) return true;`,
      };
    }
    case 'pairs': {
      const { key, value } = body.pair('sink.operation');
      return { perRow: sent('sink', key, value) };
    }
    case 'fold': {
      const row = body.owned(body.whole());
      return {
        before: 'const add = sink.add.call; let { started, state } = sink;',
        perRow: `
          state = started ? add(state, ${row}) : ${row};
          started = true;
          if (typeof state === 'object' && state === ${row}) state = sink.keep(state);`,
        after: 'sink.started = started; sink.state = state;',
      };
    }
    case 'awaitingFold':
      return {
        before: 'const add = sink.add.call;',
        perRow: `
          const result = add(undefined, ${body.whole()});
          if (typeof result?.then === 'function') await result;`,
      };
    case 'combine': {
      const { key, value: given } = body.pair('sink.operation');
      const value = body.owned(given);
      return {
        before: 'const { table, combiners } = sink, create = sink.create.call, merge = sink.merge.call;',
        perRow: `
          const { bypass } = sink;
          if (bypass !== undefined) {
            ${sent('bypass', key, value)}
            if (--sink.fuel === 0) sink.review(-1);
            continue;
          }
          const id = typeof ${key} === 'number' && (${key} | 0) === ${key} ? table.findInteger(${key}) : table.find(${key});
          if (id >= 0) {
            const merged = merge(combiners[id], ${value});
            combiners[id] = typeof merged === 'object' && merged === ${value} ? sink.keep(merged) : merged;
          } else if (sink.admits) {
            table.add(sink.keep(${key}));
            combiners.push(create(sink.keep(${value})));
          } else sink.pass(${key}, ${value});
          if (--sink.fuel === 0) sink.review(id);`,
      };
    }
  }
}

const ENTRIES: Record<Entry, { readonly row: Row; readonly opening: string }> = {
  rows: {
    row: { whole: 'row' },
    opening: 'const { rows, to } = input; for (let i = input.from; i < to; i++) { const row = rows.at(i);',
  },
  pairs: {
    row: { key: 'key', value: 'value' },
    opening: `const { rows: { keys, values }, to } = input;
      for (let i = input.from; i < to; i++) { const key = keys.at(i), value = values.at(i);`,
  },
  iterable: { row: { whole: 'row' }, opening: 'for (const row of input) {' },
};

export const LOOP_PARAMETERS = ['steps', 'sink', 'notAPair', 'notIterable', 'promisedVerdict'];

/** The body of a function of `LOOP_PARAMETERS` that returns the loop. One that yields takes all its batches at once. */
export function loopSource(entry: Entry, types: readonly Step['type'][], exit: Exit): string {
  const body = new Body(ENTRIES[entry].row);
  if (entry === 'iterable') body.lentIf.push('true');
  types.forEach((type, i) => {
    body.row = afterStep(body, type, `f${i}`, `steps[${i}].operation`);
  });
  const { before = '', perRow, after = '' } = ending(body, exit);
  const loop = `${ENTRIES[entry].opening}\n${body.lines.join('\n')}\n${perRow}\n${'}'.repeat(body.openLoops + 1)}`;
  const functions = types.map((_, i) => `const f${i} = steps[${i}].f?.call;`).join('\n');
  if (exit === 'yield') {
    return `${functions}\nreturn function* (inputs) { for (const input of ${entry === 'iterable' ? '[inputs]' : 'inputs'}) { ${loop} } };`;
  }
  const keyword = exit === 'awaitingFold' ? 'async function' : 'function';
  return `${functions}\nreturn ${keyword} loop(input) {\n${before}\n${loop}\n${after}\nreturn false;\n};`;
}
