// Rounds a decimal number of up to 22 digits to a double, as `Number` does, but without making a string.
// It works with pairs of doubles, whose sum is exact to about 100 bits.

/** Within this, no step overflows or underflows. */
const MAX_EXPONENT = 200;
/** Far more than the error of the correction, relative to it. */
const MARGIN = 2 ** -30;
const SPLITTER = 2 ** 27 + 1;

/** Each power of ten as the nearest double and what that lacks. */
const POWERS = new Float64Array(2 * (MAX_EXPONENT + 1));
for (let exponent = 0, power = 1n; exponent <= MAX_EXPONENT; exponent++, power *= 10n) {
  POWERS[2 * exponent] = Number(power);
  POWERS[2 * exponent + 1] = Number(power - BigInt(Number(power)));
}

/** The leading half of a double's bits. */
function upperHalf(value: number): number {
  const scaled = SPLITTER * value;
  return scaled - (scaled - value);
}

/** Exactly what rounding took from `a * b`, by Dekker's method. */
function productError(a: number, b: number): number {
  const aUpper = upperHalf(a);
  const bUpper = upperHalf(b);
  const aLower = a - aUpper;
  const bLower = b - bUpper;
  return aUpper * bUpper - a * b + aUpper * bLower + aLower * bUpper + aLower * bLower;
}

/**
 * The digits of `head`, up to 15, followed by the `tailDigits` of `tail`, up to 7, times ten to the `exponent`.
 * Gives NaN if the exponent is extreme or NaN, or the number lies too close to the middle of two doubles to tell.
 */
export function nearestDouble(head: number, tail: number, tailDigits: number, exponent: number): number {
  const magnitude = Math.abs(exponent);
  if (!(magnitude <= MAX_EXPONENT)) return Number.NaN;
  const shift = POWERS[2 * tailDigits];
  const shifted = head * shift;
  const rest = productError(head, shift) + tail;
  const digits = shifted + rest;
  const digitsError = rest - (digits - shifted);

  const power = POWERS[2 * magnitude];
  const powerError = POWERS[2 * magnitude + 1];
  const estimate = exponent < 0 ? digits / power : digits * power;
  const correction =
    exponent < 0
      ? (digits - estimate * power - productError(estimate, power) + digitsError - estimate * powerError) / power
      : productError(digits, power) + digitsError * power + digits * powerError;
  const value = estimate + correction * (1 + MARGIN);
  return value === estimate + correction * (1 - MARGIN) ? value : Number.NaN;
}
