// Runs filters on a row of which only the folders' columns are known, to find the files that they drop whole.
import type { Description, FunctionDescription, Primitive } from '#closures/format/description.js';
import type { FolderColumn } from '#core/plan/ops.js';
import type { Ref } from '#core/plan/refs.js';
import { summaryOf } from '../demand/summary.js';
import { CONSTANTS, KNOWN_GLOBALS } from '../library/built-ins.js';
import { describeRef } from '../library/models.js';
import { treeOf } from '../syntax/statements.js';
import type { Node, NodeOf, Variable } from '../syntax/tree.js';
import { applyBinary, applyGlobal, applyMethod, applyUnary, isComparison } from './constants.js';

type Value =
  | { readonly kind: 'known'; readonly value: Primitive | Date }
  /** It depends on the file's content, but its truth may not. */
  | { readonly kind: 'unknown'; readonly truth?: boolean | undefined }
  | { readonly kind: 'row'; readonly columns: readonly FolderColumn[] }
  | { readonly kind: 'array'; readonly items: readonly Value[] }
  | { readonly kind: 'captured'; readonly description: Description };

const MAX_STEPS = 2000;
const MAX_CALL_DEPTH = 16;
const UNKNOWN: Value = { kind: 'unknown' };
/** Thrown at whatever might have an effect, or throw. */
const GIVE_UP = Symbol('give up');

const known = (value: unknown): Value => ({ kind: 'known', value: value as Primitive });

function giveUp(): never {
  throw GIVE_UP;
}

const constantIn = (value: Value): Primitive | Date => (value.kind === 'known' ? value.value : giveUp());

const truthOf = (value: Value): boolean | undefined =>
  value.kind === 'known' ? Boolean(value.value) : value.kind === 'unknown' ? value.truth : isObject(value) || giveUp();

const isObject = (value: Value): boolean => value.kind !== 'captured' || value.description.kind !== 'opaque';

function oneOf(values: readonly Value[]): Value {
  if (values.length === 1) return values[0];
  const truths = new Set(values.map(truthOf));
  return { kind: 'unknown', truth: truths.size === 1 ? [...truths][0] : undefined };
}

/** Whether the filters, in turn, drop each row with these columns and do nothing else. `path` makes the rows pairs. */
export function dropsAll(filters: readonly Ref[], columns: readonly FolderColumn[], path: string | undefined): boolean {
  const record: Value = { kind: 'row', columns };
  const row: Value = path === undefined ? record : { kind: 'array', items: [known(path), record] };
  try {
    return filters.some((filter) => {
      const description = describeRef(filter);
      if (filter.kind !== 'shipped' || description.kind !== 'function') giveUp();
      return truthOf(new Trial(summaryOf(filter).isStable).call(description, [row], 0)) === false;
    });
  } catch {
    // An operation on known values may throw too. It will do so again in the task.
    return false;
  }
}

interface Frame {
  readonly fn: FunctionDescription;
  readonly variables: Map<Variable, Value>;
  readonly depth: number;
  /** What the function may have returned so far. */
  readonly results: Value[];
}

class Trial {
  /** Whether what the filter captured stays as it was described. */
  readonly #isStable: boolean;
  #steps = 0;

  constructor(isStable: boolean) {
    this.#isStable = isStable;
  }

  call(fn: FunctionDescription, args: readonly Value[], depth: number): Value {
    const tree = treeOf(fn.source);
    if (tree.type !== 'function' || tree.form !== 'plain' || depth > MAX_CALL_DEPTH) giveUp();
    const variables = new Map(tree.parameters.map((parameter, i) => [parameter, args[i] ?? known(undefined)]));
    const frame: Frame = { fn, variables, depth, results: [] };
    if (this.#mayPass(tree.body, frame)) frame.results.push(known(undefined));
    return oneOf(frame.results);
  }

  /** Runs a statement, and says whether the one after it may be reached. */
  #mayPass(node: Node, frame: Frame): boolean {
    if (node.type === 'sequence') return node.items.every((item) => this.#mayPass(item, frame));
    if (node.type === 'if') {
      return this.#branchesOf(node, frame)
        .map((branch) => this.#mayPass(branch, frame))
        .includes(true);
    }
    if (node.type === 'return') frame.results.push(this.#evaluate(node.value, frame));
    else this.#evaluate(node, frame);
    return node.type !== 'return';
  }

  #branchesOf({ test, yes, no }: { test: Node; yes: Node; no: Node }, frame: Frame): Node[] {
    const truth = truthOf(this.#evaluate(test, frame));
    return truth === undefined ? [yes, no] : [truth ? yes : no];
  }

  #evaluate(node: Node, frame: Frame): Value {
    if (++this.#steps > MAX_STEPS) giveUp();
    const evaluate = (inner: Node): Value => this.#evaluate(inner, frame);
    switch (node.type) {
      case 'literal':
        return known(node.value);
      case 'local':
        return node.variable.isAssigned ? giveUp() : (frame.variables.get(node.variable) ?? giveUp());
      case 'outer':
        return this.#captured(frame.fn.captures.get(node.name) ?? { kind: 'global', path: node.name });
      case 'declare':
        frame.variables.set(node.variable, evaluate(node.value));
        return frame.variables.get(node.variable) as Value;
      case 'sequence':
        return node.items.map(evaluate).at(-1) ?? known(undefined);
      case 'array':
        return { kind: 'array', items: node.items.map(evaluate) };
      case 'unpack': {
        const array = evaluate(node.value);
        return array.kind === 'array' && !node.hasRest ? array : giveUp();
      }
      case 'member':
        return this.#member(evaluate(node.object), String(constantIn(evaluate(node.key))));
      case 'conditional':
        return oneOf(this.#branchesOf(node, frame).map(evaluate));
      case 'logical':
        return this.#logical(node, frame);
      case 'unary': {
        const operand = evaluate(node.operand);
        if (node.operator !== '!') return known(applyUnary(node.operator, constantIn(operand)));
        return truthOf(operand) === undefined ? UNKNOWN : known(!truthOf(operand));
      }
      case 'binary':
        return binary(evaluate(node.left), node.operator, evaluate(node.right));
      case 'new': {
        const callee = evaluate(node.callee);
        if (callee.kind !== 'captured' || callee.description.kind !== 'global') giveUp();
        return known(applyGlobal(`new ${callee.description.path}`, node.args.map(evaluate).map(constantIn)));
      }
      case 'call':
        return this.#callOf(node, frame);
      default:
        return giveUp();
    }
  }

  #captured(description: Description): Value {
    if (description.kind === 'primitive') return known(description.value);
    if (description.kind === 'global') {
      if (CONSTANTS.has(description.path)) return known(CONSTANTS.get(description.path));
      return KNOWN_GLOBALS.has(description.path) ? { kind: 'captured', description } : giveUp();
    }
    // A broadcast is shared with other functions, which may change it.
    if (!this.#isStable || (description.kind === 'object' && description.type === 'broadcast')) giveUp();
    return description.kind === 'date' ? known(new Date(description.time)) : { kind: 'captured', description };
  }

  #member(object: Value, key: string): Value {
    if (object.kind === 'row') {
      const column = object.columns.find(([name]) => name === key);
      return column === undefined ? UNKNOWN : known(column[1]);
    }
    if (object.kind === 'array') return (/^\d$/.test(key) && object.items[Number(key)]) || giveUp();
    if (object.kind !== 'captured') {
      const value = constantIn(object);
      return typeof value === 'string' && key === 'length' ? known(value.length) : giveUp();
    }
    const { description } = object;
    return this.#captured((description.kind === 'object' && description.members?.get(key)) || giveUp());
  }

  #logical({ operator, left, right }: NodeOf<'logical'>, frame: Frame): Value {
    const first = this.#evaluate(left, frame);
    if (operator === '??') {
      if (first.kind === 'unknown') return oneOf([UNKNOWN, this.#evaluate(right, frame)]);
      return (constantIn(first) ?? null) === null ? this.#evaluate(right, frame) : first;
    }
    const [truth, stopsAt] = [truthOf(first), operator === '||'];
    if (truth === stopsAt) return first;
    const second = this.#evaluate(right, frame);
    return truth === undefined ? oneOf([{ kind: 'unknown', truth: stopsAt }, second]) : second;
  }

  #callOf({ callee, args: argNodes }: NodeOf<'call'>, frame: Frame): Value {
    const target = this.#evaluate(callee.type === 'member' ? callee.object : callee, frame);
    const args = argNodes.map((arg) => this.#evaluate(arg, frame));
    const description = target.kind === 'captured' ? target.description : undefined;
    if (callee.type !== 'member') {
      if (description?.kind === 'function') return this.call(description, args, frame.depth + 1);
      return description?.kind === 'global' ? known(applyGlobal(description.path, args.map(constantIn))) : giveUp();
    }
    const name = String(constantIn(this.#evaluate(callee.key, frame)));
    if (description?.kind === 'global') return known(applyGlobal(`${description.path}.${name}`, args.map(constantIn)));
    const receiver = target.kind === 'known' ? target.value : this.#collectionOf(target);
    if (target.kind !== 'known' && args.length === 1 && args[0].kind === 'unknown') {
      applyMethod(receiver, name, [undefined]);
      return UNKNOWN;
    }
    return known(applyMethod(receiver, name, args.map(constantIn)));
  }

  #collectionOf(value: Value): unknown[] | Set<unknown> {
    if (value.kind === 'array') return value.items.map(constantIn);
    if (value.kind !== 'captured' || value.description.kind !== 'object') giveUp();
    const { type, members, items } = value.description;
    if (items !== undefined) return new Set(items);
    return type === 'Array' && members
      ? [...members.values()].map((each) => constantIn(this.#captured(each)))
      : giveUp();
  }
}

function binary(left: Value, operator: string, right: Value): Value {
  if (left.kind === 'known' && right.kind === 'known') return known(applyBinary(left.value, operator, right.value));
  // An optional chain starts with this test.
  if (left.kind === 'row' && operator === '==' && constantIn(right) === null) return known(false);
  const isPlain = ({ kind }: Value): boolean => kind === 'known' || kind === 'unknown';
  return isComparison(operator) && isPlain(left) && isPlain(right) ? UNKNOWN : giveUp();
}
