/**
 * Finds the variables that one function assigns and another uses. Each function is revived with variables of its own,
 * so these need a cell in common. The inspector shows a scope's content but not its identity: scopes count as one when
 * they come from the same place and hold the same values.
 */
import { addTo } from '#base/multimap.js';
import { Refusal } from '../format/trail.js';
import { scopeIdOf } from '../inspection/heap-snapshot.js';
import { readVariable } from '../inspection/inspector.js';
import { isUserScript } from '../inspection/packages.js';
import { textOf } from '../inspection/scripts.js';
import type { Closure } from './closure.js';

interface Mention {
  readonly closure: Closure;
  /** Indices of the closure, and of the capture in it. */
  readonly at: readonly [number, number];
  readonly scope: number;
  readonly isAssigned: boolean;
}

/** Something taken from a module's namespace. */
export interface Member {
  readonly name: string;
  readonly value: unknown;
}

/** For each capture of each closure, and for each member, the number of its cell, or -1. */
export function assignCells(
  closures: readonly Closure[],
  members: readonly Member[],
): { cells: number[][]; memberCells: number[] } {
  const cells = closures.map(({ captures }) => captures.map(() => -1));
  const memberCells = members.map(() => -1);
  const assigned = new Set(
    closures.flatMap(({ captures }) => captures.filter((each) => each.isAssigned).map((each) => each.name)),
  );
  const byName = new Map<string, Mention[]>();
  for (const [closureIndex, closure] of closures.entries()) {
    for (const [index, { name, scope, isAssigned }] of closure.captures.entries()) {
      if (!assigned.has(name)) continue;
      addTo(byName, name, { closure, at: [closureIndex, index], scope, isAssigned });
    }
  }

  let count = 0;
  const needsCell = (group: readonly Mention[]): boolean => group.length > 1 && group.some((each) => each.isAssigned);
  for (const [name, mentions] of byName) {
    const alike = groupBy(mentions, looksTheSame).filter(needsCell);
    for (const group of alike.flatMap((each) => splitTwins(each, name)).filter(needsCell)) {
      for (const { at } of group) cells[at[0]][at[1]] = count;
      count++;
    }
  }

  // An import is a live view of the exporting module's variable.
  for (const [name, mentions] of byName) {
    for (const source of mentions.filter((each) => each.isAssigned && isExported(each, name))) {
      const value = capturedValue(source);
      const importers = mentions.filter((each) => isImported(each, name) && Object.is(capturedValue(each), value));
      const views = members.flatMap((member, index) =>
        member.name === name && Object.is(member.value, value) ? [index] : [],
      );
      if (importers.length + views.length === 0) continue;
      const cell = cells[source.at[0]][source.at[1]] < 0 ? count++ : cells[source.at[0]][source.at[1]];
      for (const { at } of [source, ...importers]) cells[at[0]][at[1]] = cell;
      for (const index of views) memberCells[index] = cell;
    }
  }
  return { cells, memberCells };
}

function capturedValue({ closure, at }: Mention): unknown {
  return closure.captures[at[1]].value;
}

function occursIn({ closure }: Mention, pattern: string, name: string): boolean {
  const word = `(?<![\\w$])${name.replaceAll('$', '\\$')}(?![\\w$])`;
  return new RegExp(pattern.replaceAll('NAME', () => word)).test(textOf(closure.script).text);
}

/** As an ES module says it, or as a compiler does: with a getter. */
const EXPORT = String.raw`export\s+(let|var)\s[^;]*?NAME|export\s*\{[^}]*NAME|NAME"?\s*[:,]\s*\(\)\s*=>\s*(\{\s*try\s*\{\s*return\s+)?NAME`;
const IMPORT = String.raw`import[\s\w$,]*\{[^}]*NAME`;

function isExported(mention: Mention, name: string): boolean {
  return isUserScript(mention.closure.script) && occursIn(mention, EXPORT, name);
}

function isImported(mention: Mention, name: string): boolean {
  return kindOf(mention) === 'Module' && occursIn(mention, IMPORT, name);
}

function groupBy<T>(items: readonly T[], belongTogether: (a: T, b: T) => boolean): T[][] {
  const groups: T[][] = [];
  for (const item of items) {
    const group = groups.find(([first]) => belongTogether(first, item));
    if (group) group.push(item);
    else groups.push([item]);
  }
  return groups;
}

function kindOf({ closure, scope }: Mention): string {
  return scope < 0 ? 'Global' : closure.internals.scopes[scope].description;
}

function looksTheSame(a: Mention, b: Mention): boolean {
  if (kindOf(a) !== kindOf(b)) return false;
  if (kindOf(a) === 'Global' || kindOf(a) === 'Script') return true;
  const [ours, theirs] = [a, b].map(({ closure, scope }) => closure.internals.scopes.slice(scope));
  if (a.closure.script.id !== b.closure.script.id || ours.length !== theirs.length) return false;
  return ours.every((scope, depth) => {
    if (scope.description === 'Global') return true;
    const names = Object.keys(scope.object);
    const other = theirs[depth];
    return (
      names.length === Object.keys(other.object).length &&
      names.every((name) => name in other.object && Object.is(readVariable(scope, name), readVariable(other, name)))
    );
  });
}

/** Two functions from one piece of source, such as two fresh counters, may have scopes that only look the same. */
function splitTwins(group: readonly Mention[], name: string): Mention[][] {
  const places = new Set(group.map(({ closure }) => closure.start.offset));
  if (places.size === group.length || ['Global', 'Script', 'Module'].includes(kindOf(group[0]))) return [[...group]];
  const owners = group.map(({ closure }) => scopeIdOf(closure.fn, name));
  if (owners.includes(undefined)) {
    throw new Refusal(
      `uses several closures that assign to a variable \`${name}\`, and it is unclear whether they share it`,
      {
        isClause: true,
        advice: 'Keep that state in an object: const state = { value: 0 }.',
      },
    );
  }
  const ownerOf = new Map(group.map((mention, index) => [mention, owners[index]]));
  return groupBy(group, (a, b) => ownerOf.get(a) === ownerOf.get(b));
}
