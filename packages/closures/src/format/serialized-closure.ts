/** A function or value with everything that it reaches, as plain data that can be posted to a thread. */
export interface SerializedClosure {
  /** A hash of all content: code and captured values. */
  readonly id: string;
  /** A hash of the code alone. */
  readonly codeId: string;
  readonly byteLength: number;
  /** The captured values: tokens, as `packMessage` gives them. */
  readonly bytes: Uint8Array;
  readonly code: readonly Code[];
  readonly functions: readonly PackedFunction[];
  /** For each member taken from a module's namespace, the cell of the variable behind it, or -1. */
  readonly memberCells: readonly number[];
  readonly references: readonly Reference[];
  /** The files whose `require`, `import()` or `import.meta` the code uses. */
  readonly importers: readonly string[];
  readonly shared: readonly SharedArrayBuffer[];
  /** The strings of the HANDLE objects inside. */
  readonly handles: readonly string[];
  /** Whether WeakMap entries follow the other contents. */
  readonly hasWeakEntries: boolean;
  /** Whether one unpacked copy can serve all tasks. */
  readonly isStateless: boolean;
  /** Whether it looks as if it took next to no time for a row. That decides only when threads start. */
  readonly isBrief: boolean;
  readonly hooks: readonly Hook[];
  /** Codecs that a thread uses from the moment that it prepares this. */
  readonly codecs?: readonly Reference[];
  readonly identities?: Identities | undefined;
  /** What the driver's packages and built-ins were set to, for a thread to compare with its own. */
  readonly settings?: readonly Setting[] | undefined;
}

/** Which captured objects are the same as those of other serialized closures. */
export interface Identities {
  /** By the order in which the objects are read. */
  readonly ids: ReadonlyMap<number, number>;
  readonly compared: readonly Constant[];
}

/** A captured object that the code may tell from others by identity. */
export interface Constant {
  /** It has none if it is large, is a function, or the code changes it. */
  readonly id: number | undefined;
  readonly name: string;
  /** Whether it is compared with a row, which must then have got it from an earlier function. */
  readonly isSought: boolean;
}

export interface Setting {
  /** What a message calls it. */
  readonly name: string;
  readonly reference: Reference;
  /** Short descriptions of its parts, by their names. */
  readonly state: ReadonlyMap<string, string>;
}

/** A function to put into a package's exported settings, if this thread's lack it. */
export interface Hook {
  readonly owner: Reference;
  readonly key: string;
  readonly serialized: SerializedClosure;
}

/** A script that evaluates to the factory of one function, placed so that the function keeps its line and column. */
export interface Code {
  readonly hash: string;
  readonly text: string;
  readonly filename: string;
  readonly lineOffset: number;
  readonly columnOffset: number;
  readonly form: 'function' | 'method' | 'class';
}

export interface PackedFunction {
  /** An index into the serialized closure's `code`. */
  readonly code: number;
  /** For each captured variable, the number of the cell through which it is shared, or -1. */
  readonly cells: readonly number[];
  readonly asClass?: PackedClass;
}

export interface PackedClass {
  /** Names the original class, whatever it captured at the time. */
  readonly family: string;
  /** Why instances cannot be copied, as far as this class is to blame. */
  readonly obstacle: string | undefined;
  /** The class by itself, for rows that outlive the task. */
  readonly alone?: SerializedClosure;
  /** Whether it shares no state with the rest of the serialized closure, so that an equal class can stand in for it. */
  readonly isSeparable?: boolean;
  /** Whether it reaches nothing that a task could change. */
  readonly isStateless?: boolean;
  /** For a package's class: how many members its prototype has, and where each thread may find its own. */
  readonly memberCount?: number;
  readonly home?: Reference | undefined;
}

/** Something that each thread has, or can load, itself. */
export interface Reference {
  /** `global`, `kindling`, `kindling:` and a path inside it, a `node:` name, a path to require, or a URL to import. */
  readonly module: string;
  /** Property keys that lead from the module to the value. A `variable` is one in the scope of a function. */
  readonly path: readonly (string | { readonly variable: string })[];
  /** The module through which the driver entered the package, to be loaded first. */
  readonly entry?: string;
  /** For a module of codecs, which is in no file: its list of codecs, and then the constants of their classes. */
  readonly source?: readonly SerializedClosure[];
}

/** An object with a string under this key is not copied: the string travels, and is resolved to a proxy. */
export const HANDLE: unique symbol = Symbol('kindling.handle');

/** An object with a string under this key, such as 'an RDD', cannot be captured. */
export const DRIVER_ONLY: unique symbol = Symbol('kindling.driverOnly');

export function markOf(value: object, mark: typeof HANDLE | typeof DRIVER_ONLY): string | undefined {
  const text = (value as Record<symbol, unknown>)[mark];
  return typeof text === 'string' ? text : undefined;
}
