// What the optimizer may know of a packed function or value. It is plain data, fixed at the moment of packing.

export type Primitive = string | number | bigint | boolean | null | undefined;

export interface FunctionDescription {
  readonly kind: 'function';
  readonly source: string;
  /** By name, in the order of `capturedValues`. A name that is not here is a global. */
  readonly captures: ReadonlyMap<string, Description>;
}

export interface ObjectDescription {
  readonly kind: 'object';
  /** A module's members never change. `other` is the rest of plain data, such as a typed array or a long string. */
  readonly type: 'Object' | 'Array' | 'Set' | 'Map' | 'module' | 'broadcast' | 'other';
  /** Whether it is plain data all through, so that reading it runs no code of the user's and changes nothing. */
  readonly isData: boolean;
  /** All its enumerable properties, if they are few. */
  readonly members: ReadonlyMap<string, Description> | undefined;
  /** All that a Set holds, if that is a few short primitives. */
  readonly items?: readonly Primitive[] | undefined;
}

export type Description =
  | { readonly kind: 'primitive'; readonly value: Primitive }
  /** A value that each thread has under a name, such as `JSON.parse`. */
  | { readonly kind: 'global'; readonly path: string }
  | { readonly kind: 'date'; readonly time: number }
  | { readonly kind: 'regexp'; readonly flags: string }
  | FunctionDescription
  | ObjectDescription
  /** Anything else, such as an accumulator, an instance of a class, or a variable that is assigned. */
  | { readonly kind: 'opaque' };

export const OPAQUE: Description = { kind: 'opaque' };
