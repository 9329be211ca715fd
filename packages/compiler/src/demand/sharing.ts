// Whether the parts of a function's result that are read may hold one object twice.
import type { Place } from '../syntax/tree.js';
import {
  type Cause,
  type Demand,
  demandOnField,
  demandOnItem,
  demandOnItems,
  everything,
  listDemand,
  union,
} from './demand.js';
import {
  ANY_ITEM,
  type InputPath,
  isPrimitive,
  type Literal,
  type Origin,
  OTHER,
  PARSED,
  type PathStep,
} from './origins.js';
import type { Wanted } from './propagation.js';

/** Branches can multiply the ways through a result. */
const MAX_VISITS = 2000;

/** What may be an object in the result, with what is read of it. */
interface Part {
  readonly origin: Origin;
  readonly demand: Demand;
  /** If it is spread, the fields that do not get into the result. */
  readonly hidden: readonly string[];
}

export class SharingFinder {
  /** Set if the function puts something into its result twice. The argument itself has no place. */
  repeat: { readonly place: Place | undefined } | undefined;
  /** Whether the result has a part of which nothing is known. */
  hasUnknown = false;
  readonly #call: Cause;
  readonly #mayBeObject: (steps: readonly PathStep[]) => boolean;
  #visits = 0;

  /** `mayBeObject` tells that of a part of the argument. */
  constructor(call: Cause, mayBeObject: (steps: readonly PathStep[]) => boolean) {
    this.#call = call;
    this.#mayBeObject = mayBeObject;
  }

  /** Searches a result. Gives the parts of the argument that get into it, which must not share an object either. */
  search(result: Iterable<Origin>, demand: Wanted): Wanted {
    return this.#partsOf(result, demand, []).reduce(
      (all: Wanted, { origin, demand }) =>
        origin.kind === 'input' && !origin.steps.includes(PARSED) ? union(all, this.#around(origin, demand)) : all,
      undefined,
    );
  }

  #around({ steps }: InputPath, demand: Demand): Demand {
    return steps.reduceRight(
      (inner, step) =>
        typeof step === 'string' ? { fields: new Map([[step, inner]]) } : listDemand(inner, this.#call),
      demand,
    );
  }

  /** A value has only one of its origins at a time, so these are not compared with each other. */
  #partsOf(
    origins: Iterable<Origin>,
    demand: Wanted,
    trail: readonly Literal[],
    hidden: readonly string[] = [],
  ): Part[] {
    if (demand === undefined) return [];
    return [...origins].flatMap((origin) => {
      if (isPrimitive(origin) || (origin.kind === 'input' && !this.#mayBeObject(origin.steps))) return [];
      const part = { origin, demand, hidden };
      if (origin.kind === 'literal' && !trail.includes(origin) && ++this.#visits <= MAX_VISITS)
        return [part, ...this.#partsWithin(origin, part, [...trail, origin])];
      this.hasUnknown ||= origin.kind !== 'input' && (origin.kind !== 'other' || origin === OTHER);
      return origin === OTHER ? [] : [part];
    });
  }

  #partsWithin(literal: Literal, { demand, hidden }: Part, trail: readonly Literal[]): Part[] {
    const { fields, items, base, sides, omitted, selectedFrom, isArray } = literal;
    const onItems = demandOnItems(demand);
    if (selectedFrom?.size) return this.#partsOf(selectedFrom, onItems && listDemand(onItems, this.#call), trail);
    // One origin stands for any number of these items.
    if (this.#partsOf(items, onItems, trail).length > 0) this.hasUnknown = true;
    const parts: Part[] = [];
    const add = (own: readonly Part[]): void => {
      const inner = own.find((a) => parts.some((b) => holds(b, a))) ?? parts.find((a) => own.some((b) => holds(b, a)));
      if (inner) this.repeat ??= { place: 'place' in inner.origin ? inner.origin.place : literal.place };
      parts.push(...own);
    };
    for (const side of sides ?? [base])
      add(this.#partsOf(side, demand, trail, [...hidden, ...omitted, ...fields.keys()]));
    for (const [name, field] of fields) {
      if (hidden.includes(name)) continue;
      const wanted = isArray ? demandOnItem(demand, Number(name), fields.size) : demandOnField(demand, name);
      add(this.#partsOf(field, wanted, trail));
    }
    return parts;
  }
}

/** Whether `inner` may be `outer`, or a part of it that is read. */
function holds(outer: Part, inner: Part): boolean {
  if (outer.origin.kind !== 'input' || inner.origin.kind !== 'input') return outer.origin === inner.origin;
  const [start, { steps }] = [outer.origin.steps, inner.origin];
  const mayBeSame = (step: PathStep, i: number): boolean =>
    i < steps.length && (step === steps[i] || step === ANY_ITEM || steps[i] === ANY_ITEM);
  if (!start.every(mayBeSame) || outer.hidden.includes(steps[start.length] as string)) return false;
  return steps.slice(start.length).reduce(demandAt, outer.demand) !== undefined;
}

/** What is read of a part of a value that may be an array or an object. */
function demandAt(demand: Wanted, step: PathStep): Wanted {
  if (demand === undefined || step === PARSED) return undefined;
  if (demand.unlessArray) return everything(demand.unlessArray);
  if (step === ANY_ITEM) return [...(demand.fields?.values() ?? [])].reduce(union, demandOnItems(demand));
  return /^\d+$/.test(step) ? demandOnItem(demand, Number(step), 2) : demandOnField(demand, step);
}
