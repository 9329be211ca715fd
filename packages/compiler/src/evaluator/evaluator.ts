// Runs a function's tree on what is known of its arguments, and writes the code for the rest. Helpers are inlined.
import type { FunctionDescription } from '#closures/format/description.js';
import type { Node, NodeOf } from '../syntax/tree.js';
import { Unsupported } from '../values/emitter.js';
import { present } from '../values/materialize.js';
import { newComposite, newTuple, setField } from '../values/objects.js';
import type { Scope } from '../values/scope.js';
import { ResultSlot, Slot } from '../values/slot.js';
import { constant, isComposite, pathOf, UNDEFINED, type Value } from '../values/value.js';
import { callGlobal, callMethod, construct } from './calls.js';
import { ControlFlow } from './control-flow.js';
import {
  COMPILED_LIST_METHODS,
  callListMethod,
  chained,
  countDistinct,
  extremeOf,
  type Iteration,
  iterate,
  iterationOf,
  mapFewItems,
  orEmpty,
  type Visit,
} from './lists.js';
import { knownMember, member, nameOf, outer } from './members.js';
import { binary, isNullishTest, not, truthOf, unary } from './operators.js';
import { ResultArray } from './result-array.js';
import { arrayFrom, certainArray, spreadFields, spreadItems, unpack } from './spreading.js';

export class Evaluator extends ControlFlow {
  #result: ResultArray | undefined;
  /** The calls that went to one of the `ARRAY_MAKERS`, and not to a user's method of that name, by their keys. */
  readonly #arrayCalls = new Set<string>();

  /** `key` names the place of the call. */
  call(fn: Value, args: readonly Value[], key: string): Value {
    const out = this.out;
    if (fn.kind === 'captured' && fn.description.kind === 'global')
      return callGlobal(out, fn.description.path, args, { keys: [key], depth: out.depth });
    const slot = new ResultSlot(out, key);
    let result: Value | undefined;
    this.inline(fn, args, key, (node, scope, isOnlyExit) => {
      const value = this.evaluate(node, scope);
      if (isOnlyExit) result = value;
      else slot.set(value);
    });
    return result ?? slot.get();
  }

  /** Hands on a function's result in the branch that makes it, so that the results of its branches need no common form. */
  callInto(fn: Value, args: readonly Value[], key: string, take: (result: Value) => void): void {
    const give = (node: Node, scope: Scope): void =>
      node.type === 'conditional' ? this.inEachBranch(node, scope, give) : take(this.evaluate(node, scope));
    if (pathOf(fn) === '') this.inline(fn, args, key, give);
    else take(this.call(fn, args, key));
  }

  /** Visits each item of a function's result, which need not be built. */
  callForEach(fn: Value, args: readonly Value[], key: string, visit: Visit): void {
    const out = this.out;
    const isolated: Visit = (item, index) => out.isolated(() => visit(item, index));
    if (fn.kind === 'captured' && fn.description.kind === 'global') {
      iterate(out, this.call(fn, args, key), key, false, isolated);
      return;
    }
    this.#result = ResultArray.of(out, this.treeOf(fn), isolated);
    this.inline(fn, args, key, (node, scope) => {
      if (this.#result?.is(node)) return;
      this.#iteration(node, scope, false).each(isolated);
      // It comes last, since what is evaluated above may push too.
      this.#result?.guardUnused();
    });
  }

  protected evaluate(node: Node, scope: Scope): Value {
    try {
      const value = this.#valueOf(node, scope);
      if (this.out.buildsValues) this.out.firstBuilt ??= { fn: scope.owner.description as FunctionDescription, node };
      return value;
    } catch (thrown) {
      if (thrown instanceof Unsupported) thrown.place ??= { fn: scope.owner.description as FunctionDescription, node };
      throw thrown;
    }
  }

  #valueOf(node: Node, scope: Scope): Value {
    const out = this.out;
    const evaluate = (inner: Node): Value => this.evaluate(inner, scope);
    switch (node.type) {
      case 'literal':
        return constant(node.value);
      case 'regexp': {
        const regexp = new RegExp(node.pattern, node.flags);
        const description = { kind: 'regexp', flags: node.flags } as const;
        return { kind: 'captured', description, live: () => regexp, isMadeInLoop: out.depth > 0 };
      }
      case 'local': {
        const content = scope.find(node.variable);
        if (content === undefined || this.#result?.is(node)) throw new Unsupported();
        return content instanceof Slot ? content.get() : content;
      }
      case 'outer':
        return outer(out, scope.owner, node.name, this.program.isStable);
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
        if (node.object.type === 'new' && node.key.type === 'literal' && node.key.value === 'size')
          return this.#sizeOfNew(node.object, scope);
        return member(out, evaluate(node.object), evaluate(node.key));
      case 'store': {
        const [object, name, value] = [
          present(out, evaluate(node.object)),
          nameOf(evaluate(node.key)),
          evaluate(node.value),
        ];
        if (isComposite(object) && name !== undefined) setField(out, object, name, value);
        else if (name === undefined || !out.isAssumed(object)) throw new Unsupported();
        return value;
      }
      case 'unary':
        return unary(out, node.operator, evaluate(node.operand));
      case 'binary':
        return binary(out, node.operator, evaluate(node.left), evaluate(node.right));
      case 'logical': {
        const left = evaluate(node.left);
        const list = node.operator === '&&' ? undefined : orEmpty(out, left, node.right);
        if (list !== undefined) return list;
        const test = node.operator === '??' ? not(isNullishTest(out, left)) : truthOf(out, left);
        const right = (): Value => this.evaluate(node.right, scope.inner());
        return node.operator === '&&'
          ? this.choose(node, test, right, () => left)
          : this.choose(node, test, () => present(out, left), right);
      }
      case 'conditional':
        return this.choose(
          node,
          this.test(node.test, scope),
          () => this.evaluate(node.yes, scope.inner()),
          () => this.evaluate(node.no, scope.inner()),
        );
      case 'if':
        this.inEachBranch(node, scope, (branch, inner) => this.evaluate(branch, inner));
        return UNDEFINED;
      case 'sequence':
        return node.items.map(evaluate).at(-1) ?? UNDEFINED;
      case 'array':
        return node.items.length === 1 && node.items[0].type === 'spread'
          ? arrayFrom(out, evaluate(node.items[0].value), out.identityFor(node))
          : newTuple(out, this.#arguments(node.items, scope), out.identityFor(node));
      case 'object': {
        const base = node.base && present(out, evaluate(node.base));
        const kept = base ? spreadFields(out, base).filter(([name]) => !node.omitted?.includes(name)) : [];
        const entries = [...kept, ...node.entries.map(([name, value]) => [name, evaluate(value)] as const)];
        return base && out.isAssumed(base) ? base : newComposite(out, 'record', entries, out.identityFor(node));
      }
      case 'field': {
        const [name, value] = [nameOf(evaluate(node.key)), evaluate(node.value)];
        if (name === undefined) throw new Unsupported();
        return newComposite(out, 'record', [[name, value]], out.identityFor(node));
      }
      case 'merge': {
        const [left, right] = [evaluate(node.left), present(out, evaluate(node.right))];
        const entries = [...spreadFields(out, left), ...spreadFields(out, right)];
        const assumed = [left, right].find((side) => out.isAssumed(side));
        return assumed ?? newComposite(out, 'record', entries, out.identityFor(node));
      }
      case 'unpack':
        return newTuple(out, unpack(out, present(out, evaluate(node.value)), node), out.identityFor(node));
      case 'function':
        return { kind: 'closure', node, scope };
      case 'call':
        return this.#evaluateCall(node, scope);
      case 'new':
        return construct(out, evaluate(node.callee), this.#arguments(node.args, scope), out.identityFor(node));
      default:
        this.control(node, scope);
        return UNDEFINED;
    }
  }

  #sizeOfNew(node: NodeOf<'new'>, scope: Scope): Value {
    const out = this.out;
    const [callee, args] = [this.evaluate(node.callee, scope), this.#arguments(node.args, scope)];
    if (pathOf(callee) === 'Set' && args[0]?.kind === 'list') return countDistinct(out, args[0], out.keyFor(node));
    return member(out, construct(out, callee, args, out.identityFor(node)), constant('size'));
  }

  #arguments(nodes: readonly Node[], scope: Scope): Value[] {
    return nodes.flatMap((node) =>
      node.type === 'spread' ? spreadItems(this.out, this.evaluate(node.value, scope)) : this.evaluate(node, scope),
    );
  }

  #evaluateCall(node: NodeOf<'call'>, scope: Scope): Value {
    const out = this.out;
    const { callee } = node;
    const key = out.keyFor(node);
    if (callee.type !== 'member')
      return this.call(this.evaluate(callee, scope), this.#arguments(node.args, scope), key);
    const name = callee.key.type === 'literal' ? String(callee.key.value) : undefined;
    if (name === undefined) throw new Unsupported();
    if (name === 'push' && this.#result?.is(callee.object) && scope.find(this.#result.variable) !== undefined)
      return this.#result.push(this.#arguments(node.args, scope), key);
    const isListMethod = COMPILED_LIST_METHODS.has(name);
    if (isListMethod && name !== 'forEach' && chainedMethodOf(callee.object)) {
      const source = this.#iteration(callee.object, scope, true);
      if (ARRAY_MAKERS.test(name)) this.#arrayCalls.add(key);
      return callListMethod(out, node, name, source, ...this.#callback(node, scope));
    }
    const receiver = present(out, this.evaluate(callee.object, scope));
    const own = receiver.kind === 'captured' ? knownMember(out, receiver, name) : undefined;
    const [first] = node.args;
    if (ARRAY_MAKERS.test(own ? pathOf(own) : name)) this.#arrayCalls.add(key);
    else this.#arrayCalls.delete(key);
    if (own && /^Math\.(max|min)$/.test(pathOf(own)) && node.args.length === 1 && first.type === 'spread')
      return extremeOf(out, pathOf(own), this.#iteration(first.value, scope, false));
    if (own !== undefined) return this.call(own, this.#arguments(node.args, scope), key);
    // Nobody can see a change to an array that has just been made.
    if ((name === 'pop' || name === 'shift') && !first && this.#arrayCalls.has(out.keyFor(callee.object)))
      return callMethod(
        out,
        certainArray(out, receiver),
        'at',
        [constant(name === 'pop' ? -1 : 0)],
        out.identityFor(node),
      );
    if (!isListMethod) return callMethod(out, receiver, name, this.#arguments(node.args, scope), out.identityFor(node));
    const [callback, extra] = this.#callback(node, scope);
    const mapped = name === 'map' && extra.length === 0 ? mapFewItems(out, node, receiver, callback) : undefined;
    return mapped ?? callListMethod(out, node, name, iterationOf(out, receiver, key, true), callback, extra);
  }

  /** A method's first argument as a function, and the rest. */
  #callback(node: NodeOf<'call'>, scope: Scope): [(...args: Value[]) => Value, Value[]] {
    const [fn = UNDEFINED, ...extra] = this.#arguments(node.args, scope);
    const isGlobal = fn.kind === 'captured' && fn.description.kind === 'global';
    const count = isGlobal ? 0 : (fn.kind === 'closure' ? fn.node : this.treeOf(fn)).parameters.length;
    const callback = (...args: Value[]): Value => {
      // The array itself comes last. Only built-ins that ignore it may go without.
      if (
        count > args.length ||
        (isGlobal && !/^(Number|String|Boolean|(Number\.)?parse(Float|Int))$/.test(pathOf(fn)))
      )
        throw new Unsupported();
      return this.call(fn, args, this.out.keyFor(node.callee));
    };
    return [callback, extra];
  }

  /** The items of an expression. Chains of `map` and `filter`, and choices between arrays, build no array. */
  #iteration(node: Node, scope: Scope, isMethod: boolean): Iteration {
    const out = this.out;
    const method = chainedMethodOf(node);
    if (method !== undefined && node.type === 'call' && node.callee.type === 'member') {
      const source = this.#iteration(node.callee.object, scope, true);
      return chained(out, method, source, this.#callback(node, scope)[0]);
    }
    if (node.type === 'conditional' && !isMethod) {
      return {
        each: (visit) =>
          this.inEachBranch(node, scope, (branch, inner) => this.#iteration(branch, inner, false).each(visit)),
      };
    }
    return iterationOf(out, this.evaluate(node, scope), out.keyFor(node), isMethod);
  }
}

/** If these built-ins give an array, it is a new one. */
const ARRAY_MAKERS =
  /^(split|match|exec|map|filter|slice|concat|flat|toReversed|Array\.from|Object\.(keys|values|entries))$/;

function chainedMethodOf(node: Node): 'map' | 'filter' | undefined {
  if (node.type !== 'call' || node.callee.type !== 'member' || node.args.length !== 1) return undefined;
  const { key } = node.callee;
  return key.type === 'literal' && (key.value === 'map' || key.value === 'filter') && node.args[0].type !== 'spread'
    ? key.value
    : undefined;
}
