// The functions on bytes that generated code calls, against JavaScript's own.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RUNTIME } from '../../dist/compiler/src/evaluator/runtime.js';

const settings = { seed: 1, numRuns: 3000 };

/** Calls a function on the text, between bytes that would change its result. */
const onBytes = (read, text) => read(Buffer.from(`9${text}9`), 1, 1 + Buffer.byteLength(text));

test('a plain decimal is what Number and parseFloat make of it', () => {
  const text = fc.string({ unit: fc.constantFrom(...'0123456789012345678.-e '), maxLength: 18 });
  fc.assert(
    fc.property(text, (each) => {
      const value = onBytes(RUNTIME.plainDecimal, each);
      if (/^-?\d{1,7}(\.\d{1,7})?$/.test(each)) expect(value).not.toBeNaN();
      if (!Number.isNaN(value))
        expect([Number(each), parseFloat(each), parseInt(each, 10)]).toEqual([value, value, Math.trunc(value)]);
    }),
    settings,
  );
});

const dates = fc.date({ min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });

test('an ISO time is what Date makes of it, also with one character changed', () => {
  const change = fc.option(fc.tuple(fc.nat(23), fc.constantFrom(...'0123459-:TZ. ')));
  fc.assert(
    fc.property(dates, fc.constantFrom(10, 19, 23), change, (date, length, changed) => {
      const whole = date.toISOString().slice(0, length) + (length > 10 ? 'Z' : '');
      const text = changed ? whole.slice(0, changed[0]) + changed[1] + whole.slice(changed[0] + 1) : whole;
      const time = onBytes(RUNTIME.isoTime, text);
      if (!Number.isNaN(time) || (!changed && date.getUTCFullYear() > 0)) expect(time).toBe(Date.parse(text));
    }),
    settings,
  );
});

test('the fields and text of a time are those of its Date', () => {
  fc.assert(
    fc.property(fc.oneof(dates, fc.date({ noInvalidDate: true })), (date) => {
      const fields = [0, 1, 2, 3].map((field) => RUNTIME.utcDayField(date.getTime(), field));
      expect(fields).toEqual([date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate(), date.getUTCDay()]);
      expect(RUNTIME.isoText(date.getTime())).toBe(date.toISOString());
    }),
    settings,
  );
  expect(RUNTIME.utcDayField(Number.NaN, 0)).toBeNaN();
  expect(() => RUNTIME.isoText(Number.NaN)).toThrow(RangeError);
});

test('the pieces of a split are those of the string', () => {
  const text = (minLength, maxLength) => fc.string({ unit: fc.constantFrom('a', 'b', ';', 'é'), minLength, maxLength });
  fc.assert(
    fc.property(text(0, 40), text(1, 2), (whole, separator) => {
      const [wanted, ends] = [Buffer.from(separator), new Int32Array(100)];
      const split = (bytes, start, end) => {
        const count =
          wanted.length === 1
            ? RUNTIME.splitAtByte(bytes, start, end, wanted[0], ends)
            : RUNTIME.splitAtBytes(bytes, start, end, wanted, ends);
        return Array.from({ length: count }, (_, i) => bytes.toString('utf8', ends[i] + wanted.length, ends[i + 1]));
      };
      expect(onBytes(split, whole)).toEqual(whole.split(separator));
    }),
    settings,
  );
});
