/** What a function reads of `globalThis` and `process`. Each thread has its own, which lack what the program put there. */
import { isBuiltin } from 'node:module';
import { addTo } from '#base/multimap.js';
import { warnOnce } from '#base/warnings.js';
import { isAddedGlobal, isUserGlobal } from '../inspection/globals.js';
import type { Use } from '../source/analysis.js';
import type { Span } from '../source/syntax-tree.js';

/** A value that is captured in the place of some expressions. */
export interface Substitute {
  readonly label: string;
  readonly spans: readonly Span[];
  readonly value: unknown;
  /** The code that replaces them, given the name of the copy and which span it is. By default it is that name. */
  readonly code?: (copy: string, index: number) => string;
}

/** The members that are only read. One that is assigned is meant to be the running thread's own. */
function membersRead(
  name: string,
  owner: object,
  uses: readonly Use[],
  travels: (key: string) => boolean,
): Substitute[] {
  const read = new Map<string, Span[]>();
  for (const { member } of uses) if (member && travels(member.name)) addTo(read, member.name, member);
  for (const { member } of uses) if (member?.isWrite) read.delete(member.name);
  return [...read].map(([key, spans]) => ({ label: `${name}.${key}`, spans, value: Reflect.get(owner, key) }));
}

/** Those that start with `_` belong to tools, such as a test runner or the REPL. */
const userGlobals = (): string[] =>
  Object.keys(globalThis).filter(
    (key) => isUserGlobal(key) && !/^(_|require$|module$|exports$)/.test(key) && !isBuiltin(key),
  );

const holdsObject = (key: string): boolean => /object|function/.test(typeof Reflect.get(globalThis, key));

/**
 * For `globalThis[name]`, `const { rate } = globalThis` and the like. It carries the globals that the function could
 * name, since any other may be something that cannot be copied.
 */
function wholeGlobal(name: string, uses: readonly Use[], source: string, strings: readonly string[]): Substitute[] {
  const spans = uses.filter(({ member, role }) => !member && role === 'plain');
  // A function that assigns to it keeps its state there.
  if (spans.length === 0 || spans.some(({ change }) => change !== undefined)) return [];
  const assigned = uses.flatMap(({ member }) => (member?.isWrite ? member.name : []));
  const named = [...new Set([...(source.match(/[\p{ID_Continue}$]+/gu) ?? []), ...strings])].filter(isAddedGlobal);
  const left =
    named.length === 0 && spans.some(({ end }) => source[end] === '[') ? userGlobals().filter(holdsObject) : [];
  if (left.length > 0) {
    const message = `A function reads \`${name}[…]\`, where threads lack your globals ${left.join(', ')}. Put them into an object that it captures.`;
    warnOnce(source, 'KINDLING_LOST_SETTING', message);
  }
  const primitive = userGlobals().filter((key) => !holdsObject(key));
  const keys = [...named, ...primitive].filter((key) => !assigned.includes(key));
  if (keys.length === 0) return [];
  const value = Object.fromEntries(keys.map((key) => [key, Reflect.get(globalThis, key)]));
  const code = (copy: string): string =>
    `new Proxy(${name},{get:(g,k)=>(Object.hasOwn(${copy},k)?${copy}:g)[k],has:(g,k)=>k in ${copy}||k in g})`;
  return [{ label: name, spans, value, code }];
}

/** `strings` are those that the function captures, which may be names of globals. */
export function substitutesFor(
  name: string,
  value: unknown,
  uses: readonly Use[],
  source: string,
  strings: readonly string[],
): Substitute[] {
  if (value === process) return membersRead(name, process, uses, (key) => key === 'argv');
  if (value !== globalThis) return [];
  return [...membersRead(name, globalThis, uses, isAddedGlobal), ...wholeGlobal(name, uses, source, strings)];
}
