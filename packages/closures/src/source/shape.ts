/** What a function's own body does, leaving out the functions and classes within it. */
import type { AnyNode } from 'acorn';
import { childrenOf } from './syntax-tree.js';

export interface Shape {
  /** It has braces, and neither returns a value, yields nor throws. */
  readonly givesNothing: boolean;
  /** It has `this.name`. */
  readonly readsThis: boolean;
}

export function shapeOf(fn: AnyNode): Shape {
  if (fn.type !== 'FunctionExpression' && fn.type !== 'ArrowFunctionExpression') {
    return { givesNothing: false, readsThis: false };
  }
  let givesNothing = fn.body.type === 'BlockStatement' && !fn.generator;
  let readsThis = false;
  const pending: AnyNode[] = [fn.body];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (/Function|Class/.test(node.type)) continue;
    if (node.type === 'ThrowStatement' || (node.type === 'ReturnStatement' && node.argument)) givesNothing = false;
    if (node.type === 'MemberExpression' && node.object.type === 'ThisExpression' && !node.optional) readsThis = true;
    for (const child of childrenOf(node)) pending.push(child);
  }
  return { givesNothing, readsThis };
}
