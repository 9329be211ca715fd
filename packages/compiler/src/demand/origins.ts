// Where a value in a function may come from. The analysis knows each variable by the set of its origins.
import type { Description, FunctionDescription } from '#closures/format/description.js';
import type { Node, NodeOf, Place, Variable } from '../syntax/tree.js';

/** Steps from a value to any of its items, and to what `JSON.parse` makes of it. */
export const ANY_ITEM = Symbol('any item');
export const PARSED = Symbol('parsed');

export type PathStep = string | typeof ANY_ITEM | typeof PARSED;

/** A parameter of the function that is analysed, or a part of one. */
export class InputPath {
  readonly kind = 'input';
  readonly depth: number;
  readonly children = new Map<PathStep, InputPath>();
  /** Whether its type, truth or identity is looked at. */
  isSeen = false;
  /** Whether it goes to code that may read all of it, and where. */
  hasEscaped = false;
  escape: Place | undefined;
  /** Where it is taken for an array. */
  listing: Place | undefined;

  constructor(depth: number) {
    this.depth = depth;
  }
}

/** An object or array that the function makes. */
export class Literal {
  readonly kind = 'literal';
  readonly isArray: boolean;
  /** An array has these by index, if it is written out item by item. */
  readonly fields = new Map<string, Origins>();
  /** An array's items at unknown positions. */
  readonly items: Origins = new Set();
  /** What an object was spread from. */
  readonly base: Origins = new Set();
  /** For the items that a pattern takes, the array that its `...rest` gets. */
  rest: Literal | undefined;
  /** Whether its fields may have been set or moved since. */
  isChanged = false;

  constructor(isArray: boolean) {
    this.isArray = isArray;
  }
}

/** A function that is written within the one that is analysed. */
export interface InnerFunction {
  readonly kind: 'inner function';
  readonly node: NodeOf<'function'>;
  readonly frame: Frame;
}

/** Plain data that holds nothing of the input but what has escaped. */
export const OTHER = { kind: 'other' } as const;

/** A description stands for a captured value, a global or a constant. */
export type Origin = InputPath | Literal | InnerFunction | Description | typeof OTHER;

export type Origins = Set<Origin>;

export const only = (origin: Origin): Origins => new Set([origin]);
export const all = (...lists: Iterable<Origin>[]): Origins => new Set(lists.flatMap((list) => [...list]));

/** One call of a function. Each call site has its own, and all calls from there share it. */
export class Frame {
  /** The outermost function in whose source this one lies. */
  readonly owner: FunctionDescription;
  readonly node: NodeOf<'function'>;
  /** The frame of the function around it. */
  readonly outer: Frame | undefined;
  readonly caller: Frame | undefined;
  readonly variables = new Map<Variable, Origins>();
  readonly result: Origins = new Set();
  readonly yielded = new Literal(true);
  /** What each node here has made: one origin, or the frames of its calls. */
  readonly made = new Map<Node, Origin>();
  readonly callees = new Map<Node, Map<Origin, Frame>>();

  constructor(
    owner: FunctionDescription,
    node: NodeOf<'function'>,
    outer: Frame | undefined,
    caller: Frame | undefined,
  ) {
    this.owner = owner;
    this.node = node;
    this.outer = outer;
    this.caller = caller;
  }

  /** A variable has no origins until its declaration has been reached. */
  find(variable: Variable): Origins | undefined {
    return this.variables.get(variable) ?? this.outer?.find(variable);
  }
}
