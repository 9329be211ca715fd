// Runs a function's tree on what is known of its arguments, and writes the code for the rest. Helpers are inlined.
import type { FunctionDescription } from '#closures/format/description.js';
import type { Label, Node, NodeOf, Tree } from '../syntax/tree.js';
import { BAIL_OUT, type Emitter, JUMPED, Unsupported } from '../values/emitter.js';
import { entriesOf, materialize, present } from '../values/materialize.js';
import { newComposite, newTuple, setField } from '../values/objects.js';
import { Scope } from '../values/scope.js';
import { ResultSlot, Slot } from '../values/slot.js';
import { type Captured, constant, isComposite, UNDEFINED, type Value } from '../values/value.js';
import { callGlobal, callMethod, construct } from './calls.js';
import {
  COMPILED_LIST_METHODS,
  callListMethod,
  chained,
  fewItemsOf,
  type Iteration,
  iterate,
  mapFewItems,
  type Visit,
} from './lists.js';
import { itemAt, knownMember, member, nameOf, outer } from './members.js';
import { binary, isNullishTest, not, truthOf, unary } from './operators.js';

/** A function of the user's, with all that the compiler needs of it. It is plain data. */
export interface Program {
  readonly description: Captured['description'];
  /** Its tree and those of its helpers, by source. */
  readonly trees: ReadonlyMap<string, Tree>;
  /** Whether it leaves all that it captured as it is, on the slow path too. */
  readonly isStable: boolean;
}

/** Takes the expression that a function returns. */
type Return = (node: Node, scope: Scope) => void;

const RETURNS_NOTHING: Node = { type: 'literal', value: undefined, start: 0, end: 0 };

export class Evaluator {
  readonly #out: Emitter;
  readonly #program: Program;
  readonly #active = new Set<Node>();
  readonly #labels = new Map<Label, { readonly name: string; isReached: boolean }>();
  #exit: { readonly label: Label; readonly take: Return } | undefined;

  constructor(out: Emitter, program: Program) {
    this.#out = out;
    this.#program = program;
  }

  /** `key` names the place of the call. */
  call(fn: Value, args: readonly Value[], key: string): Value {
    const out = this.#out;
    if (fn.kind === 'captured' && fn.description.kind === 'global') return callGlobal(out, fn.description.path, args);
    const slot = new ResultSlot(out, key);
    let result: Value | undefined;
    this.#inline(fn, args, key, (node, scope, isOnlyExit) => {
      const value = this.#evaluate(node, scope);
      if (isOnlyExit) result = value;
      else slot.set(value);
    });
    return result ?? slot.get();
  }

  /** Visits each item of a function's result, which need not be built. */
  callForEach(fn: Value, args: readonly Value[], key: string, visit: Visit): void {
    const out = this.#out;
    const isolated: Visit = (item, index) => out.isolated(() => visit(item, index));
    if (fn.kind === 'captured' && fn.description.kind === 'global')
      iterate(out, this.call(fn, args, key), key, false, isolated);
    else this.#inline(fn, args, key, (node, scope) => this.#iteration(node, scope, false)(isolated));
  }

  #inline(
    fn: Value,
    args: readonly Value[],
    key: string,
    take: (node: Node, scope: Scope, isOnlyExit: boolean) => void,
  ): void {
    const [node, scope] =
      fn.kind === 'closure' ? [fn.node, fn.scope.inner()] : [this.#treeOf(fn), new Scope(fn as Captured)];
    if (node.form !== 'plain' || this.#active.has(node)) throw new Unsupported();
    for (const [i, parameter] of node.parameters.entries()) scope.declare(parameter, args[i] ?? UNDEFINED);
    const statements = flattened(node.body);
    const last = statements.at(-1);
    const [ending, earlier] =
      last?.type === 'return' ? [last.value, statements.slice(0, -1)] : [RETURNS_NOTHING, statements];
    const hasOneExit = !earlier.some(containsReturn);
    const outerExit = this.#exit;
    const exit = { label: {}, take: (value: Node, inner: Scope): void => take(value, inner, false) };
    const write = (): void => {
      for (const statement of earlier) this.#evaluate(statement, scope);
      take(ending, scope, hasOneExit);
    };
    this.#exit = exit;
    this.#active.add(node);
    try {
      this.#out.under(key, () => (hasOneExit ? write() : this.#block(exit.label, write)));
    } finally {
      this.#active.delete(node);
      this.#exit = outerExit;
    }
  }

  #treeOf(fn: Value): NodeOf<'function'> {
    const description = fn.kind === 'captured' && fn.description.kind === 'function' ? fn.description : undefined;
    const tree = description && this.#program.trees.get(description.source);
    if (tree?.type === 'function') return tree;
    throw Object.assign(new Unsupported(), { place: tree && description && { fn: description, node: tree } });
  }

  #evaluate(node: Node, scope: Scope): Value {
    try {
      return this.#valueOf(node, scope);
    } catch (thrown) {
      if (thrown instanceof Unsupported) thrown.place ??= { fn: scope.owner.description as FunctionDescription, node };
      throw thrown;
    }
  }

  #valueOf(node: Node, scope: Scope): Value {
    const out = this.#out;
    const evaluate = (inner: Node): Value => this.#evaluate(inner, scope);
    switch (node.type) {
      case 'literal':
        return constant(node.value);
      case 'regexp':
        return {
          kind: 'captured',
          description: { kind: 'regexp', flags: node.flags },
          live: () => new RegExp(node.pattern, node.flags),
        };
      case 'local': {
        const content = scope.find(node.variable);
        if (content === undefined) throw new Unsupported();
        return content instanceof Slot ? content.get() : content;
      }
      case 'outer':
        return outer(out, scope.owner, node.name, this.#program.isStable);
      case 'declare':
      case 'assign': {
        const value = evaluate(node.value);
        if (node.type === 'declare')
          scope.declare(node.variable, node.variable.isAssigned ? new Slot(out, out.keyFor(node)) : value);
        const content = scope.find(node.variable);
        if (content === undefined) throw new Unsupported();
        if (content instanceof Slot) content.change(value);
        return value;
      }
      case 'member':
        return member(out, evaluate(node.object), evaluate(node.key));
      case 'store': {
        const [object, name, value] = [
          present(out, evaluate(node.object)),
          nameOf(evaluate(node.key)),
          evaluate(node.value),
        ];
        if (isComposite(object) && name !== undefined) setField(out, object, name, value);
        else if (name === undefined || !isAssumedRecord(out, object)) throw new Unsupported();
        return value;
      }
      case 'unary':
        return unary(out, node.operator, evaluate(node.operand));
      case 'binary':
        return binary(out, node.operator, evaluate(node.left), evaluate(node.right));
      case 'logical': {
        const left = evaluate(node.left);
        const test = node.operator === '??' ? not(isNullishTest(out, left)) : truthOf(out, left);
        const right = (): Value => this.#evaluate(node.right, scope.inner());
        return node.operator === '&&'
          ? this.#choose(node, test, right, () => left)
          : this.#choose(node, test, () => present(out, left), right);
      }
      case 'conditional':
        return this.#choose(
          node,
          this.#test(node.test, scope),
          ...this.#branches(node, (branch, inner) => this.#evaluate(branch, inner), scope),
        );
      case 'if':
        out.choose(
          this.#test(node.test, scope),
          ...this.#branches(node, (branch, inner) => this.#evaluate(branch, inner), scope),
        );
        return UNDEFINED;
      case 'sequence':
        return node.items.map(evaluate).at(-1) ?? UNDEFINED;
      case 'array':
        return newTuple(out, this.#arguments(node.items, scope), out.identityFor(node));
      case 'object': {
        const base = node.base && present(out, evaluate(node.base));
        if (base !== undefined && isAssumedRecord(out, base)) {
          for (const [, value] of node.entries) evaluate(value);
          return base;
        }
        if (base !== undefined && base.kind !== 'record') throw new Unsupported();
        const entries = [
          ...(base ? entriesOf(base) : []),
          ...node.entries.map(([name, value]) => [name, evaluate(value)] as const),
        ];
        return newComposite(out, 'record', entries, out.identityFor(node));
      }
      case 'unpack':
        return newTuple(out, this.#unpack(present(out, evaluate(node.value)), node.count), out.identityFor(node));
      case 'function':
        return { kind: 'closure', node, scope };
      case 'call':
        return this.#evaluateCall(node, scope);
      case 'new':
        return construct(out, evaluate(node.callee), this.#arguments(node.args, scope), out.identityFor(node));
      default:
        this.#control(node, scope);
        return UNDEFINED;
    }
  }

  #control(node: Node, scope: Scope): void {
    const out = this.#out;
    switch (node.type) {
      case 'return': {
        const { label, take } = this.#exit as { label: Label; take: Return };
        take(node.value, scope);
        this.#leave(label);
        break;
      }
      case 'break':
        this.#leave(node.label);
        break;
      case 'block':
        this.#block(node.label, () => this.#evaluate(node.body, scope.inner()));
        break;
      case 'loop':
        out.inLoop('for (;;)', () => this.#evaluate(node.body, scope.inner()));
        throw JUMPED;
      case 'forOf':
        iterate(out, this.#evaluate(node.iterable, scope), out.keyFor(node), false, (item) => {
          const inner = scope.inner();
          inner.declare(node.variable, item);
          this.#evaluate(node.body, inner);
        });
        break;
      // Whatever is thrown, the ordinary function throws it again, and runs its handler.
      case 'try':
        this.#evaluate(node.body, scope);
        break;
      case 'throw':
        out.jump(BAIL_OUT);
        break;
      default:
        throw new Unsupported();
    }
  }

  #block(label: Label, write: () => void): void {
    const target = { name: this.#out.name('block'), isReached: false };
    const outerTarget = this.#labels.get(label);
    this.#labels.set(label, target);
    const endsOpen = this.#out.inBlock(`${target.name}:`, write);
    if (outerTarget) this.#labels.set(label, outerTarget);
    if (!endsOpen && !target.isReached) throw JUMPED;
  }

  #leave(label: Label): never {
    const target = this.#labels.get(label) as { name: string; isReached: boolean };
    target.isReached = true;
    this.#out.jump(`break ${target.name};`);
  }

  #branches<Result>(
    node: { yes: Node; no: Node },
    write: (branch: Node, scope: Scope) => Result,
    scope: Scope,
  ): [() => Result, () => Result] {
    return [() => write(node.yes, scope.inner()), () => write(node.no, scope.inner())];
  }

  #choose(node: Node, test: string, yes: () => Value, no: () => Value): Value {
    if (test === 'true' || test === 'false') return test === 'true' ? yes() : no();
    const result = new ResultSlot(this.#out, this.#out.keyFor(node));
    this.#out.choose(
      test,
      () => result.set(yes()),
      () => result.set(no()),
    );
    return result.get();
  }

  /** Where only its truth counts, `a && b` needs no storage that could hold both. */
  #test(node: Node, scope: Scope): string {
    const out = this.#out;
    if (node.type !== 'logical' || node.operator === '??') return truthOf(out, this.#evaluate(node, scope));
    const left = this.#test(node.left, scope);
    const right = (): Value => ({ kind: 'boolean', code: this.#test(node.right, scope.inner()) });
    const [yes, no] = node.operator === '&&' ? [right, () => constant(false)] : [() => constant(true), right];
    return truthOf(out, this.#choose(node, left, yes, no));
  }

  #arguments(nodes: readonly Node[], scope: Scope): Value[] {
    return nodes.flatMap((node) => {
      if (node.type !== 'spread') return this.#evaluate(node, scope);
      const items = fewItemsOf(this.#out, this.#evaluate(node.value, scope));
      if (items === undefined) throw new Unsupported();
      return items;
    });
  }

  #unpack(iterable: Value, count: number): Value[] {
    const out = this.#out;
    const first = (item: (index: number) => Value): Value[] => Array.from({ length: count }, (_, i) => item(i));
    const items = fewItemsOf(out, iterable);
    if (items !== undefined) return first((i) => items[i] ?? UNDEFINED);
    if (iterable.kind === 'list') return first((i) => itemAt(out, iterable, String(i)));
    const array = out.bind(materialize(out, iterable));
    out.guard(`Array.isArray(${array})`);
    return first((i) => ({ kind: 'any', code: out.bind(`${array}[${i}]`) }));
  }

  #evaluateCall(node: NodeOf<'call'>, scope: Scope): Value {
    const out = this.#out;
    const { callee } = node;
    const key = out.keyFor(node);
    if (callee.type !== 'member')
      return this.call(this.#evaluate(callee, scope), this.#arguments(node.args, scope), key);
    const name = callee.key.type === 'literal' ? String(callee.key.value) : undefined;
    if (name === undefined) throw new Unsupported();
    const isListMethod = COMPILED_LIST_METHODS.has(name);
    if (isListMethod && name !== 'forEach' && chainedMethodOf(callee.object)) {
      const source = this.#iteration(callee.object, scope, true);
      return callListMethod(out, node, name, source, ...this.#callback(node, scope));
    }
    const receiver = present(out, this.#evaluate(callee.object, scope));
    const own = receiver.kind === 'captured' ? knownMember(out, receiver, name) : undefined;
    if (own !== undefined) return this.call(own, this.#arguments(node.args, scope), key);
    if (!isListMethod) return callMethod(out, receiver, name, this.#arguments(node.args, scope), out.identityFor(node));
    const [callback, extra] = this.#callback(node, scope);
    const mapped = name === 'map' && extra.length === 0 ? mapFewItems(out, node, receiver, callback) : undefined;
    return (
      mapped ?? callListMethod(out, node, name, (visit) => iterate(out, receiver, key, true, visit), callback, extra)
    );
  }

  /** A method's first argument as a function, and the rest. */
  #callback(node: NodeOf<'call'>, scope: Scope): [(...args: Value[]) => Value, Value[]] {
    const [fn = UNDEFINED, ...extra] = this.#arguments(node.args, scope);
    const isGlobal = fn.kind === 'captured' && fn.description.kind === 'global';
    const count = isGlobal ? 0 : (fn.kind === 'closure' ? fn.node : this.#treeOf(fn)).parameters.length;
    const callback = (...args: Value[]): Value => {
      // The array itself comes last. Only built-ins that ignore it may go without.
      if (
        count > args.length ||
        (isGlobal && !/^(Number|String|Boolean|(Number\.)?parse(Float|Int))$/.test(pathOf(fn)))
      )
        throw new Unsupported();
      return this.call(fn, args, this.#out.keyFor(node.callee));
    };
    return [callback, extra];
  }

  /** The items of an expression. Chains of `map` and `filter`, and choices between arrays, build no array. */
  #iteration(node: Node, scope: Scope, isMethod: boolean): Iteration {
    const out = this.#out;
    const method = chainedMethodOf(node);
    if (method !== undefined && node.type === 'call' && node.callee.type === 'member') {
      const source = this.#iteration(node.callee.object, scope, true);
      return chained(out, method, source, this.#callback(node, scope)[0]);
    }
    if (node.type === 'conditional' && !isMethod) {
      return (visit) =>
        out.choose(
          this.#test(node.test, scope),
          ...this.#branches(node, (branch, inner) => this.#iteration(branch, inner, false)(visit), scope),
        );
    }
    const [value, key] = [this.#evaluate(node, scope), out.keyFor(node)];
    return (visit) => iterate(out, value, key, isMethod, visit);
  }
}

const isAssumedRecord = (out: Emitter, value: Value): boolean => out.assumesColumns && value.kind === 'any';

const pathOf = (fn: Value): string =>
  fn.kind === 'captured' && fn.description.kind === 'global' ? fn.description.path : '';

function chainedMethodOf(node: Node): 'map' | 'filter' | undefined {
  if (node.type !== 'call' || node.callee.type !== 'member' || node.args.length !== 1) return undefined;
  const { key } = node.callee;
  return key.type === 'literal' && (key.value === 'map' || key.value === 'filter') && node.args[0].type !== 'spread'
    ? key.value
    : undefined;
}

const flattened = (node: Node): Node[] => (node.type === 'sequence' ? node.items.flatMap(flattened) : [node]);

function containsReturn(node: Node): boolean {
  if (node.type === 'sequence') return node.items.some(containsReturn);
  if (node.type === 'if') return containsReturn(node.yes) || containsReturn(node.no);
  return node.type === 'return' || (node.type !== 'function' && 'body' in node && containsReturn(node.body));
}
