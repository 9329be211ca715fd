// The functions on bytes that generated code calls, against JavaScript's own.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Utf8Chunk } from '../../dist/columns/src/batches/utf8.js';
import { RUNTIME } from '../../dist/compiler/src/evaluator/runtime.js';
import { characterPatternOf } from '../../dist/compiler/src/patterns/character-sets.js';

const settings = { seed: 1, numRuns: 3000 };

/** Calls a function on the text, between bytes that would change its result. */
const onBytes = (read, text) => read(Buffer.from(`9${text}${'9;'.repeat(8)}`), 1, 1 + Buffer.byteLength(text));

const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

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
        const [method, separator] = wanted.length === 1 ? ['splitAtByte', wanted[0]] : ['splitAtBytes', wanted];
        const count = RUNTIME[method](viewOf(bytes), start, end, separator, ends);
        return Array.from({ length: count }, (_, i) => bytes.toString('utf8', ends[i] + wanted.length, ends[i + 1]));
      };
      expect(onBytes(split, whole)).toEqual(whole.split(separator));
    }),
    settings,
  );
});

const mixedText = fc.string({ unit: fc.constantFrom(...'aAzZ@[`{09_ ;\téÉ\u00a0€\u212a'), maxLength: 24 });

test.each([/\s+/g, /\W+/g, /\w/g, /[^a-z]+/gi, /[k€]+/giu, /;/g])(
  'the pieces and matches of %s are those of the string',
  (regexp) => {
    const [pattern, bounds] = [characterPatternOf(regexp), new Int32Array(100)];
    const cut = (bytes, start, end) => {
      const count = RUNTIME.findMatches(bytes, start, end, pattern, bounds);
      const parts = Array.from({ length: 2 * count + 1 }, (_, i) => bytes.toString('utf8', bounds[i], bounds[i + 1]));
      return [0, 1].map((parity) => parts.filter((_, i) => i % 2 === parity));
    };
    fc.assert(
      fc.property(
        mixedText,
        (text) => void expect(onBytes(cut, text)).toEqual([text.split(regexp), text.match(regexp) ?? []]),
      ),
      { ...settings, numRuns: 500 },
    );
  },
);

test.each([/ab/, /a*/, /a+?/, /(a)/, /./, /\b/, /a|b/, /[a]b]/, /a/y, /[a][b]/])(
  '%s is no pattern of one character',
  (regexp) => {
    expect(characterPatternOf(regexp)).toBeUndefined();
  },
);

test("a chunk's cases change only ASCII", () => {
  fc.assert(
    fc.property(mixedText, (start) => {
      const text = `${start}😀`;
      const chunk = new Utf8Chunk(Buffer.from(text), false);
      const copies = [chunk.lowerCase, chunk.upperCase].map((each) => each.text(0, chunk.bytes.length));
      const inAscii = (method) => text.replace(/[a-zA-Z]/g, (letter) => letter[method]());
      expect(copies).toEqual([inAscii('toLowerCase'), inAscii('toUpperCase')]);
    }),
    { ...settings, numRuns: 500 },
  );
});

test('lengths, positions and searches count as those of the string do', () => {
  const textOf = (minLength, maxLength) =>
    fc.string({ unit: fc.constantFrom(...'aab;é€😀'), minLength, maxLength, size: 'max' });
  fc.assert(
    fc.property(textOf(0, 30), textOf(1, 2), fc.integer({ min: -45, max: 45 }), (text, wanted, position) => {
      const results = onBytes((bytes, start, end) => {
        const call = (name, last) => RUNTIME[name](viewOf(bytes), start, end, last);
        const positionOf = (offset) => (offset < 0 ? -1 : bytes.toString('utf8', start, offset).length);
        const offset = call('utf8Offset', position);
        return [
          call('utf16Length'),
          ...['findBytes', 'findLastBytes'].map((name) => positionOf(call(name, Buffer.from(wanted)))),
          offset < 0 ? 'within a pair' : [positionOf(offset), offset < end ? RUNTIME.codeUnitAt(bytes, offset) : NaN],
        ];
      }, text);
      const [before, after] = [text.slice(0, position), text.slice(position)];
      const cut = before.isWellFormed() ? [before.length, after.charCodeAt(0)] : 'within a pair';
      expect(results).toEqual([text.length, text.indexOf(wanted), text.lastIndexOf(wanted), cut]);
    }),
    settings,
  );
});

test('of all characters, those are skipped as spaces that trim takes off', () => {
  const trim = (bytes, start, end) => {
    const first = RUNTIME.skipSpaces(bytes, start, end);
    return bytes.toString('utf8', first, RUNTIME.skipSpacesBack(bytes, first, end));
  };
  const characters = Array.from({ length: 0x10100 }, (_, code) => String.fromCodePoint(code).toWellFormed());
  const texts = characters.map((character) => `${character} x ${character}`);
  expect(texts.filter((text) => onBytes(trim, text) !== text.trim())).toEqual([]);
});
