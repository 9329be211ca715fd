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

const FIRST_ROWS: Record<Entry, Row> = {
  range: { whole: 'row' },
  rows: { whole: 'row' },
  pairs: { key: 'key', value: 'value' },
  iterable: { whole: 'row' },
};

function openLoop(entry: Entry): Body {
  const body = new Body(FIRST_ROWS[entry]);
  if (entry === 'range') body.lines.push('const { start, step: stride } = rows;');
  if (entry === 'pairs') body.lines.push('const { keys, values } = rows;');
  body.loop(entry === 'iterable' ? 'for (const row of rows)' : 'for (; i < to; i++)');
  if (entry === 'range') body.lines.push('const row = start + i * stride;');
  else if (entry === 'rows') body.lines.push('const row = rows.at(i);');
  else if (entry === 'pairs') body.lines.push('const key = keys.at(i), value = values.at(i);');
  else body.lentIf.push('true');
  return body;
}

/** The body of a function that returns the loop, `(input, steps, sink)`. One that yields takes all batches at once. */
export function loopSource(entry: Entry, types: readonly Step['type'][], exit: Exit): string {
  const body = openLoop(entry);
  const isIterable = entry === 'iterable';
  types.forEach((type, i) => {
    body.nextStep();
    body.row = afterStep(body, type, `f${i}`, `steps[${i}].operation`);
  });
  body.nextStep();
  const { constants = '', opening = '', before = '', perRow, after = '', closing = '' } = ending(body, exit);
  const loop = `let step = -1, i = from;
    try { ${body.lines.join('\n')}\n${perRow}\n${body.closings.join('\n')} }
    catch (thrown) { throw blamed(thrown, input, i, steps, step, sink); }`;
  const functions = types.map((_, i) => `const f${i} = steps[${i}].f?.call;`).join('\n');
  if (exit === 'yield') {
    const loops = isIterable
      ? `const input = inputs, { rows } = input, from = 0; ${loop}`
      : `for (const input of inputs) { const { rows, from, to } = input; ${loop} }`;
    return `return function* (inputs, steps, sink) { ${functions} ${loops} };`;
  }
  const [keyword, waiting] = exit === 'awaitingFold' ? ['async function', 'await'] : ['function', ''];
  const stretches = isIterable
    ? `if (${waiting} stretch(input.rows, 0, 0, steps, sink, input)) return true;`
    : `for (let { rows, from, to } = input; from < to; from += ${STRETCH_ITEMS}) {
        if (${waiting} stretch(rows, from, Math.min(to, from + ${STRETCH_ITEMS}), steps, sink, input)) return true;
      }`;
  return `${constants}
    const stretch = ${keyword} (rows, from, to, steps, sink, input) { ${functions} ${before} ${loop} ${after} return false; };
    return ${keyword} loop(input, steps, sink) { ${opening} ${stretches} ${closing} return false; };`;
}
