// What the compiler knows of a value while it writes a loop. Each `code` is an expression that is cheap, has no effect,
// and keeps its value for the rest of the row.
import type { Description, Primitive } from '#closures/format/description.js';
import type { NodeOf } from '../syntax/tree.js';
import type { Scope } from './scope.js';
import type { Slot } from './slot.js';

/** Which objects a value may be, although none of them has been built. */
export interface Identity {
  /** The places that make them. */
  readonly keys: readonly string[];
  /** The number of loops around those places. Within a further loop, one object would be met again and again. */
  readonly depth: number;
}

/** The names of a `Utf8Chunk` and of its bytes in the loop. */
export interface ChunkName {
  readonly input: number;
  readonly chunk: string;
  readonly bytes: string;
  readonly view: string;
  readonly isAscii: boolean;
  /** Whether its spans are whole rows, and so make up most of it. */
  readonly holdsRows?: boolean;
  /** Set if it is the copy of that input in one case. */
  readonly letterCase?: 'lowerCase' | 'upperCase';
}

/** The loop knows its `TextOutput` as `text`. */
export const TEXT_OUTPUT: ChunkName = {
  input: -1,
  chunk: 'text',
  bytes: 'text.bytes',
  view: 'text.view',
  isAscii: false,
};

export interface Span {
  readonly kind: 'span';
  readonly of: ChunkName;
  readonly start: string;
  readonly end: string;
  /** A quicker way to its string, if there is one. */
  readonly whole?: string | undefined;
  /** What `JSON.parse` makes of it, if a reader has done that already. */
  readonly parsed?: (() => Value | undefined) | undefined;
}

/** An array of known length, or a plain object of known keys. An array's names are its indexes. */
export interface Composite {
  readonly kind: 'tuple' | 'record';
  readonly fields: Map<string, Value | Slot>;
  readonly identity: Identity;
  /** Set while the compiler has its only copy, so that its fields may be changed. */
  owner?: { readonly block: number; readonly serial: number } | undefined;
}

export interface List {
  readonly kind: 'list';
  /** Set if it holds only primitives, and no more than a split may give. */
  readonly isShort?: boolean;
  readonly length: string;
  readonly item: (index: string, identity: Identity) => Value;
  /** What a match of a regular expression has under that name. */
  readonly groups?: Value | undefined;
  /** Gives an expression that builds the real array. */
  readonly whole: () => string;
  readonly identity: Identity;
}

export interface Nullable {
  readonly kind: 'nullable';
  /** A `RowState`. */
  readonly state: string;
  /** Whether the state may be `other`, which only the slow path can read. */
  readonly mayBeOther: boolean;
  /** It is missing if the value is always null or undefined. */
  readonly value: Value | undefined;
}

/** What a function captured, or a global. `live` gives the task's own copy. */
export interface Captured {
  readonly kind: 'captured';
  readonly description: Description;
  readonly live: () => unknown;
  /** Set for a RegExp literal that makes another object in each round. */
  readonly isMadeInLoop?: boolean;
}

export type Value =
  /** Only a number that `isWritten` in a function's source goes into the code. The rest enter as constants. */
  | { readonly kind: 'constant'; readonly value: Primitive; readonly isWritten?: boolean }
  | { readonly kind: 'number'; readonly code: string; readonly isInt32?: boolean }
  /** A real JavaScript value. `any` is plain data of an unknown type. */
  | { readonly kind: 'boolean'; readonly code: string }
  | {
      readonly kind: 'any';
      readonly code: string;
      /** Gives those of its fields that can be had without the real value. */
      readonly known?: (name: string) => Value | undefined;
      /** Set if it stands for values of several known forms, and so comes from no column. */
      readonly isMixed?: boolean;
    }
  /** With `parts`, it is the text of those primitives in a row, which `code` joins when it is first used. */
  | { readonly kind: 'string'; readonly code: string; readonly parts?: readonly Value[] }
  /** A BigInt that is a safe integer, as a number. */
  | { readonly kind: 'bigint'; readonly code: string }
  /** A Date, as its time. */
  | { readonly kind: 'date'; readonly code: string; readonly identity: Identity }
  /** A string in the `Dictionary` that is the loop's input number `input`. */
  | { readonly kind: 'entry'; readonly input: number; readonly code: string }
  | { readonly kind: 'closure'; readonly node: NodeOf<'function'>; readonly scope: Scope }
  | Span
  | Composite
  | List
  | Nullable
  | Captured;

/** The kinds of storage that one part of a value takes. */
export type Cell = 'int32' | 'float64' | 'boolean' | 'state' | 'any';

export const constant = (value: Primitive): Value => ({ kind: 'constant', value, isWritten: true });

export const UNDEFINED = constant(undefined);

export const int32 = (code: string): Value => ({ kind: 'number', code, isInt32: true });

/** Stands for an input's number, in an entry of the loop's own `Literals`. */
export const LITERALS = -2;

export const inputName = (index: number): string => (index === LITERALS ? 'literals' : `in${index}`);

export const isComposite = (value: Value): value is Composite => value.kind === 'tuple' || value.kind === 'record';

export const isMixed = (value: Value): boolean => value.kind === 'any' && value.isMixed === true;

export const isNullish = (value: Value): boolean => value.kind === 'constant' && (value.value ?? null) === null;

/** The name of a global, such as `JSON.parse`. It is empty for any other value. */
export const pathOf = (value: Value): string =>
  value.kind === 'captured' && value.description.kind === 'global' ? value.description.path : '';

/** Whether it is certain to be a primitive other than null and undefined. */
export const isPrintable = (value: Value): boolean => /^(string|number|bigint|boolean)$/.test(typeOf(value) ?? '');

/** What `typeof` gives, where that is certain. */
export function typeOf(value: Value): string | undefined {
  switch (value.kind) {
    case 'constant':
      return typeof value.value;
    case 'span':
    case 'entry':
      return 'string';
    case 'date':
    case 'tuple':
    case 'record':
    case 'list':
      return 'object';
    case 'closure':
      return 'function';
    case 'any':
    case 'nullable':
    case 'captured':
      return undefined;
    default:
      return value.kind;
  }
}
