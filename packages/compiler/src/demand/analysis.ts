// Follows a function's parameters through its body and its helpers, to learn what it reads of them. It does not ask
// in which order things happen: a variable has all the origins that it is ever given.
import type { Description } from '#closures/format/description.js';
import { CONSTRUCTORS } from '../library/built-ins.js';
import { treeOf } from '../syntax/statements.js';
import type { Node, NodeOf } from '../syntax/tree.js';
import { Calls } from './calls.js';
import { ANY_ITEM, all, type Frame, isPrimitive, Literal, type Origins, OTHER, only } from './origins.js';

/** The analysis gives up after so many nodes, which take a few milliseconds. */
const MAX_VISITS = 30_000;

/** Thrown when the analysis gives up. */
export class TooComplex {}

const isNullish = (origins: Origins): boolean =>
  [...origins].every((origin) => origin.kind === 'primitive' && (origin.value === null || origin.value === undefined));

export class Analysis extends Calls {
  #visits = 0;

  /** Gives the origins of the result. */
  run(fn: Description, args: readonly Origins[]): Origins {
    let result: Origins;
    do {
      this.hasLearnt = false;
      result = this.call(only(fn), args, undefined);
      this.#escapeFunctionsIn(result);
      this.callAllEscaped();
    } while (this.hasLearnt);
    return result;
  }

  /** A row that holds a function is no plain data, and a later step may call that function, or set a Date. */
  #escapeFunctionsIn(result: Origins): void {
    const reached = new Set(result);
    for (const origin of reached) {
      if (origin.kind === 'literal')
        for (const each of all(...origin.fields.values(), origin.items, origin.base)) reached.add(each);
      else if (origin.kind !== 'input') this.escape([origin]);
      if (origin.kind === 'date') this.changeable.add(origin);
      if (origin.kind === 'function' || origin.kind === 'inner function') this.noteEffect();
    }
  }

  protected evaluate(node: Node): Origins {
    if (++this.#visits > MAX_VISITS) throw new TooComplex();
    const frame = this.frame as Frame;
    const outerPlace = this.place;
    this.place = { fn: frame.owner, node };
    const origins = this.#originsOf(node, frame);
    this.place = outerPlace;
    return origins;
  }

  #originsOf(node: Node, frame: Frame): Origins {
    const evaluate = (inner: Node): Origins => this.evaluate(inner);
    switch (node.type) {
      case 'literal':
        return only(this.constant(node.value));
      case 'local':
        return new Set(frame.find(node.variable));
      case 'outer': {
        const captured = frame.owner.captures.get(node.name);
        return only(captured ? this.captured(captured) : this.global(node.name));
      }
      case 'declare':
      case 'assign':
        return this.set(frame, node.variable, evaluate(node.value), node.type);
      case 'member':
        return this.#readMember(evaluate(node.object), node.key);
      case 'store': {
        this.mutate(evaluate(node.object));
        const value = evaluate(node.value);
        this.movesObjects ||= ![...value].every(isPrimitive);
        for (const origin of value) if (origin.kind === 'date') this.changeable.add(origin);
        this.escape(all(evaluate(node.key), value));
        return value;
      }
      case 'unary':
        return this.operate(['!', 'typeof', 'void'].includes(node.operator), evaluate(node.operand));
      case 'binary': {
        const [left, right] = [evaluate(node.left), evaluate(node.right)];
        const asksForNull = /^[=!]=$/.test(node.operator) && (isNullish(left) || isNullish(right));
        return this.operate(asksForNull || /^[=!]==$/.test(node.operator), all(left, right));
      }
      case 'logical': {
        const left = evaluate(node.left);
        this.see(left);
        return all(left, evaluate(node.right));
      }
      case 'conditional':
      case 'if':
        this.see(evaluate(node.test));
        return all(evaluate(node.yes), evaluate(node.no));
      case 'sequence':
        return node.items.map(evaluate).at(-1) ?? only(OTHER);
      case 'array':
      case 'unpack':
      case 'object':
        return only(this.#literal(node));
      case 'merge':
        return only(this.#merge(node));
      case 'function':
        return only(this.madeBy(node, () => ({ kind: 'inner function', node, frame })));
      case 'spread':
        return this.#itemsOf(evaluate(node.value));
      case 'call':
        return this.#evaluateCall(node);
      case 'new':
        return this.#construct(evaluate(node.callee), node);
      case 'return':
        this.add(frame.result, evaluate(node.value));
        break;
      case 'yield':
        this.add(frame.yielded.items, evaluate(node.value));
        break;
      case 'throw':
        this.escape(evaluate(node.value));
        break;
      case 'forOf':
        this.set(frame, node.variable, this.#itemsOf(evaluate(node.iterable)), 'declare');
        evaluate(node.body);
        break;
      case 'try':
        evaluate(node.body);
        evaluate(node.handler);
        break;
      case 'block':
      case 'loop':
        evaluate(node.body);
        break;
      case 'field':
        this.escape(all(evaluate(node.key), evaluate(node.value)));
        break;
      case 'other':
        this.escape(all(...node.operands.map(evaluate)));
        if (node.isImpure) this.noteEffect();
    }
    return only(OTHER);
  }

  #readMember(object: Origins, key: Node): Origins {
    const steps = this.stepsFor(this.evaluate(key));
    // A key that is not known may miss, and `undefined` can name a field in turn.
    const missing = steps.includes(ANY_ITEM) ? [this.constant(undefined)] : [];
    return all(...steps.map((step) => this.read(object, step)), missing);
  }

  #literal(node: NodeOf<'array' | 'unpack' | 'object'>): Literal {
    const literal = this.madeBy(node, () => new Literal(node.type !== 'object', this.place));
    const set = (name: string | number, value: Origins): void => {
      if (!literal.fields.has(String(name))) literal.fields.set(String(name), new Set());
      this.add(literal.fields.get(String(name)) as Origins, value);
    };
    if (node.type === 'object') {
      literal.omitted = node.omitted ?? [];
      if (node.base) this.add(literal.base, this.evaluate(node.base));
      for (const [name, value] of node.entries) set(name, this.evaluate(value));
    } else if (node.type === 'unpack') {
      const iterable = this.evaluate(node.value);
      this.see(iterable);
      for (let i = 0; i < node.count; i++) set(i, all(this.read(iterable, String(i)), this.#itemsOfOthers(iterable)));
      if (node.hasRest) {
        const rest = (literal.rest ??= new Literal(true));
        this.add(rest.items, this.read(iterable, ANY_ITEM));
        set(node.count, only(rest));
      }
    } else if (node.items.some(({ type }) => type === 'spread')) {
      for (const item of node.items) this.add(literal.items, this.evaluate(item));
    } else for (const [i, item] of node.items.entries()) set(i, this.evaluate(item));
    return literal;
  }

  #merge(node: NodeOf<'merge'>): Literal {
    const literal = this.madeBy(node, () => new Literal(false, this.place));
    const [left, right] = (literal.sides ??= [new Set(), new Set()]);
    this.add(left, this.evaluate(node.left));
    this.add(right, this.evaluate(node.right));
    this.add(literal.base, all(left, right));
    const overlaid = new Set(right);
    for (const origin of overlaid) {
      if (origin.kind === 'input') origin.overlay ??= this.place;
      else if (origin.kind === 'literal') for (const each of origin.base) overlaid.add(each);
    }
    this.see(overlaid);
    return literal;
  }

  #itemsOf(iterable: Origins): Origins {
    return all(this.read(iterable, ANY_ITEM), this.#itemsOfOthers(iterable));
  }

  /** An object that is no array can be taken apart only by an iterator of the user's. */
  #itemsOfOthers(iterable: Origins): Origins {
    const objects = [...iterable].filter((origin) => origin.kind === 'literal' && !origin.isArray);
    this.escape(objects);
    return new Set(objects.length > 0 ? [OTHER] : []);
  }

  #evaluateCall(node: NodeOf<'call'>): Origins {
    const { callee } = node;
    const receiver = callee.type === 'member' ? this.evaluate(callee.object) : undefined;
    if (callee.type !== 'member' || receiver === undefined) {
      const callees = this.evaluate(callee);
      return this.call(callees, this.#spreadInto(callees, node.args) ?? this.#argumentsOf(node.args), node);
    }
    const args = this.#argumentsOf(node.args);
    const names = this.stepsFor(this.evaluate(callee.key));
    return all(...[...receiver].flatMap((origin) => names.map((name) => this.callMethod(origin, name, args, node))));
  }

  /** The arguments of `f(...array)`, where `f` is a helper that can see no more than its parameters. */
  #spreadInto(callees: Origins, [arg, ...more]: readonly Node[]): Origins[] | undefined {
    const [callee] = callees;
    const tree =
      callee?.kind === 'function' ? treeOf(callee.source) : callee?.kind === 'inner function' ? callee.node : undefined;
    if (arg?.type !== 'spread' || more.length > 0 || callees.size > 1 || tree?.type !== 'function') return undefined;
    const array = this.evaluate(arg.value);
    this.see(array);
    return tree.parameters.map((_, i) => all(this.read(array, String(i)), this.#itemsOfOthers(array)));
  }

  /** After a spread, the position of an argument is not known. */
  #argumentsOf(nodes: readonly Node[]): Origins[] {
    const args = nodes.map((arg) => this.evaluate(arg));
    if (nodes.every(({ type }) => type !== 'spread')) return args;
    this.escape(all(...args));
    return Array.from({ length: 16 }, () => only(OTHER));
  }

  #construct(callees: Origins, node: NodeOf<'new'>): Origins {
    this.escape(all(...this.#argumentsOf(node.args)));
    const readsClock = node.args.every(({ type }) => type === 'spread');
    for (const callee of callees) {
      if (callee.kind === 'global' && CONSTRUCTORS.has(callee.path) && !(callee.path === 'Date' && readsClock))
        continue;
      this.escape([callee]);
      this.noteEffect();
    }
    const isDate = [...callees].every((callee) => callee.kind === 'global' && callee.path === 'Date');
    return isDate ? this.flatObject(node) : only(OTHER);
  }
}
