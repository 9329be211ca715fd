// Operations that make new text. They write it into the loop's `TextOutput`, so that the result is a span again.
import { CharacterSet, characterPatternOf } from '../patterns/character-sets.js';
import type { Emitter } from '../values/emitter.js';
import { bytesOf, textOf } from '../values/literals.js';
import { entriesOf, materialize, present } from '../values/materialize.js';
import { inputName, isComposite, isPrintable, type Span, TEXT_OUTPUT, type Value } from '../values/value.js';
import { matcherFor } from './matching.js';
import type { SpanMethod } from './positions.js';

/** The span of what `write` adds to the text. */
export function written(out: Emitter, write: () => void): Span {
  const start = out.bind('text.length');
  write();
  out.writesText = true;
  return { kind: 'span', of: TEXT_OUTPUT, start, end: out.bind('text.length') };
}

/** Adds a primitive to the text, as a template would. */
export function writeText(out: Emitter, value: Value): void {
  const parts = value.kind === 'string' ? value.parts : undefined;
  for (const part of parts ?? [value]) out.line(`text.${additionOf(out, part)};`);
}

function additionOf(out: Emitter, part: Value): string {
  switch (part.kind) {
    case 'span':
      return `addSpan(${part.of.chunk}, ${part.start}, ${part.end})`;
    case 'entry':
      return `addEntry(${inputName(part.input)}, ${part.code})`;
    case 'number':
    case 'bigint':
      return `addNumber(${part.code})`;
    case 'boolean':
      return `addString(${part.code} ? 'true' : 'false')`;
    default:
      return `addString(${materialize(out, part)})`;
  }
}

/** It changes only ASCII, so all other characters must be right as they are. */
export function inCase(letterCase: 'lowerCase' | 'upperCase', convert: (text: string) => string): SpanMethod {
  let unchanged: CharacterSet | undefined;
  return (out, { of, start, end }) => {
    if ((!of.isAscii && out.isCautious) || !(of.holdsRows || out.mayWriteText)) return undefined;
    if (!of.isAscii) {
      unchanged ??= new CharacterSet((character) => convert(character) === character);
      out.guard(`hasWideOnlyFrom(${of.bytes}, ${start}, ${end}, ${out.constant(unchanged)})`);
    }
    if (!of.holdsRows)
      return written(out, () => out.line(`text.addInCase(${of.chunk}, ${start}, ${end}, '${letterCase}');`));
    // Where the spans make up most of their chunk, one copy of that serves them all.
    const chunk = out.shared(`${letterCase}${of.input}`, `${inputName(of.input)}.${letterCase}`);
    return {
      kind: 'span',
      of: { ...of, chunk, bytes: `${chunk}.bytes`, view: `${chunk}.view`, letterCase },
      start,
      end,
    };
  };
}

/** Finds the matches of a pattern in turn. */
interface Search {
  /** A test that looks for the first match from an offset on. The other two then give its ends. */
  readonly finds: (from: string) => string;
  readonly start: string;
  readonly end: string;
  readonly isGlobal: boolean;
}

function searchFor(out: Emitter, span: Span, pattern: Value, isAll: boolean): Search | undefined {
  const bytes = bytesOf(pattern);
  if (bytes?.length) {
    const [wanted, start] = [out.constant(bytes), out.bind('0')];
    const finds = (from: string): string =>
      `(${start} = findBytes(${span.of.view}, ${from}, ${span.end}, ${wanted})) >= 0`;
    return { finds, start, end: `${start} + ${wanted}.length`, isGlobal: isAll };
  }
  const matcher = matcherFor(out, pattern, span);
  if (matcher === undefined) return undefined;
  const { regexp, finds, bounds } = matcher;
  if (regexp.global ? matcher.pattern.mayBeEmpty : isAll) return undefined;
  return { finds, start: `${bounds}[0]`, end: `${bounds}[1]`, isGlobal: regexp.global };
}

/** `replace` or `replaceAll` by a constant string without a `$`. */
export const replacing =
  (isAll: boolean): SpanMethod =>
  (out, span, [pattern, replacement, ...more]) => {
    const text = textOf(replacement);
    if (!out.mayWriteText || text === undefined || text.includes('$') || more.length > 0) return undefined;
    const regexp =
      pattern.kind === 'captured' && pattern.description.kind === 'regexp' ? (pattern.live() as RegExp) : undefined;
    const characters = regexp?.global && (span.of.isAscii || !out.isCautious) && characterPatternOf(regexp);
    if (characters) {
      const constants = [characters, bytesOf(replacement)].map((each) => out.constant(each));
      return written(out, () =>
        out.line(`text.addReplaced(${span.of.bytes}, ${span.start}, ${span.end}, ${constants.join(', ')});`),
      );
    }
    const search = searchFor(out, span, pattern, isAll);
    if (search === undefined) return undefined;
    const copied = out.bind(`${span.start} | 0`);
    return written(out, () => {
      out.inBlock(`${search.isGlobal ? 'while' : 'if'} (${search.finds(copied)})`, () => {
        out.line(`text.addSpan(${span.of.chunk}, ${copied}, ${search.start});`);
        if (text !== '') out.line(`text.addString(${out.constant(text)});`);
        out.line(`${copied} = ${search.end};`);
      });
      out.line(`text.addSpan(${span.of.chunk}, ${copied}, ${span.end});`);
    });
  };

/** The text between values is given as it is. */
type JsonPart = string | Value;

/** A value that may be missing is taken to be there, until that has proved wrong too often. */
function jsonPartsOf(out: Emitter, given: Value): (JsonPart | undefined)[] {
  const value = out.isCautious ? given : present(out, given);
  if (isComposite(value)) {
    const members = entriesOf(value).flatMap(([name, field], i) => [
      `${i > 0 ? ',' : ''}${value.kind === 'record' ? `${JSON.stringify(name)}:` : ''}`,
      ...jsonPartsOf(out, field),
    ]);
    return value.kind === 'record' ? ['{', ...members, '}'] : ['[', ...members, ']'];
  }
  if (value.kind === 'constant') return [typeof value.value === 'bigint' ? undefined : JSON.stringify(value.value)];
  return [value.kind === 'date' || (isPrintable(value) && value.kind !== 'bigint') ? value : undefined];
}

function jsonAdditionOf(out: Emitter, part: JsonPart): string {
  if (typeof part === 'string') return `addString(${out.constant(part)})`;
  if (part.kind === 'span') return `addJsonSpan(${part.of.chunk}, ${part.start}, ${part.end})`;
  if (part.kind === 'number') return `addJsonNumber(${part.code})`;
  return `addJson(${part.kind === 'date' ? `isoText(${part.code})` : materialize(out, part)})`;
}

/** `JSON.stringify` of an array or object whose parts are all known. */
export function jsonOf(out: Emitter, value: Value): Value | undefined {
  if (!out.mayWriteText || !isComposite(value)) return undefined;
  const parts: JsonPart[] = [];
  for (const part of jsonPartsOf(out, value)) {
    if (part === undefined) return undefined;
    parts.push(typeof part === 'string' && typeof parts.at(-1) === 'string' ? `${parts.pop()}${part}` : part);
  }
  return written(out, () => {
    for (const part of parts) out.line(`text.${jsonAdditionOf(out, part)};`);
  });
}
