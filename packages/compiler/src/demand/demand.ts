// How much of a value anything reads. `undefined` is no demand at all: the value may as well be missing.
import type { CallSite } from '#closures/inspection/stack.js';
import type { FieldProjection, Projection } from '#core/plan/projection.js';

/** What made a value needed as a whole. */
export interface Cause {
  /** The method that was called, such as `map` or `collect`. */
  readonly operation: string;
  readonly site: CallSite | undefined;
  /** The expression in its function, if one is to blame. */
  readonly code?: string;
  /** A clause that says why it matters, where that is not plain. */
  readonly note?: string;
}

/** With nothing set, it asks only for the value's type, its truth and its identity. */
export interface Demand {
  readonly whole?: Cause | undefined;
  /** By name, or for an array by index. */
  readonly fields?: ReadonlyMap<string, Demand> | undefined;
  /** Set if any item of an array may be read. The fields' demands then hold for all items, as these may be moved. */
  readonly items?: Demand | undefined;
  /** Set if all is needed unless the value is an array. */
  readonly unlessArray?: Cause | undefined;
  /** Set if all is needed unless the value is a pair, since the error for anything else shows it. */
  readonly unlessPair?: Cause | undefined;
  /** Set if a field that is missing must not be given as `undefined`. */
  readonly presence?: Cause | undefined;
}

export const SHAPE: Demand = {};

/** A lineage can nest rows without end. Deeper demands are cut off and ask for the whole. */
const MAX_DEPTH = 16;

export const everything = (whole: Cause): Demand => ({ whole });

function fieldsDemand(entries: readonly (readonly [string, Demand | undefined])[]): Demand {
  return { fields: new Map(entries.filter((entry): entry is [string, Demand] => entry[1] !== undefined)) };
}

export function pairDemand(key: Demand | undefined, value: Demand | undefined, unlessPair: Cause): Demand {
  return {
    ...fieldsDemand([
      ['0', key],
      ['1', value],
    ]),
    unlessPair,
  };
}

export const listDemand = (items: Demand | undefined, unlessArray: Cause): Demand => ({
  items: items ?? SHAPE,
  unlessArray,
});

export function union(a: Demand | undefined, b: Demand | undefined): Demand | undefined {
  if (a === undefined || a === b) return b;
  if (b === undefined || a.whole) return a;
  if (b.whole) return b;
  const fields = new Map(a.fields);
  for (const [name, demand] of b.fields ?? []) fields.set(name, union(fields.get(name), demand) as Demand);
  return {
    fields,
    items: union(a.items, b.items),
    unlessArray: a.unlessArray ?? b.unlessArray,
    unlessPair: a.unlessPair ?? b.unlessPair,
    presence: a.presence ?? b.presence,
  };
}

/** Whether a value that meets `a` also meets `b`. */
export function covers(a: Demand | undefined, b: Demand | undefined): boolean {
  if (b === undefined || a === b || a?.whole) return true;
  if (a === undefined || b.whole || (b.unlessArray && !a.unlessArray) || (b.unlessPair && !a.unlessPair)) return false;
  if (b.presence && !a.presence) return false;
  return covers(a.items, b.items) && [...(b.fields ?? [])].every(([name, field]) => covers(a.fields?.get(name), field));
}

export function bounded(demand: Demand | undefined, cause: Cause, depth = 0): Demand | undefined {
  if (demand === undefined || demand.whole) return demand;
  if (depth === MAX_DEPTH) return everything(cause);
  const inner = (each: Demand | undefined): Demand => bounded(each, cause, depth + 1) as Demand;
  const fields = demand.fields && new Map([...demand.fields].map(([name, field]) => [name, inner(field)]));
  return { ...demand, fields, items: inner(demand.items) };
}

/** What is read of any one item of an array whose length is not known. */
export function demandOnItems(demand: Demand | undefined): Demand | undefined {
  if (demand?.unlessPair && !demand.whole) return everything(demand.unlessPair);
  return demandOnEach(demand);
}

function demandOnEach(demand: Demand | undefined): Demand | undefined {
  if (demand === undefined || demand.whole) return demand;
  const indexed = [...(demand.fields ?? [])].filter(([name]) => /^\d+$/.test(name));
  return indexed.reduce((all: Demand | undefined, [, field]) => union(all, field), demand.items);
}

/** What is read of one item of an array with `length` items. */
export function demandOnItem(demand: Demand | undefined, index: number, length: number): Demand | undefined {
  if (demand === undefined || demand.whole) return demand;
  if (demand.unlessPair && length !== 2) return everything(demand.unlessPair);
  return demand.items ? demandOnEach(demand) : demand.fields?.get(String(index));
}

/** Why all fields of a plain object are needed, if they are. */
export const causeOfAllFields = (demand: Demand | undefined): Cause | undefined =>
  demand && (demand.whole ?? demand.unlessArray ?? demand.unlessPair);

/** What is read of one field of a plain object. */
export function demandOnField(demand: Demand | undefined, name: string): Demand | undefined {
  const cause = causeOfAllFields(demand);
  return cause ? everything(cause) : demand?.fields?.get(name);
}

/** Whether a reader gives a listed field that an object lacks as `undefined`, as those of JSON do. */
export type Gaps = 'filled' | 'kept';

export function projectionOf(demand: Demand | undefined, gaps: Gaps): Projection {
  const fields = [...(demand?.fields ?? [])];
  if (causeOfAllFields(demand) || (demand?.presence && gaps === 'filled')) return undefined;
  // An `undefined` would hide a field that objects inherit.
  if (fields.some(([name]) => name in Object.prototype)) return undefined;
  return new Map(fields.map(([name, field]) => [name, projectionOfField(field, gaps)]));
}

function projectionOfField(demand: Demand | undefined, gaps: Gaps): FieldProjection {
  const names = [...(demand?.fields?.keys() ?? [])];
  const seemsList = demand?.items || (names.length > 0 && names.every((name) => /^(\d+|length)$/.test(name)));
  if (!seemsList || demand?.whole || demand?.unlessPair) return projectionOf(demand, gaps);
  return { items: projectionOfField(demandOnEach(demand), gaps) };
}
