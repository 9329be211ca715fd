// How values flow through calls: into the user's helpers and out again, and through the built-ins that are known.
import type { Description, FunctionDescription } from '#closures/format/description.js';
import {
  DEFINE_PROPERTY,
  FUNCTIONS,
  LIST_METHODS,
  type ListMethod,
  METHODS,
  MUTATING_METHODS,
  type ResultType,
} from '../library/built-ins.js';
import { treeOf } from '../syntax/statements.js';
import type { Node, NodeOf, Variable } from '../syntax/tree.js';
import { Flow } from './flow.js';
import {
  ANY_ITEM,
  all,
  Frame,
  type InnerFunction,
  Literal,
  type Origin,
  type Origins,
  OTHER,
  only,
  PARSED,
  PRIMITIVE,
} from './origins.js';

export abstract class Calls extends Flow {
  /** The sources of all functions that were met. */
  readonly sources = new Set<string>();
  /** Whether `JSON.parse` gets a text of unknown origin, which may be an argument that went out of sight. */
  parsesOther = false;
  protected frame: Frame | undefined;
  #root: Frame | undefined;
  readonly #escaped = new Set<InnerFunction | Description>();
  readonly #outsideFrames = new Map<Origin, Frame>();

  protected abstract evaluate(node: Node): Origins;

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

  protected set(frame: Frame, variable: Variable, value: Origins, how: 'declare' | 'assign'): Origins {
    if (how === 'declare' && !frame.variables.has(variable)) {
      frame.variables.set(variable, new Set());
      this.hasLearnt = true;
    }
    this.add(frame.find(variable) ?? new Set(value), value);
    return value;
  }

  protected operate(onlySees: boolean, operands: Origins): Origins {
    if (onlySees) this.see(operands);
    else this.escape(operands);
    return only(PRIMITIVE);
  }

  protected madeBy<Made extends Origin>(node: Node, make: () => Made): Made {
    const { made } = this.frame as Frame;
    if (!made.has(node)) made.set(node, make());
    return made.get(node) as Made;
  }

  protected flatObject(node: Node): Origins {
    const { flatObjects } = this.frame as Frame;
    if (!flatObjects.has(node)) flatObjects.set(node, { kind: 'other', place: this.place });
    return only(flatObjects.get(node) as Origin);
  }

  protected callMethod(receiver: Origin, name: string | symbol, args: readonly Origins[], node: Node): Origins {
    const method = String(name);
    const isOwn = (receiver.kind === 'object' && receiver.members?.has(method)) || receiver.kind === 'global';
    if (isOwn) return this.call(this.read(only(receiver), method), args, node);
    // Nobody else has an array that `split` has made, and its items stay primitives.
    if (receiver.kind === 'other' && receiver.place && /^(pop|shift)$/.test(method)) return only(PRIMITIVE);
    const listMethod = LIST_METHODS.get(method);
    this.movesObjects ||= MUTATING_METHODS.has(method) || listMethod?.reorders === true;
    // A library's `reduce` or `filter` treats its arguments in its own way, and a function's own methods are not described.
    if (receiver.kind === 'function') this.noteEffect();
    const mayBeForeign = this.hasEffect && (receiver.kind === 'other' || receiver.kind === 'function');
    const isTakenForArray = receiver.kind === 'literal' ? receiver.isArray : !mayBeForeign;
    // Without a comparator, a sort reads the text of its items.
    const lacksComparator = listMethod?.passes === 'two items' && !(args.length > 0 && [...args[0]].every(isFunction));
    if (listMethod && isTakenForArray && !lacksComparator)
      return this.#callListMethod(receiver, listMethod, args, node);
    this.escape(all([receiver], ...args));
    // A captured RegExp that has matched starts elsewhere next time. Only a sticky one does so as an argument too.
    this.mutate(all(regExpsIn([receiver], /[gy]/), regExpsIn(all(...args), /y/)));
    if (MUTATING_METHODS.has(method) || listMethod?.reorders) this.mutate(only(receiver));
    else if (!METHODS.has(method) && !listMethod) this.noteEffect();
    return method === 'split' ? this.flatObject(node) : resultOf(METHODS.get(method));
  }

  #callListMethod(receiver: Origin, method: ListMethod, args: readonly Origins[], node: Node): Origins {
    const list = only(receiver);
    const items = this.read(list, ANY_ITEM);
    const made = this.madeBy(node, () => new Literal(true, this.place));
    const [callback = only(OTHER), start = items] = args;
    let results: Origins = new Set();
    this.trustsArrays ||= receiver.kind === 'input' && method.passes !== undefined;
    if (method.reorders) this.mutate(list);
    if (method.passes === undefined) this.escape(all(...args));
    else if (method.passes === 'state and item') {
      this.escape(all(...args.slice(2)));
      this.add(made.items, start);
      results = this.call(callback, [new Set(made.items), items, only(OTHER), list], node);
    } else {
      this.escape(all(...args.slice(1)));
      results = this.call(callback, method.passes === 'item' ? [items, only(OTHER), list] : [items, items], node);
      this.operate(method.passes === 'item', results);
    }
    if (method.gives === 'other') return only(PRIMITIVE);
    if (method.gives === 'one item') return all(items, [PRIMITIVE]);
    if (method.reorders) return list;
    if (method.gives === 'items') made.selectedFrom?.add(receiver);
    else made.selectedFrom = undefined;
    // `slice` and `at` also serve strings, which are always read whole.
    this.add(made.items, method.gives === 'items' ? items : results);
    if (method.gives === 'flattened results') this.add(made.items, this.read(results, ANY_ITEM));
    return method.gives === 'state' ? new Set(made.items) : only(made);
  }

  /** `site` is the node that makes the call. */
  protected call(callees: Origins, args: readonly Origins[], site: Node | undefined): Origins {
    return all(
      ...[...callees].map((callee) => {
        // Calling a primitive only throws.
        if (callee.kind === 'primitive') return [];
        if (callee.kind === 'global') return this.#callGlobal(callee.path, args, site);
        const frame = this.#frameFor(callee, site);
        if (frame !== undefined) return this.#enter(frame, args);
        this.escape(all([callee], ...args));
        this.noteEffect();
        return only(OTHER);
      }),
    );
  }

  #callGlobal(path: string, args: readonly Origins[], site: Node | undefined): Origins {
    const [first = only(OTHER), second] = args;
    if (path === 'Array.from' && args.length === 1 && site && [...first].every(({ kind }) => kind === 'input')) {
      const copy = this.madeBy(site, () => new Literal(true, this.place));
      this.add(copy.items, all(this.read(first, ANY_ITEM), [PRIMITIVE]));
      return only(copy);
    }
    if (path === 'Array.isArray' || path === 'Boolean') return this.operate(true, first);
    const isInner = ({ kind }: Origin): boolean => kind === 'inner function';
    const isName = (key: Origin): boolean => key.kind === 'primitive' && key.value === 'name';
    if (path === DEFINE_PROPERTY && [...first].every(isInner) && second && [...second].every(isName)) return first;
    this.escape(all(...args));
    if (!FUNCTIONS.has(path)) this.noteEffect();
    if (path !== 'JSON.parse' || args.length !== 1) return resultOf(FUNCTIONS.get(path));
    this.parsesOther ||= [...first].some(({ kind }) => kind === 'other');
    return all(
      ...[...first].map((text) =>
        text.kind === 'input' && text.steps.length === 0 ? this.read(only(text), PARSED) : [OTHER],
      ),
    );
  }

  #frameFor(callee: Origin, site: Node | undefined): Frame | undefined {
    const caller = this.frame;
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
    for (let frame = this.frame; frame !== undefined; frame = frame.caller) if (frame.node === node) return undefined;
    return callee.kind === 'function'
      ? new Frame(callee, node, undefined, this.frame)
      : new Frame(callee.frame.owner, node, callee.frame, this.frame);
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
    const caller = this.frame;
    const { parameters, body, form } = frame.node;
    this.frame = frame;
    this.place = caller === undefined ? { fn: frame.owner, node: frame.node } : this.place;
    for (const [i, parameter] of parameters.entries()) this.set(frame, parameter, args[i] ?? only(OTHER), 'declare');
    this.evaluate(body);
    this.frame = caller;
    // A function that ends without a return gives `undefined`, which matters where the result is used as a key.
    if (form === 'plain') return endsInReturn(body) ? new Set(frame.result) : all(frame.result, [PRIMITIVE]);
    this.escape(frame.result);
    return all([frame.yielded, OTHER]);
  }

  protected callAllEscaped(): void {
    for (const escaped of this.#escaped) this.#callEscaped(escaped);
  }
}

const resultOf = (type: ResultType = 'any'): Origins => only(type === 'any' || type === 'receiver' ? OTHER : PRIMITIVE);

const isFunction = ({ kind }: Origin): boolean => kind === 'function' || kind === 'inner function';

const regExpsIn = (origins: Iterable<Origin>, flags: RegExp): Origin[] =>
  [...origins].filter((origin) => origin.kind === 'regexp' && flags.test(origin.flags));

const endsInReturn = (node: Node | undefined): boolean =>
  node?.type === 'return' || (node?.type === 'sequence' && endsInReturn(node.items.at(-1)));
