// The operations that the driver may do on constants in a task's place. They have no effect, and do not depend on the
// machine's time zone or language. Each throws at any other.

/** The operands are of any type, and are converted as JavaScript does. */
type Operator = (left: number, right: number) => unknown;

const COMPARISONS = new Map<string, Operator>([
  ['===', (a, b) => a === b],
  ['!==', (a, b) => a !== b],
  // biome-ignore lint/suspicious/noDoubleEquals: It is the user's operator.
  ['==', (a, b) => a == b],
  // biome-ignore lint/suspicious/noDoubleEquals: It is the user's operator.
  ['!=', (a, b) => a != b],
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
]);
const ARITHMETIC = new Map<string, Operator>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['%', (a, b) => a % b],
]);
const STRING_METHODS = /^(startsWith|endsWith|includes|indexOf|slice|substring|toLowerCase|toUpperCase|trim)$/;
const DATE_METHODS = /^(getTime|valueOf|toISOString|getUTC(FullYear|Month|Date|Day|Hours|Minutes))$/;
const UTC_TIME = /^\d{4}-\d\d-\d\d(T[\d:.]+Z)?$/;

function refuse(): never {
  throw new Error('This is not done on constants.');
}

/** A Date's text is in the local time zone, and its identity is not that of the task's. */
const hasDate = (values: readonly unknown[]): boolean => values.some((value) => value instanceof Date);

export const isComparison = (operator: string): boolean => COMPARISONS.has(operator);

export function applyBinary(left: unknown, operator: string, right: unknown): unknown {
  if (hasDate([left, right]) && !/^[<>-]/.test(operator) && left !== null && right !== null) refuse();
  return (COMPARISONS.get(operator) ?? ARITHMETIC.get(operator) ?? refuse())(left as number, right as number);
}

export function applyUnary(operator: string, operand: unknown): unknown {
  if (operator === '+') return +(operand as number);
  if (operator === '-') return -(operand as number);
  if (operator === 'typeof') return typeof operand;
  if (operator === 'void') return undefined;
  return operator === 'text' && !hasDate([operand]) ? `${operand}` : refuse();
}

export function applyGlobal(path: string, args: readonly unknown[]): unknown {
  const [first] = args;
  if (path === 'Date.UTC') return Date.UTC(...(args as [number]));
  if (args.length !== 1) refuse();
  if (path === 'Number') return Number(first);
  if (path === 'String') return applyUnary('text', first);
  const isTime = typeof first === 'number' || (typeof first === 'string' && UTC_TIME.test(first));
  return path === 'new Date' && isTime ? new Date(first) : refuse();
}

export function applyMethod(receiver: unknown, name: string, args: readonly unknown[]): unknown {
  const isKnown =
    (typeof receiver === 'string' && STRING_METHODS.test(name)) ||
    (receiver instanceof Date && DATE_METHODS.test(name)) ||
    (Array.isArray(receiver) && (name === 'includes' || name === 'indexOf')) ||
    (receiver instanceof Set && name === 'has');
  if (!isKnown || hasDate(args)) refuse();
  return (receiver as unknown as Record<string, (...given: unknown[]) => unknown>)[name](...args);
}
