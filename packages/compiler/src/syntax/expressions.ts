// Translates JavaScript's expressions and patterns into the tree.
import type * as Js from 'acorn';
import type { Primitive } from '#closures/format/description.js';
import { NodeMaker, type Scope, Unreadable } from './lowering.js';
import type { Node } from './tree.js';

/** Whether a pattern declares its variables or sets them. */
export type Binding = 'declare' | 'assign';

export abstract class ExpressionLowering {
  readonly #shift: number;

  /** `shift` is where the function's source starts in the text that was parsed. */
  constructor(shift: number) {
    this.#shift = shift;
  }

  protected abstract lowerFunction(syntax: Js.Function & Js.AnyNode, scope: Scope): Node;

  protected makerFor(syntax: Js.AnyNode): NodeMaker {
    return new NodeMaker(syntax, this.#shift);
  }

  protected expression(syntax: Js.AnyNode, scope: Scope): Node {
    const make = this.makerFor(syntax);
    const lower = (inner: Js.AnyNode): Node => this.expression(inner, scope);
    switch (syntax.type) {
      case 'Literal':
        return syntax.regex ? make.node({ type: 'regexp', ...syntax.regex }) : make.literal(syntax.value as Primitive);
      case 'Identifier': {
        const variable = scope.find(syntax.name);
        if (variable !== undefined) return make.node({ type: 'local', variable });
        if (syntax.name === 'arguments' || syntax.name === 'eval') throw new Unreadable(syntax);
        return make.node({ type: 'outer', name: syntax.name });
      }
      case 'TemplateLiteral':
        return syntax.expressions.reduce(
          (text: Node, each, i) =>
            make.binary(
              make.binary(text, '+', make.unary('text', lower(each))),
              '+',
              make.literal(syntax.quasis[i + 1].value.cooked),
            ),
          make.literal(syntax.quasis[0].value.cooked),
        );
      case 'MemberExpression':
      case 'CallExpression':
        return this.#link(syntax, scope, (node) => node);
      case 'ChainExpression':
        return this.#link(syntax.expression, scope, (node) => node);
      case 'NewExpression':
        return make.node({ type: 'new', callee: lower(syntax.callee), args: syntax.arguments.map(lower) });
      case 'SpreadElement':
        return make.node({ type: 'spread', value: lower(syntax.argument) });
      case 'ArrayExpression':
        if (syntax.elements.includes(null)) throw new Unreadable(syntax);
        return make.node({ type: 'array', items: syntax.elements.map((each) => lower(each as Js.AnyNode)) });
      case 'ObjectExpression':
        return this.#object(syntax, scope);
      case 'UnaryExpression':
        if (syntax.operator !== 'delete') return make.unary(syntax.operator, lower(syntax.argument));
        if (syntax.argument.type !== 'MemberExpression') throw new Unreadable(syntax);
        return make.other([lower(syntax.argument.object), this.#keyOf(syntax.argument, scope)], true);
      case 'BinaryExpression':
      case 'LogicalExpression':
        return make.binary(lower(syntax.left), syntax.operator, lower(syntax.right));
      case 'ConditionalExpression':
        return make.conditional(lower(syntax.test), lower(syntax.consequent), lower(syntax.alternate));
      case 'SequenceExpression':
        return make.node({ type: 'sequence', items: syntax.expressions.map(lower) });
      case 'AssignmentExpression':
        return this.#assignment(syntax, scope);
      case 'UpdateExpression':
        return this.#update(syntax.argument, scope, (old, set) =>
          make.once(make.unary('numeric', old), (number) => {
            const changed = set(make.unary(syntax.operator, number));
            return syntax.prefix ? changed : make.sequence(changed, number);
          }),
        );
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
        return this.lowerFunction(syntax, scope);
      case 'YieldExpression': {
        const value = syntax.argument ? lower(syntax.argument) : make.literal(undefined);
        return make.node({ type: 'yield', value: syntax.delegate ? make.node({ type: 'spread', value }) : value });
      }
      case 'AwaitExpression':
        return make.other([lower(syntax.argument)], true);
      case 'ThisExpression':
      case 'MetaProperty':
        return make.other([], true);
      case 'TaggedTemplateExpression':
        return make.node({
          type: 'call',
          callee: lower(syntax.tag),
          args: [make.other(syntax.quasi.expressions.map(lower), true)],
        });
      default:
        throw new Unreadable(syntax);
    }
  }

  /** Gives the values of `value` to the targets in a pattern. */
  protected pattern(syntax: Js.AnyNode, value: Node, binding: Binding, scope: Scope): Node {
    const make = this.makerFor(syntax);
    const inner = (target: Js.AnyNode, part: Node): Node => this.pattern(target, part, binding, scope);
    switch (syntax.type) {
      case 'Identifier': {
        const variable = scope.find(syntax.name);
        if (variable === undefined) return make.other([value], true);
        if (binding === 'assign' && variable.isConstant) throw new Unreadable(syntax);
        if (binding === 'assign') variable.isAssigned = true;
        return make.node({ type: binding, variable, value });
      }
      case 'MemberExpression':
        return make.node({
          type: 'store',
          object: this.expression(syntax.object, scope),
          key: this.#keyOf(syntax, scope),
          value,
        });
      case 'AssignmentPattern': {
        const orDefault = (given: Node): Node =>
          make.conditional(
            make.binary(given, '===', make.literal(undefined)),
            this.expression(syntax.right, scope),
            given,
          );
        return inner(syntax.left, make.once(value, orDefault));
      }
      case 'ObjectPattern':
        // Without a member to read, nothing here would throw for null.
        if (syntax.properties.length === 0) return make.other([value]);
        return make.once(value, (object) =>
          make.sequence(
            ...syntax.properties.map((each) =>
              each.type === 'Property'
                ? inner(each.value, this.makerFor(each).member(object, this.#keyOf(each, scope)))
                : inner(each.argument, this.#rest(syntax, object, scope)),
            ),
          ),
        );
      case 'ArrayPattern': {
        const hasRest = syntax.elements.at(-1)?.type === 'RestElement';
        const items = make.node({ type: 'unpack', value, count: syntax.elements.length - Number(hasRest), hasRest });
        const bind = (array: Node, target: Js.AnyNode, i: number): Node =>
          inner(target.type === 'RestElement' ? target.argument : target, make.member(array, make.literal(i)));
        return make.once(items, (array) =>
          make.sequence(...syntax.elements.flatMap((target, i) => (target ? bind(array, target, i) : []))),
        );
      }
      default:
        throw new Unreadable(syntax);
    }
  }

  /** What the `...rest` of a pattern gets of `object`. */
  #rest({ properties }: Js.ObjectPattern, object: Node, scope: Scope): Node {
    const make = this.makerFor(properties[properties.length - 1]);
    const keys = properties.flatMap((each) => (each.type === 'Property' ? this.#keyOf(each, scope) : []));
    const omitted = keys.flatMap((key) => (key.type === 'literal' ? String(key.value) : []));
    const isKnown = omitted.length === keys.length && keys.length > 0;
    return isKnown ? make.node({ type: 'object', base: object, omitted, entries: [] }) : make.other([object]);
  }

  /** `rest` is what follows in an optional chain, and is skipped with it. */
  #link(syntax: Js.AnyNode, scope: Scope, rest: (node: Node) => Node): Node {
    if (syntax.type !== 'MemberExpression' && syntax.type !== 'CallExpression')
      return rest(this.expression(syntax, scope));
    const make = this.makerFor(syntax);
    const follow = (target: Node): Node =>
      rest(
        syntax.type === 'MemberExpression'
          ? make.member(target, this.#keyOf(syntax, scope))
          : make.node({
              type: 'call',
              callee: target,
              args: syntax.arguments.map((each) => this.expression(each, scope)),
            }),
      );
    const unlessNullish = (test: Node, next: Node): Node =>
      make.conditional(make.binary(test, '==', make.literal(null)), make.literal(undefined), next);
    const guarded = (isOptional: boolean, next: (target: Node) => Node): ((target: Node) => Node) =>
      isOptional ? (target) => make.once(target, (held) => unlessNullish(held, next(held))) : next;
    if (syntax.type === 'MemberExpression') return this.#link(syntax.object, scope, guarded(syntax.optional, follow));
    const { callee, optional } = syntax;
    // This calls a method, and its object would be lost on the way.
    if (callee.type === 'ChainExpression' || (optional && callee.type === 'MemberExpression' && callee.computed))
      throw new Unreadable(syntax);
    if (!optional || callee.type !== 'MemberExpression') return this.#link(callee, scope, guarded(optional, follow));
    const method = (object: Node): Node => make.member(object, this.#keyOf(callee, scope));
    const callIfThere = (target: Node): Node =>
      make.once(target, (held) => unlessNullish(method(held), follow(method(held))));
    return this.#link(callee.object, scope, guarded(callee.optional, callIfThere));
  }

  #keyOf(syntax: Js.MemberExpression | Js.Property | Js.AssignmentProperty, scope: Scope): Node {
    const key = syntax.type === 'MemberExpression' ? syntax.property : syntax.key;
    return key.type === 'Identifier' && !syntax.computed
      ? this.makerFor(key).literal(key.name)
      : this.expression(key, scope);
  }

  #object(syntax: Js.ObjectExpression, scope: Scope): Node {
    const make = this.makerFor(syntax);
    let entries: [string, Node][] = [];
    let base: Node | undefined;
    const spread = (right: Node): void => {
      const isFirst = base === undefined && entries.length === 0;
      base = isFirst ? right : make.node({ type: 'merge', left: make.node({ type: 'object', base, entries }), right });
      entries = [];
    };
    for (const each of syntax.properties) {
      if (each.type === 'SpreadElement') {
        spread(this.expression(each.argument, scope));
        continue;
      }
      const [key, value] = [this.#keyOf(each, scope), this.expression(each.value, scope)];
      if (each.kind !== 'init' || (key.type === 'literal' && key.value === '__proto__')) throw new Unreadable(each);
      if (key.type === 'literal') entries.push([String(key.value), value]);
      else spread(this.makerFor(each).node({ type: 'field', key, value }));
    }
    return make.node({ type: 'object', base, entries });
  }

  #assignment(syntax: Js.AssignmentExpression, scope: Scope): Node {
    const make = this.makerFor(syntax);
    const { left, right } = syntax;
    const value = this.expression(right, scope);
    const operator = syntax.operator.slice(0, -1);
    if (operator === '') {
      if (left.type === 'Identifier' || left.type === 'MemberExpression')
        return this.pattern(left, value, 'assign', scope);
      return make.once(value, (held) => make.sequence(this.pattern(left, held, 'assign', scope), held));
    }
    return this.#update(left, scope, (old, set) =>
      ['&&', '||', '??'].includes(operator)
        ? make.binary(old, operator, set(value))
        : set(make.binary(old, operator, value)),
    );
  }

  /** Reads a target and sets it, evaluating its object and key only once. */
  #update(target: Js.AnyNode, scope: Scope, change: (old: Node, set: (value: Node) => Node) => Node): Node {
    const make = this.makerFor(target);
    if (target.type !== 'MemberExpression') {
      return change(this.expression(target, scope), (value) => this.pattern(target, value, 'assign', scope));
    }
    return make.once(this.expression(target.object, scope), (object) =>
      make.once(this.#keyOf(target, scope), (key) =>
        change(make.member(object, key), (value) => make.node({ type: 'store', object, key, value })),
      ),
    );
  }
}
