// JavaScript's operators, on the kinds of value for which they need no real object or string.
import { RowState } from '#columns/batches/views.js';
import type { Emitter } from '../values/emitter.js';
import { bigIntCode, isSmallBigInt } from '../values/forms.js';
import { materialize, materializeBriefly, present, stateOf } from '../values/materialize.js';
import { constant, int32, isNullish, pathOf, typeOf, UNDEFINED, type Value } from '../values/value.js';
import { lengthOf, spanEquals, spanNumber, textOrder } from './text.js';

const RELATIONS = ['<', '<=', '>', '>='];
const INT32_OPERATORS = ['&', '|', '^', '<<', '>>'];

export const not = (test: string): string => (test === 'true' ? 'false' : test === 'false' ? 'true' : `!${test}`);

export const booleanOf = (out: Emitter, test: string): Value =>
  test === 'true' || test === 'false' ? constant(test === 'true') : { kind: 'boolean', code: out.bind(test) };

/** An expression that gives a boolean. It is `true` or `false` where that is certain. */
export function truthOf(out: Emitter, value: Value): string {
  if (value.kind === 'constant') return String(Boolean(value.value));
  if (value.kind === 'boolean') return value.code;
  if (value.kind === 'span') return `(${lengthOf(value)} > 0)`;
  if (value.kind === 'bigint') return `(${value.code} !== 0)`;
  if (value.kind === 'nullable') {
    return `(${stateOf(out, value)} === ${RowState.value} && ${value.value ? truthOf(out, value.value) : 'false'})`;
  }
  return typeOf(value) === 'object' || value.kind === 'closure' ? 'true' : `!!${materialize(out, value)}`;
}

export function isNullishTest(out: Emitter, value: Value): string {
  if (value.kind === 'any') return `(${value.code} == null)`;
  if (value.kind !== 'nullable') return String(isNullish(value));
  return `(${stateOf(out, value)} !== ${RowState.value} || ${value.value ? isNullishTest(out, value.value) : 'true'})`;
}

/** The value as `Number` converts it, where that takes no real object or string. BigInts do not convert. */
export function numberOf(out: Emitter, value: Value): string | undefined {
  if (value.kind === 'date') return value.code;
  if (typeOf(value) === 'number') return materialize(out, value);
  if (value.kind === 'span')
    return materialize(
      out,
      spanNumber(out, value, (text) => `Number(${text})`),
    );
  if (value.kind !== 'nullable' || value.value === undefined || !['number', 'date', 'span'].includes(value.value.kind))
    return undefined;
  const [result, inner] = [out.variable('0'), value.value];
  const state = stateOf(out, value);
  out.inBlock(`if (${state} === ${RowState.value})`, () => out.line(`${result} = ${numberOf(out, inner)};`));
  out.line(`else ${result} = ${state} === ${RowState.null} ? 0 : NaN;`);
  return out.bind(result);
}

function strictlyEqual(out: Emitter, a: Value, b: Value): string {
  if (a.kind === 'constant' && b.kind === 'constant') return String(a.value === b.value);
  if (b.kind === 'nullable' && a.kind !== 'nullable') return strictlyEqual(out, b, a);
  if (a.kind === 'nullable' && typeOf(b) !== undefined) {
    const state = stateOf(out, a);
    const inner = `${state} === ${RowState.value} && ${a.value ? strictlyEqual(out, a.value, b) : 'false'}`;
    if (b.kind !== 'constant' || !isNullish(b)) return `(${inner})`;
    return `(${state} === ${b.value === null ? RowState.null : RowState.undefined} || ${inner})`;
  }
  const [left, right] = [typeOf(a), typeOf(b)];
  if (left && right && (left !== right || isNullish(a) || isNullish(b))) return 'false';
  if (isSmallBigInt(a) && isSmallBigInt(b)) return `(${bigIntCode(out, a)} === ${bigIntCode(out, b)})`;
  const asSpans = (a.kind === 'span' && spanEquals(out, a, b)) || (b.kind === 'span' && spanEquals(out, b, a));
  return asSpans || `(${materialize(out, a)} === ${materialize(out, b)})`;
}

function equal(out: Emitter, a: Value, b: Value, isStrict: boolean): string {
  if (!isStrict && (isNullish(a) || isNullish(b))) return isNullishTest(out, isNullish(a) ? b : a);
  if (isStrict || (typeOf(a) !== undefined && typeOf(a) === typeOf(b))) return strictlyEqual(out, a, b);
  return `(${materialize(out, a)} == ${materialize(out, b)})`;
}

/** The kind of a value where it is there. */
const presentKind = (value: Value): string | undefined => {
  const inner = value.kind === 'nullable' ? (value.value ?? value) : value;
  return inner.kind === 'constant' ? typeof inner.value : inner.kind;
};

/** A span that may be missing, after a guard that sends the row down the slow path if it is. */
export const presentSpan = (out: Emitter, value: Value): Value =>
  value.kind === 'nullable' && value.value?.kind === 'span' ? present(out, value) : value;

/** A span that may be missing is taken to be there, until that has proved wrong too often. */
export const hopedSpan = (out: Emitter, value: Value): Value => (out.isCautious ? value : presentSpan(out, value));

const isNumeric = (value: Value): boolean => ['number', 'date'].includes(presentKind(value) ?? '');

function relation(out: Emitter, operator: string, a: Value, b: Value): string {
  const operand = (value: Value): string | undefined =>
    isSmallBigInt(value) ? bigIntCode(out, value) : numberOf(out, value);
  const isComparable = (value: Value): boolean => isNumeric(value) || isSmallBigInt(value);
  // Two strings compare as text, and a string with a BigInt by rules of its own.
  const areNumbers =
    (isComparable(a) && isComparable(b)) || (isNumeric(a) && b.kind === 'span') || (a.kind === 'span' && isNumeric(b));
  if (areNumbers) return `(${operand(a)} ${operator} ${operand(b)})`;
  const order = textOrder(out, hopedSpan(out, a), hopedSpan(out, b));
  if (order !== undefined) return `(${order} ${operator} 0)`;
  const brief = (value: Value): string => (value.kind === 'date' ? value.code : materializeBriefly(out, value));
  return `(${brief(a)} ${operator} ${brief(b)})`;
}

function bigIntArithmetic(out: Emitter, operator: string, a: Value, b: Value): Value | undefined {
  const isBigInt = (value: Value): boolean =>
    isSmallBigInt(value) ||
    (presentKind(value) === 'bigint' && value.kind === 'nullable' && isSmallBigInt(value.value as Value));
  if (!['+', '-', '*', '/', '%'].includes(operator) || !isBigInt(a) || !isBigInt(b)) return undefined;
  const [left, right] = [a, b].map((value) => bigIntCode(out, present(out, value)));
  // Dividing after the remainder is taken off is exact. Adding 0 turns -0 into 0, and a division by zero gives NaN.
  const exact = operator === '/' ? `(${left} - ${left} % ${right}) / ${right}` : `${left} ${operator} ${right}`;
  const code = out.bind(`${exact} + 0`);
  out.guard(`Math.abs(${code}) <= ${Number.MAX_SAFE_INTEGER}`);
  return { kind: 'bigint', code };
}

/** Enough to follow the index of a loop. */
const FOLDS = new Map<string, (a: number, b: number) => number | boolean>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
]);

export function binary(out: Emitter, operator: string, a: Value, b: Value): Value {
  const fold = FOLDS.get(operator);
  if (
    fold &&
    a.kind === 'constant' &&
    b.kind === 'constant' &&
    typeof a.value === 'number' &&
    typeof b.value === 'number'
  ) {
    return { kind: 'constant', value: fold(a.value, b.value), isWritten: a.isWritten && b.isWritten };
  }
  if (/^[=!]==?$/.test(operator)) {
    const test = equal(out, a, b, operator.length === 3);
    return booleanOf(out, operator[0] === '=' ? test : not(test));
  }
  if (RELATIONS.includes(operator)) return booleanOf(out, relation(out, operator, a, b));
  if (operator === 'instanceof' && a.kind === 'date' && pathOf(b) === 'Date') return constant(true);
  if (operator === 'in' || operator === 'instanceof') {
    return booleanOf(out, `(${materializeBriefly(out, a)} ${operator} ${materializeBriefly(out, b)})`);
  }
  const asBigInts = bigIntArithmetic(out, operator, a, b);
  if (asBigInts) return asBigInts;
  if (operator === '+') return add(out, a, b);
  const [left, right] = [numberOf(out, a), numberOf(out, b)];
  const code = out.bind(`(${left ?? materializeBriefly(out, a)}) ${operator} ${right ?? materializeBriefly(out, b)}`);
  // With one operand that is no BigInt, the result is a number or an error.
  const isNumber = left !== undefined || right !== undefined || [typeOf(a), typeOf(b)].includes('string');
  return isNumber ? { kind: 'number', code, isInt32: INT32_OPERATORS.includes(operator) } : { kind: 'any', code };
}

function add(out: Emitter, a: Value, b: Value): Value {
  if (presentKind(a) === 'number' && presentKind(b) === 'number') {
    return { kind: 'number', code: out.bind(`${numberOf(out, a)} + ${numberOf(out, b)}`) };
  }
  const isText = [typeOf(a), typeOf(b)].includes('string');
  if (isText && a.kind === 'constant' && b.kind === 'constant') return constant(`${a.value}${b.value}`);
  for (const [one, other] of [
    [a, b],
    [b, a],
  ]) {
    if (one.kind === 'constant' && one.value === '' && typeOf(other) === 'string') return other;
  }
  const code = `${materializeBriefly(out, a)} + ${materializeBriefly(out, b)}`;
  return isText ? stringOf(out, code, [a, b]) : { kind: 'any', code: out.bind(code) };
}

/** A string of more parts is joined at once, since each use repeats the code of all. */
const MAX_PARTS = 32;

function partsOf(value: Value): readonly Value[] | undefined {
  if (value.kind === 'constant') return value.value === '' ? [] : [constant(String(value.value))];
  if (value.kind === 'string') return value.parts ?? [value];
  return ['span', 'entry', 'number', 'bigint', 'boolean'].includes(value.kind) ? [value] : undefined;
}

/** `code` gives the text of the operands in a row. For primitives that cannot fail, so it waits until it is needed. */
function stringOf(out: Emitter, code: string, operands: readonly Value[]): Value {
  const parts = operands.flatMap(partsOf);
  out.noteUnknown(operands);
  if (parts.length > MAX_PARTS || !parts.every((part) => part !== undefined))
    return { kind: 'string', code: out.bind(code) };
  return { kind: 'string', code: `(${out.bind('undefined')} ??= ${code})`, parts };
}

export function unary(out: Emitter, operator: string, value: Value): Value {
  const type = typeOf(value);
  switch (operator) {
    case 'void':
      return UNDEFINED;
    case '!':
      return booleanOf(out, not(truthOf(out, value)));
    case 'typeof':
      return type ? constant(type) : { kind: 'string', code: out.bind(`typeof ${materializeBriefly(out, value)}`) };
    case 'text':
      if (value.kind === 'constant') return constant(String(value.value));
      return type === 'string' ? value : stringOf(out, `String(${materializeBriefly(out, value)})`, [value]);
    case '++':
    case '--':
      return binary(out, operator[0], value, constant(value.kind === 'bigint' ? 1n : 1));
  }
  if (operator === 'numeric' && (value.kind === 'bigint' || type === 'number')) return value;
  if (operator === '-' && value.kind === 'constant' && typeof value.value === 'number')
    return { ...value, value: -value.value };
  const number = numberOf(out, value);
  // The operator + refuses a BigInt, so `++` on one takes the slow path.
  const code = out.bind(`${operator === 'numeric' ? '+' : operator}(${number ?? materializeBriefly(out, value)})`);
  if (number === undefined && (operator === '-' || operator === '~')) return { kind: 'any', code };
  return operator === '~' ? int32(code) : { kind: 'number', code };
}
