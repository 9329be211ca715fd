// Translates JavaScript's functions and statements into the tree.
import type * as Js from 'acorn';
import { BoundedCache } from '#base/bounded-cache.js';
import { parseFunction } from '#closures/source/analysis.js';
import { childrenOf } from '#closures/source/syntax-tree.js';
import { ExpressionLowering } from './expressions.js';
import { namesIn, Scope, Unreadable } from './lowering.js';
import type { Label, Node, NodeOf, Tree, Variable } from './tree.js';

/** Longer functions are not worth the time. */
const MAX_SOURCE_LENGTH = 20_000;

const trees = new BoundedCache<string, Tree>(4096);

export function treeOf(source: string): Tree {
  return trees.get(source, () => {
    if (source.length > MAX_SOURCE_LENGTH) return { type: 'unreadable', start: 0, end: source.length };
    const { root, shift } = parseFunction(source);
    try {
      const fn = root.type === 'Property' ? root.value : root;
      return new Lowering(shift).body(fn as Js.Function & Js.AnyNode, new Scope());
    } catch (thrown) {
      // A very long chain of operators can overflow the stack.
      if (!(thrown instanceof Unreadable || thrown instanceof RangeError)) throw thrown;
      const { start, end } = thrown instanceof Unreadable ? thrown.node : root;
      return { type: 'unreadable', start: start - shift, end: end - shift };
    }
  });
}

/** Where `break` and `continue` lead, by the label's name. The empty name is for those without one. */
interface Exits {
  readonly breaks: ReadonlyMap<string, Label>;
  readonly continues: ReadonlyMap<string, Label>;
}

const NO_EXITS: Exits = { breaks: new Map(), continues: new Map() };

type Loop = Js.ForStatement | Js.WhileStatement | Js.DoWhileStatement | Js.ForOfStatement | Js.ForInStatement;

const isLoop = (syntax: Js.AnyNode): syntax is Loop => /^(For|ForOf|ForIn|While|DoWhile)Statement$/.test(syntax.type);

function hoistedNamesIn(syntax: Js.AnyNode): string[] {
  if (/Function|Class/.test(syntax.type)) return [];
  const isVar = syntax.type === 'VariableDeclaration' && syntax.kind === 'var';
  return [
    ...(isVar ? syntax.declarations.flatMap(({ id }) => namesIn(id)) : []),
    ...childrenOf(syntax).flatMap(hoistedNamesIn),
  ];
}

/** A scope for `names`, and for what the `let` and `const` among `statements` declare. */
function scopeWith(
  names: readonly string[],
  parent: Scope,
  statements: readonly (Js.AnyNode | null | undefined)[] = [],
): Scope {
  const scope = new Scope(parent);
  for (const name of names) scope.declare(name);
  for (const each of statements) {
    if (each?.type !== 'VariableDeclaration' || each.kind === 'var') continue;
    for (const name of each.declarations.flatMap(({ id }) => namesIn(id)))
      scope.declare(name).isConstant = each.kind === 'const';
  }
  return scope;
}

class Lowering extends ExpressionLowering {
  protected lowerFunction(syntax: Js.Function & Js.AnyNode, outer: Scope): Node {
    if (syntax.type !== 'FunctionExpression' || !syntax.id) return this.body(syntax, outer);
    const scope = new Scope(outer);
    const variable = scope.declare(syntax.id.name);
    variable.isConstant = true;
    return this.makerFor(syntax).node({ type: 'declare', variable, value: this.body(syntax, scope) });
  }

  body(syntax: Js.Function & Js.AnyNode, outer: Scope): NodeOf<'function'> {
    const make = this.makerFor(syntax);
    const { params, body } = syntax;
    const parameterNames = params.flatMap(namesIn);
    const parameterScope = scopeWith(parameterNames, outer);
    const parameters: Variable[] = params.map(() => ({ isAssigned: false }));
    const opening = params.map((param, i) =>
      this.pattern(
        param,
        this.makerFor(param).node({ type: 'local', variable: parameters[i] }),
        'declare',
        parameterScope,
      ),
    );
    const hoisted = [...new Set(hoistedNamesIn(body))].filter((name) => !parameterNames.includes(name));
    const scope = scopeWith(hoisted, parameterScope);
    for (const name of hoisted) {
      opening.push(make.node({ type: 'declare', variable: scope.declare(name), value: make.literal(undefined) }));
    }
    const rest =
      body.type === 'BlockStatement'
        ? this.#functionBlock(body, scope, [...parameterNames, ...hoisted])
        : this.makerFor(body).node({ type: 'return', value: this.expression(body, scope) });
    const form = syntax.async || syntax.generator ? 'coroutine' : 'plain';
    return make.node({ type: 'function', form, parameters, body: make.sequence(...opening, rest) });
  }

  /** Only here may functions be declared. In an inner block, their scope depends on whether the code is strict. */
  #functionBlock(block: Js.BlockStatement, outer: Scope, taken: readonly string[]): Node {
    const make = this.makerFor(block);
    const functions = block.body.filter((each) => each.type === 'FunctionDeclaration');
    const clash = functions.find(({ id }) => taken.includes(id.name));
    if (clash !== undefined) throw new Unreadable(clash);
    const scope = scopeWith(
      functions.map(({ id }) => id.name),
      outer,
      block.body,
    );
    return make.sequence(
      ...functions.map((each) => this.pattern(each.id, this.body(each, scope), 'declare', scope)),
      ...block.body.flatMap((each) =>
        each.type === 'FunctionDeclaration' ? [] : this.#statement(each, scope, NO_EXITS),
      ),
    );
  }

  #statement(syntax: Js.AnyNode, scope: Scope, exits: Exits): Node {
    if (isLoop(syntax)) return this.#loop(syntax, scope, exits, ['']);
    const make = this.makerFor(syntax);
    const lower = (inner: Js.AnyNode | null | undefined): Node =>
      inner ? this.#statement(inner, scope, exits) : make.sequence();
    const operand = (inner: Js.AnyNode | null | undefined): Node =>
      inner ? this.expression(inner, scope) : make.literal(undefined);
    switch (syntax.type) {
      case 'EmptyStatement':
        return make.sequence();
      case 'ExpressionStatement':
        return operand(syntax.expression);
      case 'BlockStatement': {
        const inner = scopeWith([], scope, syntax.body);
        return make.sequence(...syntax.body.map((each) => this.#statement(each, inner, exits)));
      }
      case 'VariableDeclaration': {
        if (syntax.kind.includes('using')) throw new Unreadable(syntax);
        const isVar = syntax.kind === 'var';
        const declarations = syntax.declarations.filter(({ init }) => init || !isVar);
        return make.sequence(
          ...declarations.map(({ id, init }) => this.pattern(id, operand(init), isVar ? 'assign' : 'declare', scope)),
        );
      }
      case 'ReturnStatement':
      case 'ThrowStatement':
        return make.node({
          type: syntax.type === 'ReturnStatement' ? 'return' : 'throw',
          value: operand(syntax.argument),
        });
      case 'IfStatement':
        return make.when(operand(syntax.test), lower(syntax.consequent), lower(syntax.alternate));
      case 'BreakStatement':
      case 'ContinueStatement': {
        const labels = syntax.type === 'BreakStatement' ? exits.breaks : exits.continues;
        return make.node({ type: 'break', label: labels.get(syntax.label?.name ?? '') as Label });
      }
      case 'LabeledStatement': {
        if (!isLoop(syntax.body)) throw new Unreadable(syntax);
        return this.#loop(syntax.body, scope, exits, ['', syntax.label.name]);
      }
      case 'SwitchStatement':
        return this.#switch(syntax, scope, exits);
      case 'TryStatement': {
        if (syntax.finalizer || !syntax.handler) throw new Unreadable(syntax);
        const { param, body } = syntax.handler;
        const inner = scopeWith(namesIn(param ?? null), scope);
        const caught = param ? [this.pattern(param, make.other([]), 'declare', inner)] : [];
        const handler = make.sequence(...caught, this.#statement(body, inner, exits));
        return make.node({ type: 'try', body: lower(syntax.block), handler });
      }
      default:
        throw new Unreadable(syntax);
    }
  }

  #loop(syntax: Loop, outer: Scope, exits: Exits, names: readonly string[]): Node {
    const make = this.makerFor(syntax);
    const [end, next] = [{}, {}];
    const leading = (labels: Exits['breaks'], to: Label): Exits['breaks'] =>
      new Map([...labels, ...names.map((name) => [name, to] as const)]);
    const head = syntax.type === 'ForStatement' ? syntax.init : 'left' in syntax ? syntax.left : undefined;
    const scope = scopeWith([], outer, [head]);
    const inner = { breaks: leading(exits.breaks, end), continues: leading(exits.continues, next) };
    const round = make.node({ type: 'block', label: next, body: this.#statement(syntax.body, scope, inner) });
    if ('left' in syntax) {
      const { left, right } = syntax;
      const variable = { isAssigned: false };
      const target = left.type === 'VariableDeclaration' ? left.declarations[0].id : left;
      const binding = left.type === 'VariableDeclaration' && left.kind !== 'var' ? 'declare' : 'assign';
      const body = make.sequence(this.pattern(target, make.node({ type: 'local', variable }), binding, scope), round);
      const source = this.expression(right, scope);
      const iterable = syntax.type === 'ForOfStatement' && !syntax.await ? source : make.other([source]);
      return make.node({ type: 'block', label: end, body: make.node({ type: 'forOf', variable, iterable, body }) });
    }
    const leave = make.node({ type: 'break', label: end });
    const test = syntax.test ? make.when(this.expression(syntax.test, scope), make.sequence(), leave) : make.sequence();
    const update = syntax.type === 'ForStatement' && syntax.update ? [this.expression(syntax.update, scope)] : [];
    const body =
      syntax.type === 'DoWhileStatement' ? make.sequence(round, test) : make.sequence(test, round, ...update);
    const start = !head
      ? []
      : [head.type === 'VariableDeclaration' ? this.#statement(head, scope, exits) : this.expression(head, scope)];
    return make.sequence(...start, make.node({ type: 'block', label: end, body: make.node({ type: 'loop', body }) }));
  }

  /** Each case's statements follow a block that holds the tests and all earlier cases, so they fall through. */
  #switch(syntax: Js.SwitchStatement, outer: Scope, exits: Exits): Node {
    const make = this.makerFor(syntax);
    const scope = scopeWith(
      [],
      outer,
      syntax.cases.flatMap(({ consequent }) => consequent),
    );
    const end = {};
    const starts = syntax.cases.map((): Label => ({}));
    const inner = { ...exits, breaks: new Map([...exits.breaks, ['', end]]) };
    const jump = (label: Label): Node => make.node({ type: 'break', label });
    const dispatch = make.once(this.expression(syntax.discriminant, outer), (value) =>
      make.sequence(
        ...syntax.cases.flatMap(({ test }, i) =>
          test ? make.when(make.binary(value, '===', this.expression(test, scope)), jump(starts[i])) : [],
        ),
        jump(starts[syntax.cases.findIndex(({ test }) => !test)] ?? end),
      ),
    );
    const body = syntax.cases.reduce(
      (before: Node, { consequent }, i) =>
        make.sequence(
          make.node({ type: 'block', label: starts[i], body: before }),
          ...consequent.map((each) => this.#statement(each, scope, inner)),
        ),
      dispatch,
    );
    return make.node({ type: 'block', label: end, body });
  }
}
