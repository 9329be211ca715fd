// The source of a stage's loop. Steps are fused into one body, so a row stays in local variables from source to sink,
// and V8 can inline the user's functions and never allocate a `[key, value]`.

import { STRETCH_ITEMS } from '#columns/memory/scratch.js';
import type { Step } from '#core/plan/ops.js';
import { Body, type Row } from './body.js';
import { type Exit, ending } from './endings.js';

/** How a loop gets its rows: from a range, from a column, from a key and a value column, or from any iterable. */
export type Entry = 'range' | 'rows' | 'pairs' | 'iterable';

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

const EACH_POSITION = 'for (let i = from; i < to; i++) {';

const ENTRIES: Record<Entry, { readonly row: Row; readonly head: string }> = {
  range: {
    row: { whole: 'row' },
    head: `const { start, step } = rows; ${EACH_POSITION} const row = start + i * step;`,
  },
  rows: { row: { whole: 'row' }, head: `${EACH_POSITION} const row = rows.at(i);` },
  pairs: {
    row: { key: 'key', value: 'value' },
    head: `const { keys, values } = rows; ${EACH_POSITION} const key = keys.at(i), value = values.at(i);`,
  },
  iterable: { row: { whole: 'row' }, head: 'for (const row of rows) {' },
};

/** The body of a function that returns the loop, `(input, steps, sink)`. One that yields takes all batches at once. */
export function loopSource(entry: Entry, types: readonly Step['type'][], exit: Exit): string {
  const body = new Body(ENTRIES[entry].row);
  const isIterable = entry === 'iterable';
  if (isIterable) body.lentIf.push('true');
  types.forEach((type, i) => {
    body.row = afterStep(body, type, `f${i}`, `steps[${i}].operation`);
  });
  const { constants = '', opening = '', before = '', perRow, after = '', closing = '' } = ending(body, exit);
  const loop = `${ENTRIES[entry].head}\n${body.lines.join('\n')}\n${perRow}\n${'}'.repeat(body.openLoops + 1)}`;
  const functions = types.map((_, i) => `const f${i} = steps[${i}].f?.call;`).join('\n');
  if (exit === 'yield') {
    const eachInput = isIterable ? 'const rows = input;' : 'for (const { rows, from, to } of input)';
    return `return function* (input, steps) { ${functions} ${eachInput} { ${loop} } };`;
  }
  const [keyword, waiting] = exit === 'awaitingFold' ? ['async function', 'await'] : ['function', ''];
  const stretches = isIterable
    ? `if (${waiting} stretch(input, 0, 0, steps, sink)) return true;`
    : `for (let { rows, from, to } = input; from < to; from += ${STRETCH_ITEMS}) {
        if (${waiting} stretch(rows, from, Math.min(to, from + ${STRETCH_ITEMS}), steps, sink)) return true;
      }`;
  return `${constants}
    const stretch = ${keyword} (rows, from, to, steps, sink) { ${functions} ${before} ${loop} ${after} return false; };
    return ${keyword} loop(input, steps, sink) { ${opening} ${stretches} ${closing} return false; };`;
}
