// Finds the filter that a reader may try on a few fields of a row, before it builds all of them.
import type { Projection } from '#core/plan/projection.js';
import type { Ref } from '#core/plan/refs.js';
import { type Cause, type Demand, projectionOf, SHAPE, union } from '../demand/demand.js';
import { demandOnArguments, summaryOf } from '../demand/summary.js';

export interface PrefilterPlan {
  /** All that the filters read. */
  readonly projection: NonNullable<Projection>;
  readonly filters: readonly Ref[];
}

/** `filters` are those that all rows go through first. The result holds the leading ones that may run twice. */
export function prefilterOf(filters: readonly Ref[], call: Cause): PrefilterPlan | undefined {
  let plan: PrefilterPlan | undefined;
  let demand: Demand | undefined;
  for (const [i, filter] of filters.entries()) {
    const { isPure, isStable, changesInput } = summaryOf(filter);
    if (filter.kind !== 'shipped' || !isPure || !isStable || changesInput) break;
    demand = union(demand, demandOnArguments(filter, SHAPE, call).first);
    const projection = projectionOf(demand, 'filled');
    if (projection === undefined) break;
    plan = { projection, filters: filters.slice(0, i + 1) };
  }
  return plan;
}
