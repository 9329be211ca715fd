// The methods of arrays that take no callback, on lists that need not be built for them.
import type { Emitter } from '../values/emitter.js';
import { entriesOf, materialize, present } from '../values/materialize.js';
import {
  type Composite,
  constant,
  type Identity,
  int32,
  isPrintable,
  type List,
  typeOf,
  type Value,
} from '../values/value.js';
import { iterate } from './lists.js';
import { itemAt } from './members.js';
import { writeText, written } from './new-text.js';
import { binary, truthOf, unary } from './operators.js';

export const isShortList = (value: Value): value is List => value.kind === 'list' && value.isShort === true;

/** `[...list]`. It keeps the identity, since the two share their items and must not both be built. */
export const copyOfList = (list: List): List => ({ ...list, groups: undefined, whole: () => `[...${list.whole()}]` });

/** `join`, where no item is missing or an object. */
export function joined(
  out: Emitter,
  tuple: Composite,
  [separator = constant(','), ...more]: readonly Value[],
): Value | undefined {
  if (typeOf(separator) !== 'string' || more.length > 0) return undefined;
  const items = entriesOf(tuple).map(([, item]) => (out.isCautious ? item : present(out, item)));
  if (!items.every(isPrintable)) return undefined;
  const parts = items.flatMap((item, i) => [...(i > 0 ? [separator] : []), unary(out, 'text', item)]);
  return parts.reduce((text, part) => binary(out, '+', text, part), constant(''));
}

/** The items from `from` on, up to `to`. Negative positions count from the end. */
export function sliceOf(out: Emitter, list: List, from: string, to: string, identity: Identity): List {
  const [first, last] = [from, to].map((position) =>
    out.bind(`${position} < 0 ? Math.max(${list.length} + ${position}, 0) : Math.min(${position}, ${list.length})`),
  );
  return {
    kind: 'list',
    isShort: true,
    length: out.bind(`Math.max(${last} - ${first}, 0)`),
    item: (index, each) => list.item(out.bind(`${first} + ${index}`), each),
    whole: () => `${list.whole()}.slice(${first}, ${last})`,
    identity,
  };
}

/** The arguments as small integers, after a guard, if they are numbers. */
function integersIn(out: Emitter, args: readonly Value[]): string[] | undefined {
  if (!args.every((arg) => typeOf(arg) === 'number')) return undefined;
  return args.map((arg) => {
    const code = materialize(out, arg);
    out.guard(`(${code} | 0) === ${code}`);
    return `(${code} | 0)`;
  });
}

/** The index of the first item that is the given string. */
function indexOfText(out: Emitter, list: List, args: readonly Value[], [key]: Identity['keys']): string | undefined {
  if (args.length !== 1 || typeOf(args[0]) !== 'string') return undefined;
  const found = out.bind('-1');
  iterate(out, list, key, true, (item, index) => {
    const isSame = truthOf(out, binary(out, '===', item, args[0]));
    out.line(`if (${found} < 0 && ${isSame}) ${found} = ${materialize(out, index)};`);
  });
  return found;
}

type ShortListMethod = (out: Emitter, list: List, args: readonly Value[], identity: Identity) => Value | undefined;

export const SHORT_LIST_METHODS: ReadonlyMap<string, ShortListMethod> = new Map(
  Object.entries<ShortListMethod>({
    at(out, list, args) {
      const [index] = integersIn(out, args) ?? [];
      return index ? itemAt(out, list, out.bind(`${index} < 0 ? ${list.length} + ${index} : ${index}`)) : undefined;
    },
    slice(out, list, args, identity) {
      const positions = integersIn(out, args);
      return positions && sliceOf(out, list, positions[0] ?? '0', positions[1] ?? list.length, identity);
    },
    join(out, list, [separator = constant(','), ...more], { keys: [key] }) {
      const isPrinted = (): boolean => isPrintable(list.item('0', list.identity));
      if (!out.mayWriteText || typeOf(separator) !== 'string' || more.length > 0 || !isPrinted()) return undefined;
      return written(out, () =>
        iterate(out, list, key, true, (item, index) => {
          out.inBlock(`if (${materialize(out, index)} > 0)`, () => writeText(out, separator));
          writeText(out, unary(out, 'text', item));
        }),
      );
    },
    indexOf(out, list, args, { keys }) {
      const index = indexOfText(out, list, args, keys);
      return index ? int32(index) : undefined;
    },
    includes(out, list, args, { keys }) {
      const index = indexOfText(out, list, args, keys);
      return index ? { kind: 'boolean', code: `(${index} >= 0)` } : undefined;
    },
  }),
);
