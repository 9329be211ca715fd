// Calls of built-in functions, methods and constructors. One that has no entry here for its arguments' kinds gets the
// real values, and runs as it is written.
import {
  CONSTRUCTORS,
  DEFINE_PROPERTY,
  FUNCTIONS,
  METHODS,
  RESTARTING_METHODS,
  type ResultType,
} from '../library/built-ins.js';
import { type Emitter, Unsupported } from '../values/emitter.js';
import { materialize, materializeBriefly, materializeSeldom } from '../values/materialize.js';
import { constant, type Identity, int32, isPrintable, pathOf, typeOf, type Value } from '../values/value.js';
import { firstMatch } from './matching.js';
import { jsonOf } from './new-text.js';
import { booleanOf, hopedSpan, numberOf, presentSpan, truthOf, unary } from './operators.js';
import { RECORD_FUNCTIONS, type Shortcut } from './records.js';
import { copyOfList, isShortList, joined, SHORT_LIST_METHODS } from './short-lists.js';
import { IN_PLACE_METHODS, SPAN_METHODS, spanNumber } from './text.js';

const number = (code: string | undefined): Value | undefined =>
  code === undefined ? undefined : { kind: 'number', code };

const parseFloatOf: Shortcut = (out, given) => {
  const text = presentSpan(out, given);
  return text.kind === 'span' ? spanNumber(out, text, (real) => `parseFloat(${real})`) : undefined;
};

const parseIntOf: Shortcut = (out, given, [radix]) => {
  const text = presentSpan(out, given);
  if (text.kind !== 'span' || (radix !== undefined && (radix.kind !== 'constant' || radix.value !== 10)))
    return undefined;
  return spanNumber(out, text, (real) => `parseInt(${real}${radix ? ', 10' : ''})`, true);
};

const SHORTCUTS: ReadonlyMap<string, Shortcut> = new Map<string, Shortcut>([
  ['Number', (out, value) => number(value.kind === 'bigint' ? value.code : numberOf(out, value))],
  ['String', (out, value) => unary(out, 'text', value)],
  ['Boolean', (out, value) => booleanOf(out, truthOf(out, value))],
  ['parseFloat', parseFloatOf],
  ['Number.parseFloat', parseFloatOf],
  ['parseInt', parseIntOf],
  ['Number.parseInt', parseIntOf],
  ['Date.parse', (out, text) => (text.kind === 'span' ? number(timeOf(out, [text])) : undefined)],
  [
    'Array.isArray',
    (_, value) => (typeOf(value) ? constant(value.kind === 'tuple' || value.kind === 'list') : undefined),
  ],
  ['Array.from', (_, list, rest) => (list.kind === 'list' && rest.length === 0 ? copyOfList(list) : undefined)],
  ...RECORD_FUNCTIONS,
  ['JSON.stringify', (out, value, rest) => (rest.length === 0 ? jsonOf(out, value) : undefined)],
  ['JSON.parse', (_, text, rest) => (text.kind === 'span' && rest.length === 0 ? text.parsed?.() : undefined)],
  [
    DEFINE_PROPERTY,
    (_, fn, [key]) => (fn.kind === 'closure' && key?.kind === 'constant' && key.value === 'name' ? fn : undefined),
  ],
]);

function resultOf(out: Emitter, type: ResultType, call: string): Value {
  const code = out.bind(call);
  return type === 'int32' ? int32(code) : { kind: type === 'receiver' ? 'any' : type, code };
}

export function callGlobal(out: Emitter, path: string, args: readonly Value[], identity: Identity): Value {
  const quick = args.length > 0 ? SHORTCUTS.get(path)?.(out, args[0], args.slice(1), identity) : undefined;
  const type = FUNCTIONS.get(path);
  if (quick !== undefined) return quick;
  if (type === undefined) throw new Unsupported();
  // Only a result of unknown type can hold an argument, and only `Object.is` asks for an identity.
  const build = type === 'any' || path === 'Object.is' ? materialize : materializeBriefly;
  const real = (arg: Value): string => (path.startsWith('Math.') ? numberOf(out, arg) : undefined) ?? build(out, arg);
  if (!/^(Math\.|(Number\.)?parse|Number$|Date\.parse$)/.test(path)) out.noteUnknown(args);
  // A function among the arguments would be called.
  if (args.some((arg) => arg.kind === 'captured' && arg.description.kind === 'global') && path !== 'Array.from')
    throw new Unsupported();
  return resultOf(out, type, `${path}(${args.map(real).join(', ')})`);
}

type DateMethod = (out: Emitter, time: string) => Value | undefined;

const dayField =
  (index: number): DateMethod =>
  (out, time) =>
    resultOf(out, 'number', `utcDayField(${time}, ${index})`);

/** `unit` and `period` are the milliseconds in the field's unit, and in the next larger. */
const timeField =
  (unit: number, period: number): DateMethod =>
  (out, time) =>
    resultOf(out, 'number', `Math.floor((${time} - Math.floor(${time} / ${period}) * ${period}) / ${unit})`);

/** These need no real Date. */
const DATE_METHODS: ReadonlyMap<string, DateMethod> = new Map(
  Object.entries<DateMethod>({
    getTime: (_, time) => number(time),
    valueOf: (_: Emitter, time: string) => number(time),
    toISOString: (out, time) => resultOf(out, 'string', `isoText(${time})`),
    getUTCFullYear: dayField(0),
    getUTCMonth: dayField(1),
    getUTCDate: dayField(2),
    getUTCDay: dayField(3),
    getUTCHours: timeField(3_600_000, 86_400_000),
    getUTCMinutes: timeField(60_000, 3_600_000),
    getUTCSeconds: timeField(1000, 60_000),
  }),
);

function callRegExpMethod(
  out: Emitter,
  regexp: Value,
  name: string,
  args: readonly Value[],
  identity: Identity,
): Value | undefined {
  if ((name !== 'exec' && name !== 'test') || args.length !== 1) return undefined;
  const text = hopedSpan(out, args[0]);
  const match = text.kind === 'span' ? firstMatch(out, regexp, text, identity) : undefined;
  return match && name === 'test' ? booleanOf(out, truthOf(out, match)) : match;
}

function callWithoutBuilding(
  out: Emitter,
  receiver: Value,
  name: string,
  args: readonly Value[],
  identity: Identity,
): Value | undefined {
  if (name === 'toString' && args.length === 0 && isPrintable(receiver)) return unary(out, 'text', receiver);
  if (receiver.kind === 'span') return SPAN_METHODS.get(name)?.(out, receiver, args, identity);
  if (receiver.kind === 'date') return DATE_METHODS.get(name)?.(out, receiver.code);
  if (receiver.kind === 'tuple') return name === 'join' ? joined(out, receiver, args) : undefined;
  if (isShortList(receiver)) return SHORT_LIST_METHODS.get(name)?.(out, receiver, args, identity);
  return callRegExpMethod(out, receiver, name, args, identity);
}

export function callMethod(
  out: Emitter,
  receiver: Value,
  name: string,
  args: readonly Value[],
  identity: Identity,
): Value {
  const quick = callWithoutBuilding(out, receiver, name, args, identity);
  const type = METHODS.get(name);
  if (quick !== undefined) return quick;
  if (type === undefined) throw new Unsupported();
  if (!IN_PLACE_METHODS.has(name) && !DATE_METHODS.has(name)) out.noteUnknown([receiver]);
  out.noteUnknown(args);
  // A method that only matches with a RegExp does not keep it.
  const pattern = (value: Value, stateful: RegExp): string | undefined =>
    value.kind === 'captured' && value.description.kind === 'regexp' && !stateful.test(value.description.flags)
      ? out.constant(value.live())
      : undefined;
  const real = (arg: Value): string =>
    (RESTARTING_METHODS.has(name) ? pattern(arg, /y/) : undefined) ?? materialize(out, arg);
  const self = out.bind(
    (name === 'test' || name === 'exec' ? pattern(receiver, /[gy]/) : undefined) ??
      (receiver.kind === 'date' || type === 'string' ? materializeBriefly(out, receiver) : materialize(out, receiver)),
  );
  const isText = type === 'receiver' && typeOf(receiver) === 'string';
  return resultOf(out, isText ? 'string' : type, `${self}.${name}(${args.map(real).join(', ')})`);
}

/** The time of `new Date(...args)`. */
function timeOf(out: Emitter, args: readonly Value[]): string {
  if (args.every((arg) => arg.kind === 'constant' && typeof arg.value !== 'bigint')) {
    return out.constant(
      Number(
        Reflect.construct(
          Date,
          args.map((arg) => (arg as { value: unknown }).value),
        ),
      ),
    );
  }
  const only = args.length === 1 ? presentSpan(out, args[0]) : undefined;
  if (only?.kind === 'date') return only.code;
  if (only?.kind === 'number')
    return out.bind(`Math.abs(${only.code}) <= 8.64e15 ? Math.trunc(${only.code}) + 0 : NaN`);
  if (only?.kind !== 'span')
    return out.bind(
      `new Date(${(only ? [only] : args).map((arg) => materializeBriefly(out, arg)).join(', ')}).getTime()`,
    );
  const time = out.bind(`isoTime(${only.of.bytes}, ${only.start}, ${only.end})`);
  return out.bind(`${time} === ${time} ? ${time} : new Date(${materializeSeldom(only)}).getTime()`);
}

export function construct(out: Emitter, callee: Value, args: readonly Value[], identity: Identity): Value {
  const path = pathOf(callee);
  // An error's stack would point into the generated code.
  if (!CONSTRUCTORS.has(path) || path.endsWith('Error') || (path === 'Date' && args.length === 0))
    throw new Unsupported();
  if (path === 'Date') return { kind: 'date', code: timeOf(out, args), identity };
  return resultOf(out, 'any', `new ${path}(${args.map((arg) => materialize(out, arg)).join(', ')})`);
}
