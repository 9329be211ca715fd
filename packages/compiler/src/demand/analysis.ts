// Follows a function's parameters through its body and its helpers, to learn what it reads of them. It does not ask
// in which order things happen: a variable has all the origins that it is ever given.
import type { Description, FunctionDescription } from '#closures/format/description.js';
import {
  CONSTRUCTORS,
  DEFINE_PROPERTY,
  FUNCTIONS,
  LIST_METHODS,
  type ListMethod,
  METHODS,
  MUTATING_METHODS,
} from '../library/built-ins.js';
import { treeOf } from '../syntax/statements.js';
import type { Node, NodeOf, Variable } from '../syntax/tree.js';
import { Flow } from './flow.js';
import { ANY_ITEM, Frame, type InnerFunction, Literal, type Origin, type Origins, OTHER, PARSED } from './origins.js';

/** The analysis gives up after so many nodes, which take a few milliseconds. */
const MAX_VISITS = 30_000;

/** Thrown when the analysis gives up. */
export class TooComplex {}

const only = (origin: Origin): Origins => new Set([origin]);
const all = (...lists: Iterable<Origin>[]): Origins => new Set(lists.flatMap((list) => [...list]));
const isNullish = (origins: Origins): boolean =>
  [...origins].every((origin) => origin.kind === 'primitive' && (origin.value === null || origin.value === undefined));

export class Analysis extends Flow {
  /** The sources of all functions that were met. */
  readonly sources = new Set<string>();
  #frame: Frame | undefined;
  #root: Frame | undefined;
  readonly #escaped = new Set<InnerFunction | Description>();
  readonly #outsideFrames = new Map<Origin, Frame>();
  #visits = 0;

  /** Gives the origins of the result. */
  run(fn: Description, args: readonly Origins[]): Origins {
    let result: Origins;
    do {
      this.hasLearnt = false;
      result = this.#call(only(fn), args, undefined);
      this.#escapeFunctionsIn(result);
      for (const escaped of this.#escaped) this.#callEscaped(escaped);
    } while (this.hasLearnt);
    return result;
  }

  protected callFromOutside(fn: InnerFunction | Description): void {
    this.#escaped.add(fn);
  }

  #callEscaped(fn: InnerFunction | Description): void {
    const frame = this.#outsideFrames.get(fn) ?? this.#newFrame(fn);
    if (frame === undefined) return;
    this.#outsideFrames.set(fn, frame);
    this.escape(
      this.#enter(
        frame,
        frame.node.parameters.map(() => only(OTHER)),
      ),
    );
  }

  /** A row that holds a function is no plain data, and a later step may call that function. */
  #escapeFunctionsIn(result: Origins): void {
    const reached = new Set(result);
    for (const origin of reached) {
      if (origin.kind === 'literal')
        for (const each of all(...origin.fields.values(), origin.items, origin.base)) reached.add(each);
      else if (origin.kind !== 'input') this.escape([origin]);
      if (origin.kind === 'function' || origin.kind === 'inner function') this.noteEffect();
    }
  }

  #evaluate(node: Node): Origins {
    if (++this.#visits > MAX_VISITS) throw new TooComplex();
    const frame = this.#frame as Frame;
    const outerPlace = this.place;
    this.place = { fn: frame.owner, node };
    const origins = this.#originsOf(node, frame);
    this.place = outerPlace;
    return origins;
  }

  #originsOf(node: Node, frame: Frame): Origins {
    const evaluate = (inner: Node): Origins => this.#evaluate(inner);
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
        return this.#set(frame, node.variable, evaluate(node.value), node.type);
      case 'member':
        return this.#readMember(evaluate(node.object), node.key);
      case 'store': {
        this.mutate(evaluate(node.object));
        const value = evaluate(node.value);
        this.escape(all(evaluate(node.key), value));
        return value;
      }
      case 'unary':
        return this.#operate(['!', 'typeof', 'void'].includes(node.operator), evaluate(node.operand));
      case 'binary': {
        const [left, right] = [evaluate(node.left), evaluate(node.right)];
        const asksForNull = /^[=!]=$/.test(node.operator) && (isNullish(left) || isNullish(right));
        return this.#operate(asksForNull || /^[=!]==$/.test(node.operator), all(left, right));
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
      case 'function':
        return only(this.#madeBy(node, () => ({ kind: 'inner function', node, frame })));
      case 'spread':
        return this.read(evaluate(node.value), ANY_ITEM);
      case 'call':
        return this.#evaluateCall(node);
      case 'new':
        return this.#construct(evaluate(node.callee), node.args);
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
        this.#set(frame, node.variable, this.read(evaluate(node.iterable), ANY_ITEM), 'declare');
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
      case 'other':
        this.escape(all(...node.operands.map(evaluate)));
        if (node.isImpure) this.noteEffect();
    }
    return only(OTHER);
  }

  #set(frame: Frame, variable: Variable, value: Origins, how: 'declare' | 'assign'): Origins {
    if (how === 'declare' && !frame.variables.has(variable)) {
      frame.variables.set(variable, new Set());
      this.hasLearnt = true;
    }
    this.add(frame.find(variable) ?? new Set(value), value);
    return value;
  }

  #operate(onlySees: boolean, operands: Origins): Origins {
    if (onlySees) this.see(operands);
    else this.escape(operands);
    return only(OTHER);
  }

  #readMember(object: Origins, key: Node): Origins {
    return all(...this.stepsFor(this.#evaluate(key)).map((step) => this.read(object, step)));
  }

  #madeBy<Made extends Origin>(node: Node, make: () => Made): Made {
    const { made } = this.#frame as Frame;
    if (!made.has(node)) made.set(node, make());
    return made.get(node) as Made;
  }

  #literal(node: NodeOf<'array' | 'unpack' | 'object'>): Literal {
    const literal = this.#madeBy(node, () => new Literal(node.type !== 'object'));
    const set = (name: string | number, value: Origins): void => {
      if (!literal.fields.has(String(name))) literal.fields.set(String(name), new Set());
      this.add(literal.fields.get(String(name)) as Origins, value);
    };
    if (node.type === 'object') {
      if (node.base) this.add(literal.base, this.#evaluate(node.base));
      for (const [name, value] of node.entries) set(name, this.#evaluate(value));
    } else if (node.type === 'unpack') {
      const iterable = this.#evaluate(node.value);
      this.see(iterable);
      for (let i = 0; i < node.count; i++) set(i, all(this.read(iterable, String(i)), this.#itemsOfOthers(iterable)));
    } else if (node.items.some(({ type }) => type === 'spread')) {
      for (const item of node.items) this.add(literal.items, this.#evaluate(item));
    } else for (const [i, item] of node.items.entries()) set(i, this.#evaluate(item));
    return literal;
  }

  /** An object that is no array can be taken apart only by an iterator of the user's. */
  #itemsOfOthers(iterable: Origins): Origins {
    const objects = [...iterable].filter((origin) => origin.kind === 'literal' && !origin.isArray);
    this.escape(objects);
    return new Set(objects.length > 0 ? [OTHER] : []);
  }

  #evaluateCall(node: NodeOf<'call'>): Origins {
    const { callee } = node;
    const receiver = callee.type === 'member' ? this.#evaluate(callee.object) : undefined;
    const args = this.#argumentsOf(node.args);
    if (callee.type !== 'member' || receiver === undefined) return this.#call(this.#evaluate(callee), args, node);
    const names = this.stepsFor(this.#evaluate(callee.key));
    return all(...[...receiver].flatMap((origin) => names.map((name) => this.#callMethod(origin, name, args, node))));
  }

  /** After a spread, the position of an argument is not known. */
  #argumentsOf(nodes: readonly Node[]): Origins[] {
    const args = nodes.map((arg) => this.#evaluate(arg));
    if (nodes.every(({ type }) => type !== 'spread')) return args;
    this.escape(all(...args));
    return Array.from({ length: 16 }, () => only(OTHER));
  }

  #callMethod(receiver: Origin, name: string | symbol, args: readonly Origins[], node: Node): Origins {
    const method = String(name);
    const isOwn = (receiver.kind === 'object' && receiver.members?.has(method)) || receiver.kind === 'global';
    if (isOwn) return this.#call(this.read(only(receiver), method), args, node);
    const listMethod = LIST_METHODS.get(method);
    const mayBeArray = receiver.kind !== 'literal' || receiver.isArray;
    const lacksComparator = listMethod?.passes === 'two items' && args.length === 0;
    if (listMethod && mayBeArray && !lacksComparator) return this.#callListMethod(receiver, listMethod, args, node);
    this.escape(all([receiver], ...args));
    // A captured RegExp that has matched starts elsewhere next time, but does so in every run of the task.
    if (MUTATING_METHODS.has(method) || listMethod?.reorders) this.mutate(only(receiver));
    else if (!METHODS.has(method) && !listMethod) this.noteEffect();
    return only(OTHER);
  }

  #callListMethod(receiver: Origin, method: ListMethod, args: readonly Origins[], node: Node): Origins {
    const list = only(receiver);
    const items = this.read(list, ANY_ITEM);
    const made = this.#madeBy(node, () => new Literal(true));
    const [callback = only(OTHER), start = items] = args;
    let results: Origins = new Set();
    if (method.reorders) this.mutate(list);
    if (method.passes === undefined) this.escape(all(...args));
    else if (method.passes === 'state and item') {
      this.add(made.items, start);
      results = this.#call(callback, [new Set(made.items), items, only(OTHER), list], node);
    } else {
      this.escape(all(...args.slice(1)));
      results = this.#call(callback, method.passes === 'item' ? [items, only(OTHER), list] : [items, items], node);
      this.#operate(method.passes === 'item', results);
    }
    if (method.gives === 'other') return only(OTHER);
    if (method.gives === 'one item') return all(items, [OTHER]);
    if (method.reorders) return list;
    // `slice` and `at` also serve strings, which are always read whole.
    this.add(made.items, method.gives === 'items' ? items : results);
    if (method.gives === 'flattened results') this.add(made.items, this.read(results, ANY_ITEM));
    return method.gives === 'state' ? new Set(made.items) : only(made);
  }

  #construct(callees: Origins, nodes: readonly Node[]): Origins {
    this.escape(all(...this.#argumentsOf(nodes)));
    const readsClock = nodes.every(({ type }) => type === 'spread');
    for (const callee of callees) {
      if (callee.kind === 'global' && CONSTRUCTORS.has(callee.path) && !(callee.path === 'Date' && readsClock))
        continue;
      this.escape([callee]);
      this.noteEffect();
    }
    return only(OTHER);
  }

  /** `site` is the node that makes the call. */
  #call(callees: Origins, args: readonly Origins[], site: Node | undefined): Origins {
    return all(
      ...[...callees].map((callee) => {
        if (callee.kind === 'global') return this.#callGlobal(callee.path, args);
        const frame = this.#frameFor(callee, site);
        if (frame !== undefined) return this.#enter(frame, args);
        this.escape(all([callee], ...args));
        this.noteEffect();
        return only(OTHER);
      }),
    );
  }

  #callGlobal(path: string, args: readonly Origins[]): Origins {
    const [first = only(OTHER), second] = args;
    if (path === 'Array.isArray' || path === 'Boolean') return this.#operate(true, first);
    const isFunction = ({ kind }: Origin): boolean => kind === 'inner function';
    const isName = (key: Origin): boolean => key.kind === 'primitive' && key.value === 'name';
    if (path === DEFINE_PROPERTY && [...first].every(isFunction) && second && [...second].every(isName)) return first;
    this.escape(all(...args));
    if (!FUNCTIONS.has(path)) this.noteEffect();
    if (path !== 'JSON.parse' || args.length !== 1) return only(OTHER);
    return all(
      ...[...first].map((text) =>
        text.kind === 'input' && text.depth === 0 ? this.read(only(text), PARSED) : [OTHER],
      ),
    );
  }

  #frameFor(callee: Origin, site: Node | undefined): Frame | undefined {
    const caller = this.#frame;
    if (caller === undefined || site === undefined) return (this.#root ??= this.#newFrame(callee));
    const frames = caller.callees.get(site) ?? new Map<Origin, Frame>();
    caller.callees.set(site, frames);
    const frame = frames.get(callee) ?? this.#newFrame(callee);
    if (frame !== undefined) frames.set(callee, frame);
    return frame;
  }

  #newFrame(callee: Origin): Frame | undefined {
    if (callee.kind !== 'function' && callee.kind !== 'inner function') return undefined;
    const node = callee.kind === 'function' ? this.#treeOf(callee) : callee.node;
    if (node === undefined) return undefined;
    // Each level of a recursion would get a frame of its own, without end.
    for (let frame = this.#frame; frame !== undefined; frame = frame.caller) if (frame.node === node) return undefined;
    return callee.kind === 'function'
      ? new Frame(callee, node, undefined, this.#frame)
      : new Frame(callee.frame.owner, node, callee.frame, this.#frame);
  }

  #treeOf(fn: FunctionDescription): NodeOf<'function'> | undefined {
    const tree = treeOf(fn.source);
    this.sources.add(fn.source);
    if (tree.type === 'function') return tree;
    this.place = { fn, node: tree };
    this.noteEffect();
    return undefined;
  }

  #enter(frame: Frame, args: readonly Origins[]): Origins {
    const caller = this.#frame;
    const { parameters, body, form } = frame.node;
    this.#frame = frame;
    this.place = caller === undefined ? { fn: frame.owner, node: frame.node } : this.place;
    for (const [i, parameter] of parameters.entries()) this.#set(frame, parameter, args[i] ?? only(OTHER), 'declare');
    this.#evaluate(body);
    this.#frame = caller;
    // A function that ends without a return gives `undefined`, which matters where the result is used as a key.
    if (form === 'plain') return endsInReturn(body) ? new Set(frame.result) : all(frame.result, [OTHER]);
    this.escape(frame.result);
    return all([frame.yielded, OTHER]);
  }
}

const endsInReturn = (node: Node | undefined): boolean =>
  node?.type === 'return' || (node?.type === 'sequence' && endsInReturn(node.items.at(-1)));
