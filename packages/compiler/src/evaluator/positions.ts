// The methods of strings that take or give positions. A position counts UTF-16 units, and an offset counts bytes.
import { RowState } from '#columns/batches/views.js';
import type { Emitter } from '../values/emitter.js';
import { bytesOf } from '../values/literals.js';
import { materialize } from '../values/materialize.js';
import { type Identity, int32, type Span, typeOf, type Value } from '../values/value.js';

/** It gives `undefined` where it does not apply. */
export type SpanMethod = (out: Emitter, span: Span, args: readonly Value[], identity: Identity) => Value | undefined;

type Positional = (out: Emitter, span: Span, args: readonly Value[]) => Value | undefined;

export const within = (out: Emitter, { of }: Span, start: string, end: string): Span => ({
  kind: 'span',
  of,
  start: out.bind(start),
  end: out.bind(end),
});

/** The position of an offset, which for the span's end is its `length`. */
export function positionAt(out: Emitter, { of, start }: Span, offset: string): string {
  if (of.isAscii) return `(${offset} - ${start})`;
  if (out.depth === 0) return out.bind(`utf16Length(${of.view}, ${start}, ${offset})`);
  // A loop over the characters asks for the same length in each round, or for that of nearly the same text.
  const [lastStart, lastOffset, position] = ['-1', '-1', '0'].map((initial) => out.variable(initial));
  out.inBlock(`if (${lastStart} !== ${start} || ${lastOffset} !== ${offset})`, () => {
    out.line(
      `${position} = utf16LengthFrom(${of.view}, ${start}, ${offset}, ${lastStart}, ${lastOffset}, ${position});`,
    );
    out.line(`${lastStart} = ${start}; ${lastOffset} = ${offset};`);
  });
  return out.bind(position);
}

/** A position whose offset is known, so that counting can start there. It is negative if there is none. */
interface Anchor {
  readonly position: string;
  readonly offset: string;
}

/** The latest match that was looked for in a span, since text is mostly cut beside it. */
const matches = new WeakMap<Span, Anchor & { readonly block: number }>();

/** The offset so many units after `from`. One within a surrogate pair takes the slow path. */
function advance(out: Emitter, { of, end }: Span, from: string, count: string): string {
  if (of.isAscii) return out.bind(`Math.min(${from} + ${count}, ${end})`);
  const offset = out.bind(`utf8Offset(${of.view}, ${from}, ${end}, ${count})`);
  out.guard(`${offset} >= 0`);
  return offset;
}

function offsetFrom(out: Emitter, span: Span, position: string, anchor: Anchor): string {
  const isUsable = out.bind(`${anchor.position} >= 0 && ${position} >= ${anchor.position}`);
  const from = `${isUsable} ? ${anchor.offset} : ${span.start}`;
  return advance(out, span, from, `${isUsable} ? ${position} - ${anchor.position} : ${position}`);
}

/** A negative position counts from the end, as in `slice`. */
function offsetAt(out: Emitter, span: Span, position: string): string {
  const { of, start, end } = span;
  if (of.isAscii)
    return out.bind(
      `${position} < 0 ? Math.max(${end} + ${position}, ${start}) : Math.min(${start} + ${position}, ${end})`,
    );
  const latest = matches.get(span);
  const match = latest && out.isWithin(latest.block) ? latest : undefined;
  if (out.depth > 0) return offsetInLoop(out, span, position, match);
  return match ? offsetFrom(out, span, position, match) : advance(out, span, start, position);
}

/** A loop may count so many characters a round, and its text so many times besides. */
const UNITS_PER_ROUND = 64;
const SPARE_PASSES = 4;

/** Each round goes on from where the last has got to. A loop that jumps about is faster on the slow path. */
function offsetInLoop(out: Emitter, span: Span, given: string, match: Anchor | undefined): string {
  const { of, start, end } = span;
  const [lastStart, lastPosition, lastOffset, allowance] = ['-1', '0', '0', '0'].map((each) => out.variable(each));
  const moveTo = ({ position, offset }: Anchor): string => `${lastPosition} = ${position}; ${lastOffset} = ${offset};`;
  const rewind = moveTo({ position: '0', offset: start });
  const position = out.bind(`${given} | 0`);
  out.inBlock(`if (${position} < 0)`, () =>
    out.line(`${position} = Math.max(0, ${position} + ${positionAt(out, span, end)});`),
  );
  out.inBlock(`if (${lastStart} !== ${start})`, () => {
    out.line(`${lastStart} = ${start}; ${allowance} = ${SPARE_PASSES} * (${end} - ${start}); ${rewind}`);
    if (match) out.line(`if (${match.position} >= 0) { ${moveTo(match)} }`);
  });
  out.line(`if (2 * ${position} < ${lastPosition}) { ${rewind} }`);
  const step = out.bind(`${position} - ${lastPosition}`);
  out.guard(`(${allowance} += ${UNITS_PER_ROUND} - Math.min(Math.abs(${step}), ${end} - ${start})) >= 0`);
  // The last round may have had a longer text with the same start.
  const back = `Math.min(utf8OffsetBefore(${of.view}, ${lastOffset}, -${step}), ${end})`;
  const offset = out.bind(`${step} < 0 ? ${back} : utf8Offset(${of.view}, ${lastOffset}, ${end}, ${step})`);
  out.guard(`${offset} >= 0`);
  out.line(`if (${offset} < ${end}) { ${moveTo({ position, offset })} }`);
  return offset;
}

const notNegative = (position: string): string => `Math.max(${position}, 0)`;

/** Its code gets only small integers, and the slow path the rest. */
function positional(write: (out: Emitter, span: Span, positions: string[]) => Value | undefined): Positional {
  return (out, span, args) => {
    if (!args.every((arg) => typeOf(arg) === 'number')) return undefined;
    const positions = args.map((arg) => materialize(out, arg));
    // The bound keeps the sum of a position and an offset a small integer too.
    for (const position of positions) out.guard(`${position} << 2 >> 2 === ${position}`);
    return write(
      out,
      span,
      positions.map((position) => `(${position} | 0)`),
    );
  };
}

/** The one character at a position, or no text if there is none. */
function characterAt(out: Emitter, span: Span, position: string, mayBeNegative: boolean): Span {
  const first = offsetAt(out, span, position);
  const isWithin = mayBeNegative ? `-${position} <= ${positionAt(out, span, span.end)}` : `${position} >= 0`;
  return within(out, span, first, advance(out, span, first, `(${isWithin} ? 1 : 0)`));
}

const undefinedIfEmpty = (value: Span): Value => ({
  kind: 'nullable',
  state: `(${value.start} < ${value.end} ? ${RowState.value} : ${RowState.undefined})`,
  mayBeOther: false,
  value,
});

/** What `span[index]` gives. */
export const characterByIndex = positional((out, span, [index]) =>
  undefinedIfEmpty(characterAt(out, span, index, false)),
);

function positionOfMatch(out: Emitter, span: Span, offset: string): Value {
  const position = out.bind(`${offset} < 0 ? -1 : ${positionAt(out, span, offset)}`);
  matches.set(span, { offset, position, block: out.block });
  return int32(position);
}

const indexOf: SpanMethod = (out, span, [wanted, ...rest]) => {
  const bytes = bytesOf(wanted);
  if (!bytes?.length) return undefined;
  return positional((_, { of, start, end }, [from]) => {
    const first = from === undefined ? start : offsetAt(out, span, notNegative(from));
    return positionOfMatch(out, span, out.bind(`findBytes(${of.view}, ${first}, ${end}, ${out.constant(bytes)})`));
  })(out, span, rest);
};

const lastIndexOf: SpanMethod = (out, span, args) => {
  const bytes = args.length === 1 ? bytesOf(args[0]) : undefined;
  if (!bytes?.length) return undefined;
  const { of, start, end } = span;
  return positionOfMatch(out, span, out.bind(`findLastBytes(${of.view}, ${start}, ${end}, ${out.constant(bytes)})`));
};

const charCodeAt = positional((out, span, [at = '0']) => {
  const { of, start, end } = span;
  const offset = of.isAscii ? out.bind(`${start} + ${at}`) : offsetAt(out, span, notNegative(at));
  const unit = of.isAscii ? `${of.bytes}[${offset}]` : `codeUnitAt(${of.bytes}, ${offset})`;
  return { kind: 'number', code: out.bind(`${at} >= 0 && ${offset} < ${end} ? ${unit} : NaN`) };
});

export const POSITIONAL_METHODS: Readonly<Record<string, SpanMethod>> = {
  indexOf,
  lastIndexOf,
  charCodeAt,
  charAt: positional((out, span, [at = '0']) => characterAt(out, span, at, false)),
  at: positional((out, span, [at = '0']) => undefinedIfEmpty(characterAt(out, span, at, true))),
  slice: positional((out, span, [from = '0', to]) => {
    const first = offsetAt(out, span, from);
    return within(out, span, first, to === undefined ? span.end : `Math.max(${first}, ${offsetAt(out, span, to)})`);
  }),
  substring: positional((out, span, [from = '0', to]) => {
    const a = offsetAt(out, span, notNegative(from));
    const b = to === undefined ? span.end : offsetAt(out, span, notNegative(to));
    return within(out, span, `Math.min(${a}, ${b})`, `Math.max(${a}, ${b})`);
  }),
  substr: positional((out, span, [from = '0', length]) => {
    const first = offsetAt(out, span, from);
    return within(out, span, first, length === undefined ? span.end : advance(out, span, first, notNegative(length)));
  }),
};
