/**
 * Each thread loads a package afresh, without what the program has set on it. Nothing marks a setting, so the driver
 * notes what looks like one, and a thread says where its own differs.
 */
import { orUndefined } from '#base/or-undefined.js';
import { isObject, isPlain } from '../format/contents.js';
import type { Reference, Setting } from '../format/serialized-closure.js';
import type { Callable } from '../inspection/callable.js';
import { internalsOf, readVariable } from '../inspection/inspector.js';
import { sourceOf } from '../inspection/packages.js';
import { scriptById, scriptNamed, textOf } from '../inspection/scripts.js';
import { exportsOfPackage } from './exports-index.js';
import { moduleHere } from './module-root.js';
import { loadedModules, loadModule, resolveReference } from './modules.js';

const MAX_SETTINGS = 48;
const MAX_PARTS = 128;
const MAX_TEXT = 60;
/** A setter stores its argument, as in `zone = value;` or `zone = check(options[key])`. A counter or a flag does not. */
const STORES_A_NAME =
  /(?<![\w$.]|(?:var|let|const) )([\w$]+) ?= ?(?!(?:true|false|null|undefined|this|\d\w*)\b)[\w$]+(?: ?[;,)}\n]|\([\w$]+\[)/g;
/** A counter goes up by one, as in `Id.next++` or `Id.next = (Id.next + 1) % limit`. */
const COUNTS = /\+\+([\w$.]+)|(?<![\w$.])([\w$]+\.[\w$.]+)(?:\+\+| ?(?:\+= ?|= ?\(?\2 ?\+ ?)1\b)/g;

const isPrimitive = (value: unknown): boolean => Object(value) !== value && typeof value !== 'symbol';

function partsOf(owner: object): [string, unknown][] {
  const keys = Array.isArray(owner) || ArrayBuffer.isView(owner) ? [] : Object.keys(owner);
  return keys.length > MAX_PARTS ? [] : keys.map((key) => [key, Object.getOwnPropertyDescriptor(owner, key)?.value]);
}

/** A value, its primitive fields and, since plug-ins replace them, the lengths of a class's methods. */
function stateOf(value: unknown, isVariable: boolean): Map<string, string> {
  const text = (part: unknown): string => String(part).slice(0, MAX_TEXT);
  if (typeof value !== 'function' && !isObject(value)) return new Map([['', text(value)]]);
  const state = new Map<string, string>([['', typeof value]]);
  for (const [key, part] of partsOf(value)) {
    // What a variable holds is the package's own anyway. Elsewhere `_` marks a field as none of the user's business.
    if (!isVariable && key.startsWith('_')) continue;
    if (isPrimitive(part) && part !== undefined) state.set(`.${key}`, text(part));
    else if (isVariable && isObject(part) && isPlain(value))
      state.set(`.${key}`, text(partsOf(part).filter(([, each]) => isPrimitive(each))));
  }
  const prototype: unknown =
    typeof value === 'function' ? Object.getOwnPropertyDescriptor(value, 'prototype')?.value : undefined;
  for (const [key, method] of isObject(prototype) ? partsOf(prototype) : [])
    if (typeof method === 'function') state.set(`.prototype.${key}`, String(sourceOf(method).length));
  return state;
}

const isVariable = ({ path }: Reference): boolean => typeof path.at(-1) === 'object';

function stateAt(reference: Reference): Map<string, string> {
  // A variable that is not set is reported as missing.
  const value = orUndefined(() => resolveReference(reference));
  return reference.module === 'global'
    ? new Map([['', typeof value === 'function' ? sourceOf(value) : '']])
    : stateOf(value, isVariable(reference));
}

/** The variables around a package's function that some setter assigns. */
function variablesAround(fn: Callable, reference: Reference, searched: Set<string>): Reference[] {
  const { location, scopes } = internalsOf(fn);
  if (location === undefined || searched.has(location.scriptId)) return [];
  searched.add(location.scriptId);
  const assigned = new Set(
    Array.from(textOf(scriptById(location.scriptId)).text.matchAll(STORES_A_NAME), ([, name]) => name),
  );
  return scopes
    .filter(({ description }) => description !== 'Global')
    .flatMap((scope) =>
      Object.keys(scope.object).filter((name) => assigned.has(name) && typeof readVariable(scope, name) !== 'function'),
    )
    .map((variable) => ({ ...reference, path: [...reference.path, { variable }] }));
}

const candidates = new Map<string, Reference[]>();

function candidatesIn(entry: string): Reference[] {
  const searched = new Set<string>();
  const fields: Reference[] = [];
  const variables: Reference[] = [];
  for (const [value, reference] of exportsOfPackage(entry)) {
    if (typeof value === 'function')
      variables.push(...(orUndefined(() => variablesAround(value, reference, searched)) ?? []));
    if (stateOf(value, false).size > 1) fields.push(reference);
  }
  return [...fields.slice(0, MAX_SETTINGS / 2), ...variables].slice(0, MAX_SETTINGS);
}

function nameOf({ module, path }: Reference): string {
  const steps = path.filter((step) => step !== 'default');
  const last = steps.at(-1);
  const name = typeof last === 'object' ? last.variable : steps.join('.');
  return module === 'global' ? name : `${/.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(module)?.[1]}: ${name}`;
}

/** The settings of the packages that `references` lead into, and the built-ins that the program has `replaced`. */
export function settingsOf(references: readonly Reference[], replaced: readonly Reference[]): Setting[] {
  const entries = new Set(references.flatMap(({ entry }) => entry ?? []));
  for (const entry of entries) if (!candidates.has(entry)) candidates.set(entry, candidatesIn(entry));
  return [...replaced, ...[...entries].flatMap((entry) => candidates.get(entry) ?? [])].map((reference) => ({
    name: nameOf(reference),
    reference,
    state: stateAt(reference),
  }));
}

/** What this thread's settings were before any code of the user's ran. */
const defaults = new Map<string, ReadonlyMap<string, string>>();

const keyOf = ({ reference }: Setting): string => JSON.stringify([reference.module, reference.path]);
const isLoaded = ({ reference: { module, entry = module } }: Setting): boolean => loadedModules.has(entry);

export async function noteDefaults(settings: readonly Setting[]): Promise<void> {
  for (const setting of settings.filter(isLoaded)) {
    if (defaults.has(keyOf(setting))) continue;
    const isThere = await loadModule(setting.reference.module).then(
      () => true,
      () => false,
    );
    if (isThere) defaults.set(keyOf(setting), stateAt(setting.reference));
  }
}

/** Whether the package itself counts in this field, so that it differs between threads whatever the program does. */
function isCounter(reference: Reference, field: string): boolean {
  const owner = resolveReference(reference);
  const isFunction = typeof owner === 'function';
  const location = isFunction ? internalsOf(owner as Callable).location : undefined;
  const script = location ? scriptById(location.scriptId) : scriptNamed(moduleHere(reference.module));
  const countsIn = (text: string, name: unknown): boolean =>
    Array.from(text.matchAll(COUNTS), ([, before, after]) => before ?? after).includes(`${name}${field}`);
  if (isFunction && countsIn(sourceOf(owner as Callable), 'this')) return true;
  const last = reference.path.at(-1);
  const name = isFunction ? owner.name : typeof last === 'object' ? last.variable : last;
  return script !== undefined && countsIn(textOf(script).text, name);
}

/** The names of those that differ from the driver's. One that `setup` or a task has set is as the user wants it. */
export function lostSettings(settings: readonly Setting[]): string[] {
  return settings.flatMap((setting) => {
    const initial = defaults.get(keyOf(setting));
    // A package may add methods when it first needs them.
    const differing = [...setting.state].filter(
      ([part, value]) =>
        initial && initial.get(part) !== value && (initial.has(part) || !part.startsWith('.prototype.')),
    );
    const now = differing.length > 0 ? stateAt(setting.reference) : undefined;
    const lost = differing.find(
      ([part]) => now?.get(part) === initial?.get(part) && !orUndefined(() => isCounter(setting.reference, part)),
    );
    return lost ? (setting.name + lost[0]).replace(': .', ': ') : [];
  });
}
