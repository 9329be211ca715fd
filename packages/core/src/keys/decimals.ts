// Numbers as text, which decimal types give because a double could not hold them.

const DECIMAL = /^([-+]?)(\d+)(?:\.(\d*))?(?:e([-+]?\d+))?$/i;

/** The number is `sign * 0.digits * 10 ** exponent`, and its digits neither start nor end with a zero. */
interface Decimal {
  readonly sign: number;
  readonly exponent: number;
  readonly digits: string;
}

function parse(text: string): Decimal | undefined {
  const match = DECIMAL.exec(text);
  if (match === null) return undefined;
  const [, sign, whole, fraction = '', power = '0'] = match;
  const significant = (whole + fraction).replace(/^0+/, '');
  if (significant === '') return { sign: 0, exponent: 0, digits: '' };
  const exponent = Number(power) + significant.length - fraction.length;
  return { sign: sign === '-' ? -1 : 1, exponent, digits: significant.replace(/0+$/, '') };
}

/** One text for all ways to write a number. */
export function normalDecimal(text: string): string | undefined {
  const decimal = parse(text);
  return decimal && `${decimal.sign} ${decimal.exponent} ${decimal.digits}`;
}

/** Undefined unless both are numbers. */
export function compareDecimals(first: string, second: string): number | undefined {
  const [a, b] = [parse(first), parse(second)];
  if (a === undefined || b === undefined) return undefined;
  if (a.sign !== b.sign) return a.sign - b.sign;
  return a.sign * (a.exponent - b.exponent || (a.digits === b.digits ? 0 : a.digits < b.digits ? -1 : 1));
}
