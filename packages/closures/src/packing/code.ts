/**
 * Writes the factory that revives a function. It is a generator, so that the function exists before its captures do
 * (they may lead back to it) and the captures can still be constants, which V8 optimises best:
 *
 *     (function* (values) { yield (x => x * rate); const rate = values.at(0); })
 */
import { BoundedCache } from '#base/bounded-cache.js';
import { hashOf } from '#base/lazy.js';
import type { Code } from '../format/serialized-closure.js';
import { filenameFor } from '../inspection/stack.js';
import { applyEdits, type Edit } from '../source/syntax-tree.js';
import type { Closure } from './closure.js';

const written = new BoundedCache<string, Code>(4096);

/** A variable with a cell (0 or more) is shared with another function, and becomes a Cell. */
export function writeCode(closure: Closure, cells: readonly number[]): Code {
  const { script, start, captures, analysis } = closure;
  const variables = captures.map(({ label }, index) => (cells[index] < 0 ? label : `${label}.v`));
  return written.get(`${script.id} ${start.offset} ${analysis.source.length} ${variables.join()}`, () => {
    const { form, asClass } = analysis;
    const [values, hook] = closure.spare;
    const parameters = [values, hook, ...(asClass?.inputs.map((input) => input.name) ?? [])];
    const [open, close] = form === 'method' ? ['({', '})'] : ['(', ')'];
    const head = `${closure.isStrict ? "'use strict';" : ''}(function*(${parameters.join()}){yield${open}`;
    const body = applyEdits(analysis.source, [
      ...closure.edits,
      ...cellEdits(closure, cells),
      ...staticPrivateEdits(closure),
    ]);
    // With anything but a call on its right, V8 would name an anonymous function after the first of these.
    const declarations = captures.map(
      ({ name, isAssigned }, index) =>
        `${isAssigned && cells[index] < 0 ? 'let' : 'const'} ${name}=${values}.at(${index});`,
    );
    const text = `${head}${body}${close};${declarations.join('')}})`;
    const filename = filenameFor(script);
    const hash = hashOf(JSON.stringify([filename, start.line, start.column, text]));
    return { hash, text, filename, lineOffset: start.line, columnOffset: start.column - head.length, form };
  });
}

function cellEdits({ captures }: Closure, cells: readonly number[]): Edit[] {
  return captures.flatMap(({ name, uses }, index) => {
    if (cells[index] < 0) return [];
    const texts = { plain: `${name}.v`, shorthand: `${name}:${name}.v`, callee: `${name}.read()` };
    return uses.map(({ start, end, role }) => ({ start, end, text: texts[role] }));
  });
}

/** Only code inside a class can set its `static #fields`, so it hands out a function that does. */
function staticPrivateEdits({ analysis, spare: [values, hook] }: Closure): Edit[] {
  const names = analysis.asClass?.staticPrivates ?? [];
  if (names.length === 0) return [];
  const assignments = names.map((name, index) => `this.${name}=${values}[${index}];`).join('');
  const end = analysis.source.length - 1;
  return [{ start: end, end, text: `;static{${hook}(${values}=>{${assignments}})}` }];
}
