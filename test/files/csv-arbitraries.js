// Random CSV files, mostly sound and partly damaged, with options and splits to read them by.
import fc from 'fast-check';

const oneOf = fc.constantFrom;
const joined = (...parts) => fc.tuple(...parts).map((each) => each.join(''));
const textOf = (units, maxLength, minLength = 0) =>
  fc.string({ unit: oneOf(...units), minLength, maxLength, size: 'max' });
const mostly = (usual, rare, weight = 8) => fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });
const digits = (most) => textOf('00123456789', most, 1);
const twoDigits = (most) => fc.nat(most).map((value) => String(value).padStart(2, '0'));

const numberWith = (mark) =>
  fc.oneof(
    joined(oneOf('', '-'), digits(4)),
    joined(oneOf('', '-'), digits(4), mark, digits(4)),
    joined(oneOf('', '-'), digits(18), mark, digits(18)),
    joined(digits(3), oneOf('', '.5', ',25'), oneOf('e', 'E', 'e-', 'e+'), digits(3)),
    fc.double().map(String),
    digits(20),
    oneOf('-0', '1.', '.5', '+5', '1,234.5', '1.234,5', '$5', '5%', '-', 'NaN', '-999', '1e', '2147483648'),
  );

const date = joined(
  mostly(fc.integer({ min: 1890, max: 2110 }), oneOf('0000', '0099', '9999', '20x0', 'x020')),
  fc.constant('-'),
  twoDigits(13),
  fc.constant('-'),
  twoDigits(32),
);
const time = joined(
  mostly(oneOf('T', ' '), oneOf('t', '_')),
  twoDigits(24),
  mostly(fc.constant(':'), fc.constant('.')),
  twoDigits(60),
  fc.oneof(fc.constant(''), joined(fc.constant(':'), twoDigits(60), oneOf('', '.', '.5', '.123', '.999999', ',5'))),
  oneOf('', '', 'Z', 'Z', '+01:00', '-0530', '+02', '-24:00', '+1', '+01-00', ' UTC', 'Zx'),
);

const TEXT_UNITS = [...'abc1 ,;"\\\n\r\té\u00a0\u3000\ufeffあ😀\x1a\x0b', '\r\n', 'Total'];

export const cellsOf = (mark) => ({
  string: fc.oneof(textOf('abcé1', 14), textOf(TEXT_UNITS, 4), oneOf('Total', 'a', 'b', 'c')),
  number: numberWith(mark),
  bigint: joined(
    oneOf('', '-'),
    mostly(digits(20), oneOf('0', '9007199254740991', '9007199254740993', '1.0', '1,000')),
  ),
  boolean: oneOf('true', 'false', 'TRUE', 'False', 't', 'F', 'yes', 'No', 'y', 'n', '1', '0', 'tru', '\x11'),
  date: mostly(
    fc.oneof(date, joined(date, time)),
    oneOf('01/02/2024', '13/02/2024', '02/13/2024', '1.2.24', '45000'),
    4,
  ),
});

const NAMES = ['a', 'b', 'c', '__proto__', '7'];
const TYPES = ['string', 'string', 'string', 'number', 'number', 'bigint', 'boolean', 'date'];
const EMPTY = oneOf('', '', ' ', 'NA', ' NA ', '\u00a0', '\tx');
const DAMAGE = oneOf('"', '""', ',', ';', '\t', '\n', '\r', ' ', '\\', '\\"', 'x', '\u00a0');

const style = fc.record({
  types: fc.array(oneOf(...TYPES), { minLength: 1, maxLength: NAMES.length }),
  delimiter: mostly(oneOf(',', ',', ';', '\t', '|'), oneOf('-', '.', '1', '\x1a', '\0')),
  lineEnd: oneOf('\n', '\n', '\r\n', '\r'),
  quotesAll: mostly(fc.constant(false), fc.constant(true), 3),
  backslashEscapes: mostly(fc.constant(false), fc.constant(true), 3),
  marks: oneOf('.', '.', ',', '.,'),
});

function lineOf({ types, delimiter, quotesAll, backslashEscapes, marks }, header) {
  const cells = cellsOf(oneOf(...marks));
  const escaped = (text) => (backslashEscapes ? text.replace(/["\\]/g, '\\$&') : text.replaceAll('"', '""'));
  const written = (text) =>
    quotesAll || text.includes(delimiter) || /["\r\n]/.test(text) ? `"${escaped(text)}"` : text;
  const padding = mostly(fc.constant(''), fc.constant(' '), 20);
  const field = (type) => joined(padding, mostly(cells[type], EMPTY).map(written), padding);
  const row = fc.tuple(...types.map(field)).map((fields) => fields.join(delimiter));
  const damaged = fc.tuple(row, fc.nat(60), DAMAGE, fc.nat(1)).map(([text, place, damage, removed]) => {
    const characters = [...text];
    characters.splice(place % (characters.length + 1), removed, damage);
    return characters.join('');
  });
  const odd = fc.oneof(
    damaged,
    row.map((text) => text + delimiter + delimiter),
    row.map((text) => text.slice(0, Math.max(0, text.lastIndexOf(delimiter)))),
    oneOf(header, ` ${header}`, `\ufeff${header}`),
    textOf([delimiter, delimiter, ' ', '\t', '\u3000', '\x1a'], 5),
  );
  return mostly(row, odd, 5);
}

function formatOf({ types, delimiter, backslashEscapes }, names) {
  const usually = (usual, ...others) => mostly(fc.constant(usual), oneOf(...others), 4);
  const columns = types.map((type, i) => [names[i], type]);
  return fc.record({
    type: fc.constant('csv'),
    columns: usually(columns, []),
    header: usually(true, names),
    delimiter: usually(delimiter, undefined),
    quote: usually(true, true, false),
    backslashEscapes: usually(backslashEscapes, false),
    skipLines: usually(0, undefined),
    trim: usually(undefined, true, true, false),
    padRows: usually(false, true),
    keepsEmptyRows: usually(false, true),
    nullValues: oneOf([], [], ['NA'], ['NA', '-999', '0', '\tx', 'n']),
    decimal: usually(undefined, '.', ','),
    dateOrder: usually(undefined, 'dmy', 'mdy', 'ymd'),
    skipsBadRows: usually(true, false),
    encoding: fc.constant(undefined),
    maxLineBytes: usually(1 << 20, 1 << 20, 60),
  });
}

export const csvCases = style.chain((chosen) => {
  const names = NAMES.slice(0, chosen.types.length);
  const header = names.join(chosen.delimiter);
  const lines = fc.array(lineOf(chosen, header), { maxLength: 25, size: 'max' });
  return fc.record({
    text: fc
      .tuple(lines, oneOf('', chosen.lineEnd))
      .map(([rows, last]) => [header, ...rows].join(chosen.lineEnd) + last),
    format: formatOf(chosen, names),
    wanted: fc.option(fc.subarray(names), { nil: undefined, freq: 2 }),
    splits: oneOf(1, 1, 2, 5),
  });
});
