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
  /** The way to it from the parameter. */
  readonly steps: readonly PathStep[];
  /** Where it is first read. */
  readonly place: Place | undefined;
  readonly children = new Map<PathStep, InputPath>();
  /** Whether its type, truth or identity is looked at. */
  isSeen = false;
  /** Whether it goes to code that may read all of it, and where. */
  hasEscaped = false;
  escape: Place | undefined;
  /** Where it is spread over other fields, which shows whether it has them. */
  overlay: Place | undefined;
  /** Where it is taken for an array. */
  listing: Place | undefined;

  constructor(steps: readonly PathStep[], place?: Place) {
    this.steps = steps;
    this.place = place;
  }
}

/** An object or array that the function makes. */
export class Literal {
  readonly kind = 'literal';
  readonly isArray: boolean;
  readonly place: Place | undefined;
  /** An array has these by index, if it is written out item by item. */
  readonly fields = new Map<string, Origins>();
  /** An array's items at unknown positions. */
  readonly items: Origins = new Set();
  /** What an object was spread from. */
  readonly base: Origins = new Set();
  /** If two objects were spread into it, what each may be. `base` has both. */
  sides: readonly [Origins, Origins] | undefined;
  /** The fields of `base` that a pattern has taken away. */
  omitted: readonly string[] = [];
  /** For the result of a method such as `filter`, the arrays of whose items it has some, each at most once. */
  selectedFrom: Origins | undefined = new Set();
  /** For the items that a pattern takes, the array that its `...rest` gets. */
  rest: Literal | undefined;
  /** Whether its fields may have been set or moved since. */
  isChanged = false;

  constructor(isArray: boolean, place?: Place) {
    this.isArray = isArray;
    this.place = place;
  }
}

/** A function that is written within the one that is analysed. */
export interface InnerFunction {
  readonly kind: 'inner function';
  readonly node: NodeOf<'function'>;
  readonly frame: Frame;
}

/** Plain data that holds nothing of the input but what has escaped. */
export interface Other {
  readonly kind: 'other';
  /** Set for a new object that holds only primitives, such as a Date. */
  readonly place?: Place | undefined;
}

export const OTHER: Other = { kind: 'other' };
/** Such data that is no object, unless the function moves objects. */
export const PRIMITIVE: Other = { kind: 'other' };

/** A description stands for a captured value, a global or a constant. */
export type Origin = InputPath | Literal | InnerFunction | Description | Other;

export type Origins = Set<Origin>;

export const isPrimitive = (origin: Origin): boolean => origin === PRIMITIVE || origin.kind === 'primitive';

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
  readonly flatObjects = new Map<Node, Other>();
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
