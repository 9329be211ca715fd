// A function's body in a small language, which is all that the later passes have to know. Destructuring, optional
// chains, compound assignments and the many kinds of loop are spelt out in it. It is plain data.
import type { FunctionDescription, Primitive } from '#closures/format/description.js';

/** Nodes refer to one variable by sharing this object. */
export interface Variable {
  /** Whether anything but its declaration sets it. */
  isAssigned: boolean;
  /** Whether setting it again is an error. */
  isConstant?: boolean;
}

/** Nodes refer to one block by sharing this object. */
export type Label = Readonly<Record<never, never>>;

export interface FunctionNode {
  readonly type: 'function';
  /** `coroutine` is an async function or a generator, whose caller does not get what it returns. */
  readonly form: 'plain' | 'coroutine';
  readonly parameters: readonly Variable[];
  readonly body: Node;
}

export type Operation =
  | { readonly type: 'literal'; readonly value: Primitive }
  | { readonly type: 'regexp'; readonly pattern: string; readonly flags: string }
  | { readonly type: 'local'; readonly variable: Variable }
  /** A captured variable or a global. */
  | { readonly type: 'outer'; readonly name: string }
  /** These two give the value. */
  | { readonly type: 'declare' | 'assign'; readonly variable: Variable; readonly value: Node }
  | { readonly type: 'member'; readonly object: Node; readonly key: Node }
  | { readonly type: 'store'; readonly object: Node; readonly key: Node; readonly value: Node }
  /** Besides JavaScript's operators, `text` converts as a template does, and `numeric` as `++` does. */
  | { readonly type: 'unary'; readonly operator: string; readonly operand: Node }
  | { readonly type: 'binary'; readonly operator: string; readonly left: Node; readonly right: Node }
  | { readonly type: 'logical'; readonly operator: string; readonly left: Node; readonly right: Node }
  /** An `if` gives no value. */
  | { readonly type: 'conditional' | 'if'; readonly test: Node; readonly yes: Node; readonly no: Node }
  /** A sequence gives the value of its last item. */
  | { readonly type: 'sequence'; readonly items: readonly Node[] }
  | { readonly type: 'array'; readonly items: readonly Node[] }
  /** `base` is spread before the entries, without its `omitted` fields. */
  | {
      readonly type: 'object';
      readonly base: Node | undefined;
      readonly omitted?: readonly string[];
      readonly entries: readonly (readonly [string, Node])[];
    }
  /** `{ [key]: value }` */
  | { readonly type: 'field'; readonly key: Node; readonly value: Node }
  /** `{ ...left, ...right }`, where `left` makes an object of its own. */
  | { readonly type: 'merge'; readonly left: Node; readonly right: Node }
  /** Among the items of an array or the arguments of a call. */
  | { readonly type: 'spread' | 'return' | 'yield' | 'throw'; readonly value: Node }
  /** A callee that is a member is called as a method. */
  | { readonly type: 'call'; readonly callee: Node; readonly args: readonly Node[] }
  | { readonly type: 'new'; readonly callee: Node; readonly args: readonly Node[] }
  /** An array of the first `count` items of an iterable. With `hasRest`, an array of the others follows them. */
  | { readonly type: 'unpack'; readonly value: Node; readonly count: number; readonly hasRest: boolean }
  | { readonly type: 'block'; readonly label: Label; readonly body: Node }
  | { readonly type: 'break'; readonly label: Label }
  /** It runs until a `break` or `return`. */
  | { readonly type: 'loop'; readonly body: Node }
  | { readonly type: 'forOf'; readonly variable: Variable; readonly iterable: Node; readonly body: Node }
  | { readonly type: 'try'; readonly body: Node; readonly handler: Node }
  /** An operation that no pass looks into. It may do anything with its operands, and nothing else unless `isImpure`. */
  | { readonly type: 'other'; readonly operands: readonly Node[]; readonly isImpure: boolean }
  | FunctionNode;

/** `start` and `end` are offsets in the function's source. */
export type Node = Operation & { readonly start: number; readonly end: number };

export type NodeOf<Type extends Node['type']> = Extract<Node, { readonly type: Type }>;

/** An expression in one of the user's functions. */
export interface Place {
  readonly fn: FunctionDescription;
  readonly node: Pick<Node, 'start' | 'end'>;
}

/** A function in this language, or else the first stretch of its source that has no form in it. */
export type Tree = NodeOf<'function'> | { readonly type: 'unreadable'; readonly start: number; readonly end: number };
