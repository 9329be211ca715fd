/** Turns a function or a value into a serialized closure, or says by name why it cannot travel. */

import { type ErrorCode, KindlingError } from '#base/errors.js';
import { hashOf } from '#base/lazy.js';
import { orUndefined } from '#base/or-undefined.js';
import { ADD_A_CODEC } from '../classes/ancestry.js';
import type { Description } from '../format/description.js';
import type { Identities, Reference, SerializedClosure } from '../format/serialized-closure.js';
import { Refusal, spellTrail } from '../format/trail.js';
import type { Callable } from '../inspection/callable.js';
import { isReplacedBuiltIn } from '../inspection/globals.js';
import { findScope, internalsOf, readVariable } from '../inspection/inspector.js';
import { isNative, isUserScript, sourceOf } from '../inspection/packages.js';
import { settingsOf } from '../modules/settings.js';
import { analyze, type Use } from '../source/analysis.js';
import { type Assembly, type AssemblyOptions, assemble } from './assemble.js';
import { LARGE_CAPTURE_BYTES, largestCapture, warnOfLostChanges } from './captured-state.js';
import type { Closure } from './closure.js';
import { describe } from './describe.js';
import { identitiesOf } from './identities.js';
import { refuseMisuse } from './misuse.js';

export interface Packed {
  readonly serialized: SerializedClosure;
  readonly description: Description;
  /** The HANDLE objects that were met. */
  readonly handles: readonly object[];
  /** For a large serialized closure, the variable that seems to be the reason. */
  readonly largestCapture?: string | undefined;
  /** Throws if a variable of the function that was undefined when it was packed has been set since. */
  checkLateAssignments(): void;
}

const USE_PER_THREAD = 'Create it inside the function, or once in each thread with perThread(() => …).';
const MAX_VARIABLES_SHOWN = 5;

export function nothingToCheck(): void {}

/** @param operation The method that was given the function, such as `map`. */
export function packFunction(fn: Callable, operation: string): Packed {
  return packPassed(fn, [fn], operation);
}

/** Packs functions as one array, so that they still share what they capture. */
export function packTogether(functions: readonly Callable[], operation: string): Packed {
  return packPassed(functions, functions, operation);
}

function packPassed(root: unknown, functions: readonly Callable[], operation: string): Packed {
  const subject = `The function passed to ${operation}()`;
  const assembly = explaining(subject, 'CANNOT_CAPTURE', () => assemble(root, {}), functions);
  const closures = functions.flatMap((fn) => passedClosure(fn, assembly) ?? []);
  const checks = closures
    .map((passed) => checkPassed(passed, subject, operation))
    .filter((check) => check !== nothingToCheck);
  for (const passed of closures) {
    if (functions.includes(passed.fn)) refuseMisuse(passed, operation);
    // It is run for what it does to the thread.
    if (operation !== 'createContext') warnOfLostChanges(passed, assembly.writer, operation);
  }
  const packed = toPacked(assembly, allOf(checks));
  // Functions that are packed together hand values to each other, and not only rows.
  return withIdentities(packed, identitiesOf(assembly.writer, functions.length === 1 ? closures : []));
}

/** A thread keeps a serialized closure by its ID, so that must cover all that may differ between two calls. */
function withIdentities(packed: Packed, identities: Identities | undefined): Packed {
  const { id, settings } = packed.serialized;
  if (identities === undefined && settings === undefined) return packed;
  const extras = [id, [...(identities?.ids ?? [])], settings?.map(({ state }) => [...state])];
  return { ...packed, serialized: { ...packed.serialized, id: hashOf(JSON.stringify(extras)), identities } };
}

/** The built-ins that the user's functions name, and that the program has replaced. */
function replacedBuiltIns(closures: readonly Closure[]): Reference[] {
  return closures.flatMap(({ analysis, captures, script }) => {
    const globals = isUserScript(script)
      ? [...analysis.free].filter(([name]) => !captures.some((each) => each.name === name))
      : [];
    const paths = globals.flatMap(([name, uses]) => uses.map(({ member }) => (member ? [name, member.name] : [name])));
    return paths
      .filter(([name, member]) => isReplacedBuiltIn(name, member))
      .map((path) => ({ module: 'global', path }));
  });
}

/** Apart from `packPassed`, whose assembly the check must not keep alive. */
function allOf(checks: readonly (() => void)[]): () => void {
  return () => {
    for (const check of checks) check();
  };
}

/** Refuses what can be told now, and gives the check for what shows only when an action runs. */
function checkPassed(passed: Closure, subject: string, operation: string): () => void {
  for (const [name, uses] of passed.analysis.free) {
    if (!uses.some((use) => use.isWrite)) continue;
    throw new KindlingError(
      'CANNOT_CAPTURE',
      `${subject} assigns to the outer variable \`${name}\`. Each task would change only its own copy. ` +
        'Use an accumulator, or an action such as reduce() or count().',
    );
  }
  const unset = passed.captures.filter(({ value, scope }) => value === undefined && scope >= 0).map(({ name }) => name);
  return lateAssignmentCheck(passed.fn, [...unset, ...passed.undeclared], operation);
}

export function packValue(
  value: unknown,
  operation: string,
  options: Pick<AssemblyOptions, 'shareTypedArrays' | 'lateStatics'> & { what?: string } = {},
): Packed {
  const { shareTypedArrays, lateStatics, what = 'the value' } = options;
  const subject = `${what[0].toUpperCase()}${what.slice(1)} passed to ${operation}()`;
  return toPacked(
    explaining(subject, 'CANNOT_COPY', () => assemble(value, { shareTypedArrays, lateStatics })),
    nothingToCheck,
  );
}

/** Packs the class of a row by itself. */
export function packClass(prototype: object, name: string, isInTask: boolean): Packed {
  const subject = `A row is an instance of ${name}. That class`;
  return toPacked(
    explaining(subject, 'CANNOT_COPY', () => assemble(prototype, { isAlone: true, isInTask })),
    nothingToCheck,
  );
}

function toPacked({ root, serialized, writer }: Assembly, checkLateAssignments: () => void): Packed {
  const largest = serialized.byteLength >= LARGE_CAPTURE_BYTES ? largestCapture(writer.closures) : undefined;
  const settings = settingsOf(writer.references, replacedBuiltIns(writer.closures));
  return {
    serialized: settings.length > 0 ? { ...serialized, settings } : serialized,
    description: describe(root, writer),
    handles: [...writer.handles.keys()],
    largestCapture: largest,
    checkLateAssignments,
  };
}

/** The user's own function, seen through any `bind`. What a package made may keep state as it likes. */
function passedClosure(fn: Callable, { writer }: Assembly): Closure | undefined {
  let target: Callable | undefined = fn;
  while (target && !writer.borrowed.has(target) && isNative(sourceOf(target)))
    target = internalsOf(target).bound?.target;
  const closure = writer.closures.find((each) => each.fn === target);
  return closure && isUserScript(closure.script) && !closure.analysis.asClass ? closure : undefined;
}

function lateAssignmentCheck(fn: Callable, names: readonly string[], operation: string): () => void {
  if (names.length === 0) return nothingToCheck;
  return () => {
    const { scopes } = internalsOf(fn);
    for (const name of names) {
      const scope = findScope(scopes, name);
      if (scope < 0 || readVariable(scopes[scope], name) === undefined) continue;
      throw new KindlingError(
        'CANNOT_CAPTURE',
        `The function passed to ${operation}() uses \`${name}\`, which was still undefined at that call and was set later. ` +
          `Variables are copied when ${operation}() is called, so set it before then.`,
      );
    }
  };
}

function explaining(
  subject: string,
  code: ErrorCode,
  action: () => Assembly,
  functions: readonly Callable[] = [],
): Assembly {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const advice = error.advice ?? `${adviceFor(error, functions)}${error.isHidden ? ` ${ADD_A_CODEC}` : ''}`;
    throw new KindlingError(error.code ?? code, `${subject} ${explain(error)}. ${advice}`);
  }
}

/** A function that only reads fields of something, such as a request, does not need the thing itself. */
function adviceFor({ trail }: Refusal, functions: readonly Callable[]): string {
  const [, path = ''] = spellTrail(trail, '');
  const [variable] = path.split(/[.[]/);
  const uses = functions.flatMap((fn) => orUndefined(() => analyze(sourceOf(fn)).free.get(variable)) ?? []);
  const isFieldRead = ({ member, change }: Use): boolean =>
    member !== undefined && (change === undefined || (change.method !== undefined && change.path.length > 0));
  const fields = [...new Set(uses.map(({ member }) => member?.name))];
  if (uses.length === 0 || !uses.every(isFieldRead) || fields.includes(path.split(/[.[]/)[1])) return USE_PER_THREAD;
  return `Copy what it needs into a constant first: const { ${fields.join(', ')} } = ${variable}.`;
}

function explain({ trail, what, isClause, code }: Refusal): string {
  const [inside, ...variables] = spellTrail(trail, '');
  const links = variables.map((variable) => `uses \`${variable}\``);
  if (links.length > MAX_VARIABLES_SHOWN) links.splice(2, links.length - 4, 'in the end');
  if (inside !== '') links.unshift(`holds \`${inside.replace(/^\./, '')}\``);
  links.push(isClause ? what : `is ${what}${code === undefined ? ' and cannot be copied to another thread' : ''}`);
  return links.join(', which ').replace('in the end, which', 'in the end');
}
