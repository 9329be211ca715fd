// Popular types of value. `make(n)` gives larger values for larger n from 1 to 12, `text(n)` is that value as a string,
// and `saved(n)` is its cell in a file, if not that text. `use` fills whatever caches the type has.
import { LocalDate } from '@js-joda/core';
import { Temporal as ReferenceTemporal } from '@js-temporal/polyfill';
import Big from 'big.js';
import BigNumber from 'bignumber.js';
import { Decimal128, ObjectId, UUID } from 'bson';
import currency from 'currency.js';
import dayjs from 'dayjs';
import Decimal from 'decimal.js';
import Fraction from 'fraction.js';
import Long from 'long';
import { DateTime, Duration } from 'luxon';
import moment from 'moment';
import { Temporal } from 'temporal-polyfill';

const day = (n) => `2025-03-${String(n).padStart(2, '0')}`;
const instant = (n) => `${day(n)}T10:00:00.000Z`;
const amount = (n) => `${n}.000000000000000000001`;
const hex = (n, length) => n.toString(16).padStart(length, 'a'.repeat(length - 1));
const uuid = (n) => `aaaaaaaa-aaaa-4aaa-8aaa-${hex(n, 12)}`;
const zoned = (n) => `${day(n)}T10:00:00.000000001+01:00[Europe/Paris]`;
const iso = (value) => value.toISOString();

const type = (name, classes, text, make, more) => ({ name, classes, text, make, show: String, use: String, ...more });

export const valueTypes = [
  type('decimal.js', [Decimal], amount, (n) => new Decimal(amount(n))),
  type('big.js', [Big], amount, (n) => new Big(amount(n)), { show: (x) => x.plus(0).toFixed() }),
  type('bignumber.js', [BigNumber], amount, (n) => new BigNumber(amount(n))),
  type(
    'currency.js',
    [currency],
    (n) => `$${n}.50`,
    (n) => currency(n + 0.5),
    {
      show: (x) => x.add(0).format(),
      saved: (n) => n + 0.5,
    },
  ),
  type(
    'fraction.js',
    [Fraction],
    (n) => `${n}.(3)`,
    (n) => new Fraction(3 * n + 1, 3),
  ),
  type(
    'long',
    [Long],
    (n) => String(2n ** 60n + BigInt(n)),
    (n) => Long.fromInt(1).shiftLeft(60).add(n),
  ),
  type('moment', [moment], instant, (n) => moment.utc(instant(n)), {
    show: (x) => x.clone().format('YYYY-MM-DD[T]HH:mm:ss.SSS[Z]'),
    use: (x) => x.format('LLL Do'),
  }),
  type('dayjs', [dayjs], instant, (n) => dayjs(instant(n)), { show: iso }),
  type('Luxon DateTime', [DateTime], instant, (n) => DateTime.fromISO(instant(n), { zone: 'utc' }), {
    use: (x) => x.weekday + x.monthLong,
  }),
  type(
    'Luxon Duration',
    [Duration],
    (n) => `PT${n}H`,
    (n) => Duration.fromObject({ hours: n }),
  ),
  type('js-joda', [LocalDate], day, (n) => LocalDate.parse(day(n))),
  type('temporal-polyfill', [Temporal.PlainDate], day, (n) => Temporal.PlainDate.from(day(n))),
  type('@js-temporal/polyfill', [ReferenceTemporal.ZonedDateTime], zoned, (n) =>
    ReferenceTemporal.ZonedDateTime.from(zoned(n)),
  ),
  type(
    'bson ObjectId',
    [ObjectId],
    (n) => hex(n, 24),
    (n) => new ObjectId(hex(n, 24)),
  ),
  type('bson UUID', [UUID], uuid, (n) => new UUID(uuid(n))),
  type('bson Decimal128', [Decimal128], amount, (n) => Decimal128.fromString(amount(n)), {
    saved: (n) => ({ $numberDecimal: amount(n) }),
  }),
  type(
    'DOMException',
    [],
    (n) => `AbortError: ${day(n)}`,
    (n) => new DOMException(day(n), 'AbortError'),
    {
      saved: (n) => ({ name: 'AbortError', message: day(n) }),
    },
  ),
];

if (globalThis.Temporal) {
  const { PlainDate } = globalThis.Temporal;
  valueTypes.push(type("Node's Temporal", [], day, (n) => PlainDate.from(day(n))));
}
