// What the translations of expressions, patterns and statements share: scopes, and the making of nodes.
import type { AnyNode } from 'acorn';
import type { Primitive } from '#closures/format/description.js';
import type { Node, Operation, Variable } from './tree.js';

/** Thrown at syntax that has no form in the tree. */
export class Unreadable {
  readonly node: AnyNode;

  constructor(node: AnyNode) {
    this.node = node;
  }
}

export class Scope {
  readonly #parent: Scope | undefined;
  readonly #variables = new Map<string, Variable>();

  constructor(parent?: Scope) {
    this.#parent = parent;
  }

  /** A second declaration of a name, as of a `var`, sets the same variable again. */
  declare(name: string): Variable {
    const variable = this.#variables.get(name);
    if (variable !== undefined) variable.isAssigned = true;
    else this.#variables.set(name, { isAssigned: false });
    return this.#variables.get(name) as Variable;
  }

  find(name: string): Variable | undefined {
    return this.#variables.get(name) ?? this.#parent?.find(name);
  }
}

/** Makes the nodes that stand for one piece of syntax. */
export class NodeMaker {
  readonly #start: number;
  readonly #end: number;

  constructor(syntax: AnyNode, shift: number) {
    this.#start = syntax.start - shift;
    this.#end = syntax.end - shift;
  }

  node<Made extends Operation>(operation: Made): Made & Node {
    return { ...operation, start: this.#start, end: this.#end } as Made & Node;
  }

  literal(value: Primitive): Node {
    return this.node({ type: 'literal', value });
  }

  sequence(...items: Node[]): Node {
    return items.length === 1 ? items[0] : this.node({ type: 'sequence', items });
  }

  binary(left: Node, operator: string, right: Node): Node {
    const type = ['&&', '||', '??'].includes(operator) ? 'logical' : 'binary';
    return this.node({ type, operator, left, right });
  }

  unary(operator: string, operand: Node): Node {
    return this.node({ type: 'unary', operator, operand });
  }

  member(object: Node, key: Node): Node {
    return this.node({ type: 'member', object, key });
  }

  conditional(test: Node, yes: Node, no: Node): Node {
    return this.node({ type: 'conditional', test, yes, no });
  }

  when(test: Node, yes: Node, no = this.sequence()): Node {
    return this.node({ type: 'if', test, yes, no });
  }

  other(operands: readonly Node[], isImpure = false): Node {
    return this.node({ type: 'other', operands, isImpure });
  }

  /** Evaluates `value` once, for a `body` that may mention it many times. */
  once(value: Node, body: (value: Node) => Node): Node {
    if (value.type === 'literal') return body(value);
    const variable = { isAssigned: false };
    return this.sequence(this.node({ type: 'declare', variable, value }), body(this.node({ type: 'local', variable })));
  }
}

export function namesIn(pattern: AnyNode | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((each) => namesIn(each.type === 'Property' ? each.value : each));
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    default:
      return [];
  }
}
