// Kindling's own functions, as the passes see them: each by a short function that treats rows in the same way.
import { type Description, OPAQUE } from '#closures/format/description.js';
import type { BuiltinName, Ref, Shipped } from '#core/plan/refs.js';

interface Model {
  readonly source: string;
  /** The names under which it captures the builtin's arguments. */
  readonly names?: readonly string[];
  /** Whether it gives the builtin's very results. Otherwise it only reads the same, and is never compiled. */
  readonly isExact?: true;
}

const READS_NO_ROW: Model = { source: '() => 0' };

/** A builtin that is not here reads all of its rows. */
const MODELS: Partial<Record<BuiltinName, Model>> = {
  identity: { source: '(row) => row', isExact: true },
  constant: { source: '() => value', names: ['value'], isExact: true },
  asKey: { source: '(row) => [row, value]', names: ['value'], isExact: true },
  keepFirst: { source: '(first) => first', isExact: true },
  plus: { source: '(a, b) => a + b', isExact: true },
  // What is thrown sends the row to the builtin itself.
  sortablePair: {
    source: `(row) => {
      const isScalar = (key) => typeof key !== 'object' || key === null || key instanceof Date;
      if (!Array.isArray(row) || row.length !== 2) throw row;
      if (isNatural && !(Array.isArray(row[0]) ? row[0].every(isScalar) : isScalar(row[0]))) throw row;
      return row;
    }`,
    names: ['isNatural'],
    isExact: true,
  },
  fromZero: { source: '(first) => add(zero, first)', names: ['zero', 'add'] },
  withUniqueId: { source: '(row) => [row, 0]' },
  withPartitionIndex: { source: '(rows) => f(+0, rows)', names: ['f'] },
  visit: { source: '(state, row) => f(row)', names: ['f'] },
  visitPartition: { source: '(rows) => f(rows)', names: ['f'] },
  mapConcurrently: { source: 'async function* (rows) { for (const row of rows) yield await f(row); }', names: ['f'] },
  zipped: { source: 'function* (left, right) { for (const a of left) for (const b of right) yield [a, b]; }' },
  bernoulli: READS_NO_ROW,
  drawnBetween: READS_NO_ROW,
};

/** Whether it keeps rows by chance, without looking at them. */
export const isSampler = (ref: Ref): boolean => ref.kind === 'builtin' && MODELS[ref.name] === READS_NO_ROW;

/** The builtins that do more than compute their result. */
export const IMPURE_BUILTINS: ReadonlySet<BuiltinName> = new Set(['pipeThrough'] as const);

/** Whether `describeRef` gives the very function. */
export const isDescribedExactly = (ref: Ref): boolean =>
  ref.kind !== 'builtin' || (MODELS[ref.name]?.isExact === true && ref.args.every(({ kind }) => kind === 'literal'));

/** Call it on the driver, where a shipped function still has its description. */
export function describeRef(ref: Ref): Description {
  switch (ref.kind) {
    case 'shipped':
      return (ref as Shipped).packed.description;
    case 'literal':
      return { kind: 'primitive', value: ref.value as string };
    case 'member': {
      const list = describeRef(ref.of);
      return (list.kind === 'object' ? list.members?.get(String(ref.index)) : undefined) ?? OPAQUE;
    }
    case 'builtin': {
      const model = MODELS[ref.name];
      if (model === undefined) return OPAQUE;
      const captures = new Map((model.names ?? []).map((name, i) => [name, describeRef(ref.args[i])]));
      return { kind: 'function', source: model.source, captures };
    }
  }
}
