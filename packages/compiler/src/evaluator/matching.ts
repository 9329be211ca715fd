// Runs a regular expression on a span, so that neither the text, nor the match, nor its groups need be made.
import { RowState } from '#columns/batches/views.js';
import { writeMatcher } from '../patterns/matcher.js';
import { type Pattern, parsePattern } from '../patterns/syntax.js';
import type { Emitter } from '../values/emitter.js';
import { materialize } from '../values/materialize.js';
import type { Identity, Span, Value } from '../values/value.js';

interface Matcher {
  readonly regexp: RegExp;
  readonly pattern: Pattern;
  /** The array in which a match leaves the offsets of its groups. */
  readonly bounds: string;
  /** A test for a match from an offset on. */
  readonly finds: (from: string) => string;
}

/** A matcher over the span, if the pattern is of a kind that is compiled. */
export function matcherFor(out: Emitter, given: Value, { of, start, end }: Span): Matcher | undefined {
  // A character beyond U+FFFF takes the slow path, and may be why that was taken too often.
  if (given.kind !== 'captured' || given.description.kind !== 'regexp' || (!of.isAscii && out.isCautious))
    return undefined;
  const regexp = given.live() as RegExp;
  const pattern = parsePattern(regexp);
  if (pattern === undefined) return undefined;
  const [name, bounds] = [out.name('match'), out.scratch(2 * pattern.names.length)];
  const matcher = writeMatcher(pattern, { name, bounds, isAscii: of.isAscii });
  if (matcher === undefined) return undefined;
  out.prelude.push(...matcher.declarations);
  const sets = of.isAscii ? '' : `, ${out.constant(matcher.sets)}`;
  return { regexp, pattern, bounds, finds: (from) => `${name}(${from}, ${of.bytes}, ${start}, ${end}${sets})` };
}

/** What `regexp.exec(span)` gives. */
export function firstMatch(out: Emitter, given: Value, span: Span, identity: Identity): Value | undefined {
  const matcher = matcherFor(out, given, span);
  if (matcher === undefined || matcher.regexp.global) return undefined;
  const { regexp, bounds, finds } = matcher;
  const { names, optional } = matcher.pattern;
  const state = out.bind(`${finds(span.start)} ? ${RowState.value} : ${RowState.null}`);

  const item = (index: string): Value => {
    const [from, to] = [out.bind(`${bounds}[2 * ${index}]`), out.bind(`${bounds}[2 * ${index} + 1]`)];
    const value: Value = { kind: 'span', of: span.of, start: from, end: to };
    const mayBeMissing = /^\d+$/.test(index) ? optional.has(Number(index)) : optional.size > 0;
    const isThere = `(${from} < 0 ? ${RowState.undefined} : ${RowState.value})`;
    return mayBeMissing ? { kind: 'nullable', state: isThere, mayBeOther: false, value } : value;
  };
  // The match and its groups are parts of one object, so that is made at most once.
  const whole = `(${out.bind('undefined')} ??= ${out.constant(regexp)}.exec(${materialize(out, span)}))`;
  const known = (name: string): Value | undefined =>
    names.includes(name) ? item(`${names.indexOf(name)}`) : undefined;
  const groups: Value = { kind: 'any', code: `${whole}.groups`, known };
  const length = String(names.length);
  const value: Value = { kind: 'list', isShort: true, length, item, whole: () => whole, groups, identity };
  return { kind: 'nullable', state, mayBeOther: false, value };
}
