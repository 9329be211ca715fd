/** What the code around a mention of a variable does with its value. */
import type { AnyNode } from 'acorn';
import type { Span } from './syntax-tree.js';

export type Parents = ReadonlyMap<AnyNode, AnyNode>;

/** A test that tells objects apart by identity, such as `===`, `case`, or `has` on a Set. */
export interface Comparison {
  /** The members that lead from the variable to the operand. `undefined` stands for a computed one. */
  readonly path: readonly (string | undefined)[];
  /** Whether the operand is a collection, whose keys or items are compared. */
  readonly isSearched: boolean;
  /** Whether the other operand is a parameter of the function, or a part of one. */
  readonly isWithParameter: boolean;
}

const EQUALITIES = ['===', '!==', '==', '!='];
const SEARCHES = ['has', 'get', 'includes', 'indexOf', 'lastIndexOf'];

function nameOf({ computed, property }: Extract<AnyNode, { type: 'MemberExpression' }>): string | undefined {
  if (!computed && property.type === 'Identifier') return property.name;
  return property.type === 'Literal' ? String(property.value) : undefined;
}

const methodOf = (call: AnyNode): string =>
  (call.type === 'CallExpression' && call.callee.type === 'MemberExpression' && nameOf(call.callee)) || '';

function rootOf(node: AnyNode | undefined): AnyNode | undefined {
  if (node?.type === 'ChainExpression') return rootOf(node.expression);
  return node?.type === 'MemberExpression' ? rootOf(node.object) : node;
}

export function comparisonOf(
  variable: AnyNode,
  parents: Parents,
  parameters: ReadonlySet<unknown>,
): Comparison | undefined {
  const path: (string | undefined)[] = [];
  let isInList = false;
  const against = (other: AnyNode | undefined, isSearched = false): Comparison | undefined =>
    other?.type === 'Literal' ? undefined : { path, isSearched, isWithParameter: parameters.has(rootOf(other)) };
  for (let node = variable, parent = parents.get(node); parent; node = parent, parent = parents.get(node)) {
    const outer = parents.get(parent);
    if (parent.type === 'MemberExpression' && parent.object === node) {
      if (outer?.type !== 'CallExpression' || outer.callee !== parent) path.push(nameOf(parent));
      else return SEARCHES.includes(methodOf(outer)) ? against(outer.arguments[0], !isInList) : undefined;
    } else if (parent.type === 'BinaryExpression') {
      return EQUALITIES.includes(parent.operator)
        ? against(parent.left === node ? parent.right : parent.left)
        : undefined;
    } else if (parent.type === 'SwitchCase' && outer?.type === 'SwitchStatement') return against(outer.discriminant);
    else if (parent.type === 'CallExpression') {
      const method = methodOf(parent);
      if (method === 'is') return against(parent.arguments.find((each) => each !== node));
      if (SEARCHES.includes(method)) return against(parent.callee);
      if (method !== 'values') return undefined;
      path.push(undefined);
      isInList = true;
    } else if (parent.type === 'ArrayExpression') isInList = true;
    else if (!/^(Chain|Conditional|Logical)Expression$/.test(parent.type)) return undefined;
  }
  return undefined;
}

const isLoneStatement = (node: AnyNode): boolean =>
  node.type === 'ExpressionStatement' ||
  (node.type === 'BlockStatement' && node.body.length === 1 && node.body[0].type === 'ExpressionStatement');

/**
 * The nearest code around a mention whose value is thrown away: a statement, an `if` that guards only one, or what
 * stands before a comma. An arrow function that only adds to a collection counts too.
 */
export function statementAround(mention: AnyNode, parents: Parents): Span | undefined {
  for (let node = mention, parent = parents.get(node); parent; node = parent, parent = parents.get(node)) {
    if (parent.type === 'ExpressionStatement') return parent;
    if (parent.type === 'SequenceExpression' && parent.expressions.at(-1) !== node) return node;
    if (parent.type === 'IfStatement') {
      const isGuard = isLoneStatement(parent.consequent) && (!parent.alternate || isLoneStatement(parent.alternate));
      return isGuard ? parent : undefined;
    }
    if (parent.type === 'ArrowFunctionExpression') return /^(push|add|set)$/.test(methodOf(node)) ? node : undefined;
    if (/Statement|Declaration/.test(parent.type)) return undefined;
  }
  return undefined;
}
