// Operations on strings that are spans of bytes. Each gives `undefined` where it does not apply.
import { RowState } from '#columns/batches/views.js';
import { characterPatternOf } from '../patterns/character-sets.js';
import type { Emitter } from '../values/emitter.js';
import { bytesOf } from '../values/literals.js';
import { materialize, materializeSeldom } from '../values/materialize.js';
import type { Identity, List, Span, Value } from '../values/value.js';
import { firstMatch } from './matching.js';
import { inCase, replacing } from './new-text.js';
import { POSITIONAL_METHODS, type SpanMethod, within } from './positions.js';
import { MAX_PIECES } from './searching.js';

export const lengthOf = ({ start, end }: Span): string => `(${end} - ${start})`;

export function spanEquals(out: Emitter, span: Span, other: Value): string | undefined {
  if (other.kind === 'span')
    return `(${lengthOf(span)} === ${lengthOf(other)} && ${textOrder(out, span, other)} === 0)`;
  const bytes = bytesOf(other);
  if (bytes === undefined) return undefined;
  const wanted = out.constant(bytes);
  return `(${lengthOf(span)} === ${wanted}.length && hasBytesAt(${span.of.view}, ${span.start}, ${wanted}))`;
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
    code: out.bind(`${plain} === ${plain} ? ${quick} : ${convert(materializeSeldom(span))}`),
  };
}

/** A method of one constant string that is not empty. */
function searching(write: (span: Span, wanted: string) => string): SpanMethod {
  return (out, span, args) => {
    const bytes = args.length === 1 ? bytesOf(args[0]) : undefined;
    return bytes?.length ? { kind: 'boolean', code: out.bind(write(span, out.constant(bytes))) } : undefined;
  };
}

const trimming =
  (front: boolean, back: boolean): SpanMethod =>
  (out, span) => {
    const start = front ? out.bind(`skipSpaces(${span.of.bytes}, ${span.start}, ${span.end})`) : span.start;
    return within(out, span, start, back ? `skipSpacesBack(${span.of.bytes}, ${start}, ${span.end})` : span.end);
  };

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
    isShort: true,
    length: method === 'split' ? out.bind(`${matches} + 1`) : matches,
    item: (index) => within(out, span, `${bounds}[2 * ${index} + ${first}]`, `${bounds}[2 * ${index} + ${first + 1}]`),
    whole: () => `${materialize(out, span)}.${method}(${out.constant(regexp)})`,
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

function piecesOf(out: Emitter, span: Span, given: Value, identity: Identity): List | undefined {
  const bytes = bytesOf(given);
  if (!bytes?.length) return cutByPattern(out, span, 'split', [given], identity);
  const ends = out.scratch(MAX_PIECES + 1);
  const separator = out.constant(bytes.length === 1 ? bytes[0] : bytes);
  const [method, width] = bytes.length === 1 ? ['splitAtByte', '1'] : ['splitAtBytes', `${separator}.length`];
  const length = out.bind(`${method}(${span.of.view}, ${span.start}, ${span.end}, ${separator}, ${ends})`);
  out.guard(`${length} > 0`);
  const item = (index: string): Value => within(out, span, `${ends}[${index}] + ${width}`, `${ends}[${index} + 1]`);
  return {
    kind: 'list',
    isShort: true,
    length,
    item,
    whole: () => `${materialize(out, span)}.split(${materialize(out, given)})`,
    identity,
  };
}

const split: SpanMethod = (out, span, [separator, limit], identity) => {
  const most = limit === undefined ? Infinity : limit.kind === 'constant' ? limit.value : undefined;
  if (separator === undefined || typeof most !== 'number') return undefined;
  const pieces = piecesOf(out, span, separator, identity);
  if (pieces === undefined || limit === undefined) return pieces;
  const count = out.constant(most >>> 0);
  return {
    ...pieces,
    length: out.bind(`Math.min(${pieces.length}, ${count})`),
    whole: () => `${pieces.whole()}.slice(0, ${count})`,
  };
};

/** These work on any span, and need no real string. */
export const IN_PLACE_METHODS: ReadonlyMap<string, SpanMethod> = new Map(
  Object.entries({
    ...POSITIONAL_METHODS,
    includes: searching(({ of, start, end }, wanted) => `findBytes(${of.view}, ${start}, ${end}, ${wanted}) >= 0`),
    startsWith: searching(
      (span, wanted) =>
        `${lengthOf(span)} >= ${wanted}.length && hasBytesAt(${span.of.view}, ${span.start}, ${wanted})`,
    ),
    endsWith: searching(
      (span, wanted) =>
        `${lengthOf(span)} >= ${wanted}.length && hasBytesAt(${span.of.view}, ${span.end} - ${wanted}.length, ${wanted})`,
    ),
    trim: trimming(true, true),
    trimStart: trimming(true, false),
    trimEnd: trimming(false, true),
  }),
);

export const SPAN_METHODS: ReadonlyMap<string, SpanMethod> = new Map([
  ...IN_PLACE_METHODS,
  ['split', split],
  ['match', match],
  ['replace', replacing(false)],
  ['replaceAll', replacing(true)],
  ['toLowerCase', inCase('lowerCase', (text) => text.toLowerCase())],
  ['toUpperCase', inCase('upperCase', (text) => text.toUpperCase())],
]);
