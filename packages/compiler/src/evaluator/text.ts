// Operations on strings that are spans of bytes. Each gives `undefined` where it does not apply.
import { RowState } from '#columns/batches/views.js';
import type { Emitter } from '../values/emitter.js';
import { textOf } from '../values/literals.js';
import { materialize, materializeSeldom } from '../values/materialize.js';
import { type Identity, inputName, int32, type List, type Span, type Value } from '../values/value.js';
import { CharacterSet, characterPatternOf } from './character-sets.js';
import { firstMatch } from './matching.js';
import { MAX_PIECES } from './runtime.js';

type SpanMethod = (out: Emitter, span: Span, args: readonly Value[], identity: Identity) => Value | undefined;

/** The bytes of a constant string. In valid UTF-8 they are found exactly where the string is. */
function bytesOf(value: Value | undefined): Uint8Array | undefined {
  const text = textOf(value);
  return text === undefined ? undefined : new Uint8Array(Buffer.from(text));
}

export const lengthOf = ({ start, end }: Span): string => `(${end} - ${start})`;

export function spanEquals(out: Emitter, span: Span, other: Value): string | undefined {
  if (other.kind === 'span')
    return `(${lengthOf(span)} === ${lengthOf(other)} && ${textOrder(out, span, other)} === 0)`;
  const bytes = bytesOf(other);
  if (bytes === undefined) return undefined;
  const wanted = out.constant(bytes);
  return `(${lengthOf(span)} === ${wanted}.length && hasBytesAt(${span.of.bytes}, ${span.start}, ${wanted}))`;
}

/** An expression that is negative if `a` comes first, where each is a span or a constant string. */
export function textOrder(out: Emitter, a: Value, b: Value): string | undefined {
  const [left, right] = [a, b].map((value) => {
    if (value.kind === 'span') return `${value.of.bytes}, ${value.start}, ${value.end}`;
    const bytes = bytesOf(value);
    return bytes && `${out.constant(bytes)}, 0, ${out.constant(bytes.length)}`;
  });
  return left && right && `compareBytes(${left}, ${right})`;
}

/** `convert` names the function that it stands for, which reads all that is no plain decimal. */
export function spanNumber(out: Emitter, span: Span, convert: (text: string) => string, isWhole = false): Value {
  const plain = out.bind(`plainDecimal(${span.of.bytes}, ${span.start}, ${span.end})`);
  const quick = isWhole ? `Math.trunc(${plain})` : plain;
  return {
    kind: 'number',
    code: out.bind(`${plain} === ${plain} ? ${quick} : ${convert(materializeSeldom(out, span))}`),
  };
}

/** A method of one constant string that is not empty. */
function searching(write: (span: Span, wanted: string) => string): SpanMethod {
  return (out, span, args) => {
    const bytes = args.length === 1 ? bytesOf(args[0]) : undefined;
    return bytes?.length ? { kind: 'boolean', code: out.bind(write(span, out.constant(bytes))) } : undefined;
  };
}

/** In ASCII, positions count bytes. These take only whole numbers, and the slow path the rest. */
function positional(write: (out: Emitter, span: Span, positions: string[]) => Value | undefined): SpanMethod {
  return (out, span, args) => {
    const isNumber = (arg: Value): boolean =>
      arg.kind === 'number' || (arg.kind === 'constant' && typeof arg.value === 'number');
    if (!args.every(isNumber) || (!span.of.isAscii && out.isCautious)) return undefined;
    // In a chunk that has other text too, a field that is cut by position is still mostly ASCII.
    if (!span.of.isAscii) out.guard(`${span.of.chunk}.isAsciiBetween(${span.start}, ${span.end})`);
    const positions = args.map((arg) => materialize(out, arg));
    for (const position of positions) out.guard(`(${position} | 0) === ${position}`);
    return write(
      out,
      span,
      positions.map((position) => `(${position} | 0)`),
    );
  };
}

const within = (out: Emitter, { of }: Span, start: string, end: string): Span => ({
  kind: 'span',
  of,
  start: out.bind(start),
  end: out.bind(end),
});

const trimming = (front: boolean, back: boolean): SpanMethod =>
  positional((out, span) => {
    const start = front ? out.bind(`skipSpaces(${span.of.bytes}, ${span.start}, ${span.end})`) : span.start;
    return within(out, span, start, back ? `skipSpacesBack(${span.of.bytes}, ${start}, ${span.end})` : span.end);
  });

/** The pieces between the matches of a pattern of one character, or the matches themselves. */
function cutByPattern(
  out: Emitter,
  span: Span,
  method: 'split' | 'match',
  args: readonly Value[],
  identity: Identity,
): List | undefined {
  const [given] = args;
  if (args.length !== 1 || given.kind !== 'captured' || given.description.kind !== 'regexp') return undefined;
  const regexp = given.live() as RegExp;
  const pattern = method === 'split' || regexp.global ? characterPatternOf(regexp) : undefined;
  if (pattern === undefined) return undefined;
  const bounds = out.scratch(2 * MAX_PIECES);
  const matches = out.bind(
    `findMatches(${span.of.bytes}, ${span.start}, ${span.end}, ${out.constant(pattern)}, ${bounds})`,
  );
  out.guard(`${matches} >= 0`);
  const first = method === 'split' ? 0 : 1;
  return {
    kind: 'list',
    length: method === 'split' ? out.bind(`${matches} + 1`) : matches,
    item: (index) => within(out, span, `${bounds}[2 * ${index} + ${first}]`, `${bounds}[2 * ${index} + ${first + 1}]`),
    whole: `${materialize(out, span)}.${method}(${out.constant(regexp)})`,
    identity,
  };
}

const match: SpanMethod = (out, span, args, identity) => {
  const value = cutByPattern(out, span, 'match', args, identity);
  if (value === undefined) return args.length === 1 ? firstMatch(out, args[0], span, identity) : undefined;
  return {
    kind: 'nullable',
    state: out.bind(`${value.length} > 0 ? ${RowState.value} : ${RowState.null}`),
    mayBeOther: false,
    value,
  };
};

/** The same span in a copy of the chunk. That changes only ASCII, so all other characters must be right as they are. */
function inCase(letterCase: 'lowerCase' | 'upperCase', convert: (text: string) => string): SpanMethod {
  let unchanged: CharacterSet | undefined;
  return (out, { of, start, end }) => {
    // For one field among many, the copy would cost more than the strings.
    if (!of.holdsRows) return undefined;
    if (!of.isAscii) {
      if (out.isCautious) return undefined;
      unchanged ??= new CharacterSet((character) => convert(character) === character);
      out.guard(`hasWideOnlyFrom(${of.bytes}, ${start}, ${end}, ${out.constant(unchanged)})`);
    }
    const chunk = `${inputName(of.input)}.${letterCase}`;
    return {
      kind: 'span',
      of: { ...of, chunk, bytes: `${chunk}.bytes`, view: `${chunk}.view`, letterCase },
      start,
      end,
    };
  };
}

const split: SpanMethod = (out, span, args, identity) => {
  const bytes = args.length === 1 ? bytesOf(args[0]) : undefined;
  if (!bytes?.length) return cutByPattern(out, span, 'split', args, identity);
  const ends = out.scratch(MAX_PIECES + 1);
  const separator = out.constant(bytes.length === 1 ? bytes[0] : bytes);
  const [method, text, width] =
    bytes.length === 1 ? ['splitAtByte', span.of.view, '1'] : ['splitAtBytes', span.of.bytes, `${separator}.length`];
  const length = out.bind(`${method}(${text}, ${span.start}, ${span.end}, ${separator}, ${ends})`);
  out.guard(`${length} > 0`);
  const item = (index: string): Value => within(out, span, `${ends}[${index}] + ${width}`, `${ends}[${index} + 1]`);
  return {
    kind: 'list',
    length,
    item,
    whole: `${materialize(out, span)}.split(${materialize(out, args[0])})`,
    identity,
  };
};

const indexOf: SpanMethod = (out, span, [wanted, ...rest], identity) => {
  const bytes = bytesOf(wanted);
  if (!bytes?.length) return undefined;
  return positional((_, { of, start, end }, [from = '0']) => {
    const at = out.bind(`findBytes(${of.bytes}, ${start} + Math.max(${from}, 0), ${end}, ${out.constant(bytes)})`);
    return int32(out.bind(`${at} < 0 ? -1 : ${at} - ${start}`));
  })(out, span, rest, identity);
};

/** These work on any span, and need no real string. */
export const IN_PLACE_METHODS: ReadonlyMap<string, SpanMethod> = new Map(
  Object.entries({
    indexOf,
    includes: searching(({ of, start, end }, wanted) => `findBytes(${of.bytes}, ${start}, ${end}, ${wanted}) >= 0`),
    startsWith: searching(
      (span, wanted) =>
        `${lengthOf(span)} >= ${wanted}.length && hasBytesAt(${span.of.bytes}, ${span.start}, ${wanted})`,
    ),
    endsWith: searching(
      (span, wanted) =>
        `${lengthOf(span)} >= ${wanted}.length && hasBytesAt(${span.of.bytes}, ${span.end} - ${wanted}.length, ${wanted})`,
    ),
    trim: trimming(true, true),
    trimStart: trimming(true, false),
    trimEnd: trimming(false, true),
    slice: positional((out, span, [from = '0', to]) => {
      const { start, end } = span;
      const at = (position: string): string =>
        `(${position} < 0 ? Math.max(${end} + ${position}, ${start}) : Math.min(${start} + ${position}, ${end}))`;
      const first = out.bind(at(from));
      return within(out, span, first, to === undefined ? end : `Math.max(${first}, ${at(to)})`);
    }),
    substring: positional((out, span, [from = '0', to]) => {
      const at = (position: string): string =>
        out.bind(`Math.min(${span.start} + Math.max(${position}, 0), ${span.end})`);
      const [a, b] = [at(from), to === undefined ? span.end : at(to)];
      return within(out, span, `Math.min(${a}, ${b})`, `Math.max(${a}, ${b})`);
    }),
    charCodeAt: positional((out, span, [at = '0']) => ({
      kind: 'number',
      code: out.bind(`${at} >= 0 && ${at} < ${lengthOf(span)} ? ${span.of.bytes}[${span.start} + ${at}] : NaN`),
    })),
  }),
);

export const SPAN_METHODS: ReadonlyMap<string, SpanMethod> = new Map([
  ...IN_PLACE_METHODS,
  ['split', split],
  ['match', match],
  ['toLowerCase', inCase('lowerCase', (text) => text.toLowerCase())],
  ['toUpperCase', inCase('upperCase', (text) => text.toUpperCase())],
]);
