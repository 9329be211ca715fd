// Runs a regular expression on a span, so that neither the text, nor the match, nor its groups need be made.
import { RowState } from '#columns/batches/views.js';
import { writeMatcher } from '../patterns/matcher.js';
import { parsePattern } from '../patterns/syntax.js';
import type { Emitter } from '../values/emitter.js';
import { materialize } from '../values/materialize.js';
import type { Identity, Span, Value } from '../values/value.js';

/** What `regexp.exec(span)` gives, if the pattern is of a kind that is compiled. */
export function firstMatch(out: Emitter, regexp: Value, span: Span, identity: Identity): Value | undefined {
  const { of, start, end } = span;
  if (regexp.kind !== 'captured' || regexp.description.kind !== 'regexp' || (!of.isAscii && out.isCautious))
    return undefined;
  const real = regexp.live() as RegExp;
  const pattern = parsePattern(real);
  if (pattern === undefined) return undefined;
  const { names, optional } = pattern;
  const [matcher, bounds] = [out.name('match'), out.scratch(2 * names.length)];
  const declarations = writeMatcher(pattern, matcher, bounds);
  if (declarations === undefined) return undefined;
  out.prelude.push(...declarations);
  if (!of.isAscii) out.guard(`${of.chunk}.isAsciiBetween(${start}, ${end})`);
  const state = out.bind(`${matcher}(${of.bytes}, ${start}, ${end}) ? ${RowState.value} : ${RowState.null}`);

  const item = (index: string): Value => {
    const [from, to] = [out.bind(`${bounds}[2 * ${index}]`), out.bind(`${bounds}[2 * ${index} + 1]`)];
    const value: Value = { kind: 'span', of, start: from, end: to };
    const mayBeMissing = /^\d+$/.test(index) ? optional.has(Number(index)) : optional.size > 0;
    const isThere = `(${from} < 0 ? ${RowState.undefined} : ${RowState.value})`;
    return mayBeMissing ? { kind: 'nullable', state: isThere, mayBeOther: false, value } : value;
  };
  // The match and its groups are parts of one object, so that is made at most once.
  const whole = `(${out.bind('undefined')} ??= ${out.constant(real)}.exec(${materialize(out, span)}))`;
  const known = (name: string): Value | undefined =>
    names.includes(name) ? item(`${names.indexOf(name)}`) : undefined;
  const groups: Value = { kind: 'any', code: `${whole}.groups`, known };
  const value: Value = { kind: 'list', length: String(names.length), item, whole, groups, identity };
  return { kind: 'nullable', state, mayBeOther: false, value };
}
