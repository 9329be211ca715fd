// The built-ins that the optimizer knows. On plain data each gives the same result for the same arguments, and changes
// nothing. To teach it another, add its name under the type of its result.

/** `receiver` is a string for a string, and otherwise unknown. */
export type ResultType = 'number' | 'int32' | 'boolean' | 'string' | 'receiver' | 'any';

function table(names: Partial<Record<ResultType, string>>): ReadonlyMap<string, ResultType> {
  return new Map(
    Object.entries(names).flatMap(([type, list]) =>
      list.split(/\s+/).map((name) => [name, type as ResultType] as const),
    ),
  );
}

const under = (owner: string, names: string): string => names.replace(/\w+/g, `${owner}.$&`);

export const FUNCTIONS = table({
  number: `Number parseFloat parseInt Number.parseFloat Number.parseInt Date.parse Date.UTC ${under(
    'Math',
    `abs acos acosh asin asinh atan atan2 atanh cbrt ceil cos cosh exp expm1 floor fround hypot log log10 log1p log2 max
     min pow round sign sin sinh sqrt tan tanh trunc`,
  )}`,
  int32: 'Math.imul Math.clz32',
  boolean: `Boolean isNaN isFinite Array.isArray Object.is Object.hasOwn ${under('Number', 'isFinite isInteger isNaN isSafeInteger')}`,
  string: 'String String.fromCharCode String.fromCodePoint encodeURI encodeURIComponent decodeURI decodeURIComponent',
  any: `BigInt JSON.parse JSON.stringify Array.from Array.of ${under('Object', 'keys values entries fromEntries')}`,
});

/** A name stands for the method of every built-in type that has one of that name. */
export const METHODS = table({
  number: `charCodeAt getTime getTimezoneOffset localeCompare ${'FullYear Month Date Day Hours Minutes Seconds Milliseconds'.replace(/\w+/g, 'get$& getUTC$&')}`,
  int32: 'indexOf lastIndexOf search',
  boolean: 'includes startsWith endsWith has hasOwnProperty test',
  string: `charAt substring substr trim trimStart trimEnd toLowerCase toUpperCase padStart padEnd repeat replace replaceAll
    normalize join toFixed toPrecision toString toISOString toDateString`,
  receiver: 'slice concat',
  any: 'at codePointAt split match exec get flat toReversed valueOf toJSON',
});

/** The methods that start from the beginning of the text whatever a global RegExp has matched before. */
export const RESTARTING_METHODS: ReadonlySet<string> = new Set(['match', 'replace', 'replaceAll', 'search', 'split']);

/** These make an object of plain data. Without arguments, `Date` reads the clock and is not among them. */
export const CONSTRUCTORS: ReadonlySet<string> = new Set(
  'Date Array Set Map Error RangeError TypeError Float64Array Int32Array Uint8Array'.split(' '),
);

export const CONSTANTS: ReadonlyMap<string, number | undefined> = new Map([
  ['undefined', undefined],
  ['NaN', Number.NaN],
  ['Infinity', Infinity],
  ...[Math, Number].flatMap((owner) =>
    Object.entries(Object.getOwnPropertyDescriptors(owner))
      .filter(([name]) => name === name.toUpperCase() || name === 'NaN')
      .map(([name, { value }]) => [`${owner === Math ? 'Math' : 'Number'}.${name}`, value as number] as const),
  ),
]);

/** Methods that change their receiver and nothing else. Functions that call them can be analysed, but not compiled. */
export const MUTATING_METHODS: ReadonlySet<string> = new Set(
  'push pop shift unshift splice fill add set delete clear'.split(' '),
);

/** What a method of arrays does with the items. */
export interface ListMethod {
  /** The position of the item among the callback's parameters. A comparator gets two. */
  readonly passes?: 'item' | 'state and item' | 'two items';
  /** `items` are some of the array's own, and `results` the callback's. */
  readonly gives: 'items' | 'one item' | 'results' | 'flattened results' | 'state' | 'other';
  readonly reorders?: true;
}

export const LIST_METHODS: ReadonlyMap<string, ListMethod> = new Map<string, ListMethod>([
  ['map', { passes: 'item', gives: 'results' }],
  ['flatMap', { passes: 'item', gives: 'flattened results' }],
  ['filter', { passes: 'item', gives: 'items' }],
  ['find', { passes: 'item', gives: 'one item' }],
  ['findLast', { passes: 'item', gives: 'one item' }],
  ['findIndex', { passes: 'item', gives: 'other' }],
  ['some', { passes: 'item', gives: 'other' }],
  ['every', { passes: 'item', gives: 'other' }],
  ['forEach', { passes: 'item', gives: 'other' }],
  ['reduce', { passes: 'state and item', gives: 'state' }],
  ['sort', { passes: 'two items', gives: 'items', reorders: true }],
  ['toSorted', { passes: 'two items', gives: 'items' }],
  ['reverse', { gives: 'items', reorders: true }],
  ['toReversed', { gives: 'items' }],
  ['slice', { gives: 'items' }],
  ['at', { gives: 'one item' }],
]);

/** Bundlers wrap a function in a call of this, to keep its name. */
export const DEFINE_PROPERTY = 'Object.defineProperty';

/** The globals that are known, and those that hold them. */
export const KNOWN_GLOBALS: ReadonlySet<string> = new Set(
  [...FUNCTIONS.keys(), ...CONSTRUCTORS, DEFINE_PROPERTY].flatMap((path) => [path, path.split('.')[0]]),
);
