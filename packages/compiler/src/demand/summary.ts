// What one function reads of its arguments, given what is read of its result.
import type { Description } from '#closures/format/description.js';
import { siteIn } from '#closures/packing/describe.js';
import type { Ref } from '#core/plan/refs.js';
import { describeRef, IMPURE_BUILTINS } from '../library/models.js';
import type { Place } from '../syntax/tree.js';
import { Analysis, TooComplex } from './analysis.js';
import {
  type Cause,
  causeOfAllFields,
  type Demand,
  demandOnField,
  demandOnItem,
  demandOnItems,
  everything,
  SHAPE,
  union,
} from './demand.js';
import { ANY_ITEM, InputPath, type Literal, type Origins, PARSED } from './origins.js';

const MAX_QUOTED_CHARS = 60;

export interface Summary {
  /** Whether running it again on the same rows gives the same results, with no other effect. */
  readonly isPure: boolean;
  /** Whether it leaves all that it captured as it is. */
  readonly isStable: boolean;
  readonly effect: Place | undefined;
  /** The sources of the function and its helpers. */
  readonly sources: ReadonlySet<string>;
  /** These are missing if the function could not be analysed. */
  readonly parameters?: readonly InputPath[];
  readonly result?: Origins;
  /** Whether what it reads holds only if methods such as `filter`, on its arguments, are those of arrays. */
  readonly trustsArrays?: boolean;
  readonly changesInput?: boolean;
  readonly movesObjects?: boolean;
  readonly changeable?: ReadonlySet<Description>;
}

const summaries = new WeakMap<Ref, Summary>();

export function summaryOf(ref: Ref): Summary {
  if (!summaries.has(ref)) summaries.set(ref, summarize(ref, describeRef(ref)));
  return summaries.get(ref) as Summary;
}

function summarize(ref: Ref, description: Description): Summary {
  if (description.kind !== 'function' && description.kind !== 'global') {
    return { isPure: isPureUnmodelled(ref, description), isStable: false, effect: undefined, sources: new Set() };
  }
  // Functions that were packed together share their captures, so one may change what the other reads.
  const analysis = new Analysis(ref.kind !== 'member');
  // A second argument to JSON.parse would be a reviver.
  const arity = description.kind === 'global' && description.path === 'JSON.parse' ? 1 : 2;
  const parameters = Array.from({ length: arity }, () => new InputPath([]));
  try {
    const result = analysis.run(
      description,
      parameters.map((path) => new Set([path])),
    );
    const { effect, sources, hasEffect, mutates, usesBroadcast, changesInput, changeable } = analysis;
    const parsed = parameters[0].children.get(PARSED);
    if (parsed && analysis.parsesOther) parsed.hasEscaped = true;
    // A broadcast outlives the task, so a change to it would be there on the second run.
    return {
      isPure: !hasEffect && !(mutates && usesBroadcast),
      isStable: !hasEffect && !mutates,
      effect,
      sources,
      parameters,
      result,
      changesInput,
      movesObjects: analysis.movesObjects,
      trustsArrays: analysis.trustsArrays,
      changeable,
    };
  } catch (thrown) {
    if (!(thrown instanceof TooComplex || thrown instanceof RangeError)) throw thrown;
    return { isPure: false, isStable: false, effect: undefined, sources: new Set() };
  }
}

function isPureUnmodelled(ref: Ref, description: Description): boolean {
  if (ref.kind === 'builtin') return !IMPURE_BUILTINS.has(ref.name) && ref.args.every((arg) => summaryOf(arg).isPure);
  return description.kind === 'object' ? description.isData : description.kind !== 'opaque';
}

/** Names the expression at `place`. One in a model of Kindling's own is named after the method alone. */
export function causeAt(place: Place | undefined, call: Cause): Cause {
  const site = place && siteIn(place.fn, place.node.start);
  if (place === undefined || site === undefined) return call;
  const text = place.fn.source.slice(place.node.start, place.node.end).replace(/\s+/g, ' ');
  const code = text.length > MAX_QUOTED_CHARS ? `${text.slice(0, MAX_QUOTED_CHARS)}…` : text;
  return { operation: call.operation, site, code };
}

export interface ArgumentDemands {
  readonly first: Demand | undefined;
  readonly second: Demand | undefined;
  /** What is read of `JSON.parse` of the first argument. */
  readonly parsed: Demand | undefined;
}

/** `call` is the method that was given the function. */
export function demandOnArguments(ref: Ref, onResult: Demand | undefined, call: Cause): ArgumentDemands {
  const { parameters, result } = summaryOf(ref);
  if (parameters === undefined || result === undefined) {
    return { first: everything(call), second: everything(call), parsed: undefined };
  }
  const inherited = new Map<InputPath, Demand | undefined>();
  const reordered = new Set<Literal>();
  for (let known = -1; known < reordered.size; ) {
    known = reordered.size;
    passOn(result, onResult, { inherited, reordered }, []);
  }

  function demandOn(path: InputPath | undefined): Demand | undefined {
    if (path === undefined) return undefined;
    if (path.hasEscaped) return everything(causeAt(path.escape, call));
    if (!path.isSeen) return inherited.get(path);
    const fields = new Map<string, Demand>();
    for (const [step, child] of path.children) {
      const demand = typeof step === 'string' ? demandOn(child) : undefined;
      if (demand !== undefined) fields.set(step as string, demand);
    }
    const items = path.children.has(ANY_ITEM) ? (demandOn(path.children.get(ANY_ITEM)) ?? SHAPE) : undefined;
    const presence = path.overlay && causeAt(path.overlay, call);
    return union({ fields, items, unlessArray: items && causeAt(path.listing, call), presence }, inherited.get(path));
  }
  const parsed = parameters[0].children.get(PARSED);
  return {
    first: demandOn(parameters[0]),
    second: parameters[1] ? demandOn(parameters[1]) : everything(call),
    parsed: parsed && (demandOn(parsed) ?? SHAPE),
  };
}

interface Findings {
  readonly inherited: Map<InputPath, Demand | undefined>;
  /** The arrays whose items a later step may move. One that is in the result twice is then moved in both places. */
  readonly reordered: Set<Literal>;
}

/** Hands a demand on a value down to the parts of the input that it is made of. `trail` are the literals around it. */
function passOn(origins: Origins, demand: Demand | undefined, findings: Findings, trail: readonly Literal[]): void {
  if (demand === undefined) return;
  const { inherited, reordered } = findings;
  for (const origin of origins) {
    if (origin.kind === 'input') inherited.set(origin, union(inherited.get(origin), demand));
    if (origin.kind !== 'literal' || (demand.whole && trail.includes(origin))) continue;
    const { fields, items, base, isArray, isChanged } = origin;
    if (demand.items) reordered.add(origin);
    const inner = (part: Origins, each: Demand | undefined): void =>
      passOn(part, each, findings, demand.whole ? [...trail, origin] : []);
    inner(items, demandOnItems(demand));
    for (const [name, field] of fields) {
      inner(
        field,
        !isArray
          ? demandOnField(demand, name)
          : isChanged || reordered.has(origin)
            ? demandOnItems(demand)
            : demandOnItem(demand, Number(name), fields.size),
      );
    }
    const cause = causeOfAllFields(demand);
    if (!trail.includes(origin)) passOn(base, cause ? everything(cause) : demand, findings, [...trail, origin]);
  }
}
