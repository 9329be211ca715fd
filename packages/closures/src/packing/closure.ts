/** Joins a function's source with its live scopes: which variables it captures, and what they hold now. */

import { Refusal } from '../format/trail.js';
import type { Callable } from '../inspection/callable.js';
import { isAddedGlobal } from '../inspection/globals.js';
import { findScope, type Internals, readVariable } from '../inspection/inspector.js';
import { isUserScript } from '../inspection/packages.js';
import { baseFileOf, type Position, type Script, startOf } from '../inspection/scripts.js';
import { coverageThrough } from '../modules/coverage.js';
import { fileHelper } from '../modules/recipes.js';
import { type Analysis, analyze, spareNames, type Use } from '../source/analysis.js';
import { isDeclarationAt, isStrictAt } from '../source/surroundings.js';
import type { Edit } from '../source/syntax-tree.js';
import { capturedAs } from './module-objects.js';
import { type Substitute, substitutesFor } from './thread-state.js';

export interface Capture {
  /** The variable's name in the revived code. */
  readonly name: string;
  /** What an error calls it. */
  readonly label: string;
  readonly value: unknown;
  readonly uses: readonly Use[];
  readonly isAssigned: boolean;
  /** An index into the closure's scopes, or -1 for a global. */
  readonly scope: number;
  /** If the value is a module's namespace, the members to take from it. */
  readonly members: readonly string[] | undefined;
}

export interface Closure {
  readonly fn: Callable;
  readonly analysis: Analysis;
  readonly internals: Internals;
  readonly script: Script;
  readonly start: Position;
  readonly isStrict: boolean;
  readonly captures: readonly Capture[];
  /** Names that no scope declares, or not yet. */
  readonly undeclared: readonly string[];
  readonly edits: readonly Edit[];
  /** Two names that the source does not use. */
  readonly spare: readonly [string, string];
}

const THREAD_OBJECTS = new Map<string, unknown>([
  ['globalThis', globalThis],
  ['global', globalThis],
  ['process', process],
]);

export function readClosure(fn: Callable, source: string, internals: Internals, script: Script): Closure {
  const analysis = analyze(source);
  if (analysis.outside?.startsWith('#') && analysis.form === 'method') throw refuseMethod(fn.name);
  if (analysis.outside) throw refuseOutside(analysis.outside);
  if (analysis.usesOuterThis && isUserScript(script)) throw refuseOutside('this');
  const { scopes, location } = internals;
  const start = location ? startOf(source, script, location) : { offset: 0, line: 0, column: 0 };
  const names = spareNames(source, analysis.spareFrom);
  const captures: Capture[] = [];
  const undeclared: string[] = [];
  const edits = [...analysis.edits];

  const capture = (name: string, uses: readonly Use[], scope: number, found: unknown): void => {
    const { value, members } = capturedAs(name, found, uses, script);
    const isAssigned = uses.some((use) => use.isWrite);
    captures.push({ name, label: name, value, uses, isAssigned, scope, members });
  };
  const substitute = ({ label, spans, value, code }: Substitute): void => {
    const name = names.next();
    for (const [i, { start, end }] of spans.entries()) edits.push({ start, end, text: code?.(name, i) ?? name });
    captures.push({ name, label, value, uses: [], isAssigned: false, scope: -1, members: undefined });
  };

  for (const [name, uses] of analysis.free) {
    const scope = findScope(scopes, name);
    const value = scope >= 0 ? readVariable(scopes[scope], name) : undefined;
    const coverage = coverageThrough(name, value, uses, source);
    if (coverage) {
      const { counters, spans } = coverage;
      substitute({ label: name, spans, value: counters, code: (copy, i) => `${copy}[${spans[i].position}]` });
    } else if (scope >= 0) capture(name, uses, scope, value);
    else if (isAddedGlobal(name)) capture(name, uses, -1, Reflect.get(globalThis, name));
    else if (!(name in globalThis)) undeclared.push(name);
  }
  if (isUserScript(script)) {
    const strings = captures.flatMap(({ value }) => (typeof value === 'string' ? value : []));
    for (const [name, uses] of analysis.free) {
      const captured = captures.find((each) => each.name === name);
      const value = captured ? captured.value : THREAD_OBJECTS.get(name);
      if (!captured?.isAssigned) substitutesFor(name, value, uses, source, strings).forEach(substitute);
    }
  }

  const { self } = analysis;
  const selfScope = self ? findScope(scopes, self.name) : -1;
  if (self && selfScope >= 0) {
    // After `fib = memoize(fib)`, the calls inside `function fib` go to the new value.
    const value = readVariable(scopes[selfScope], self.name);
    if ((value !== fn || self.uses.some((use) => use.isWrite)) && isDeclarationAt(script, start.offset)) {
      edits.push({ ...self.span, text: '' });
      capture(self.name, self.uses, selfScope, value);
    }
  }
  if (analysis.importMeta.length > 0)
    substitute({
      label: 'import.meta',
      spans: analysis.importMeta,
      value: fileHelper('import.meta', baseFileOf(script)),
    });
  if (analysis.importCalls.length > 0)
    substitute({ label: 'import()', spans: analysis.importCalls, value: fileHelper('import', baseFileOf(script)) });

  const isStrict = analysis.form === 'class' || isStrictAt(script, start.offset);
  return {
    fn,
    analysis,
    internals,
    script,
    start,
    isStrict,
    captures,
    undeclared,
    edits,
    spare: [names.next(), names.next()],
  };
}

function refuseMethod(name: string): Refusal {
  const advice = `Call it on its object: (x) => object.${name}(x).`;
  return new Refusal(`is the method \`${name}\`, which cannot travel apart from its object`, {
    advice,
    isClause: true,
  });
}

function refuseOutside(what: string): Refusal {
  if (what === 'eval') {
    const advice = 'Use new Function(), or export the function from a module and use fromModule(url, name).';
    return new Refusal('calls `eval`, which hides the variables that it needs', { advice, isClause: true });
  }
  const advice =
    what === 'this'
      ? 'Copy what it needs into a constant first: const { limit } = this.'
      : 'Copy what it needs into a constant first, or call it as a method of an instance of its class.';
  return new Refusal(`uses \`${what}\` from outside`, { advice, isClause: true });
}
