/** Facts about a function that only the text around it shows. */
import type { AnyNode } from 'acorn';
import { BoundedCache } from '#base/bounded-cache.js';
import { type Script, textOf } from '../inspection/scripts.js';
import { childrenOf, parse, type Span } from './syntax-tree.js';

interface Outline {
  readonly strict: Span[];
  readonly declarations: Set<number>;
}

const STRICT_PROLOGUE = /^(?:#!.*\n)?(?:\s|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*(['"])use strict\1/;
const outlines = new BoundedCache<string, Outline>(64);
const strictness = new WeakMap<Script, 'all' | 'none' | 'some'>();

export function isStrictAt(script: Script, offset: number): boolean {
  if (script.isModule) return true;
  let extent = strictness.get(script);
  if (!extent) {
    const { text } = textOf(script);
    extent = STRICT_PROLOGUE.test(text) ? 'all' : /use strict|\bclass\b/.test(text) ? 'some' : 'none';
    strictness.set(script, extent);
  }
  if (extent !== 'some') return extent === 'all';
  return outlineOf(script).strict.some(({ start, end }) => start <= offset && offset < end);
}

/** A declaration's name is a variable of the scope around it; a function expression's name is its own. */
export function isDeclarationAt(script: Script, offset: number): boolean {
  return outlineOf(script).declarations.has(offset);
}

function outlineOf(script: Script): Outline {
  return outlines.get(script.id, () => {
    const outline: Outline = { strict: [], declarations: new Set() };
    const pending = parseScript(textOf(script).text);
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (node.type === 'FunctionDeclaration') outline.declarations.add(node.start);
      if (node.type === 'ClassBody' || hasStrictDirective(node))
        outline.strict.push({ start: node.start, end: node.end });
      for (const child of childrenOf(node)) pending.push(child);
    }
    return outline;
  });
}

function parseScript(text: string): AnyNode[] {
  try {
    return [parse(text)];
  } catch {
    try {
      return [parse(text, true)];
    } catch {
      // Syntax newer than the parser, outside the function itself, is no reason to refuse the function.
      return [];
    }
  }
}

function hasStrictDirective(node: AnyNode): boolean {
  if (node.type !== 'BlockStatement' && node.type !== 'Program') return false;
  return node.body.some(
    (statement) => statement.type === 'ExpressionStatement' && statement.directive === 'use strict',
  );
}
