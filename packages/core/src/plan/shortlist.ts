import type { Fold } from './ops.js';
import type { Ref } from './refs.js';

/** A fold that keeps the first `count` rows in an order. */
export interface Shortlist {
  readonly count: number;
  readonly ascending: boolean;
  /** Whether the rows are pairs, of which only the keys are compared. */
  readonly isByKey: boolean;
  /** It is missing for the default order. */
  readonly compare: Ref | undefined;
}

export function shortlistOf({ add }: Fold): Shortlist | undefined {
  if (add.kind !== 'builtin' || add.name !== 'addCandidate') return undefined;
  const [count, order, ascending] = add.args;
  const isByKey = order.kind === 'builtin' && order.name === 'byKey';
  const compare = isByKey ? order.args[0] : order;
  if (count.kind !== 'literal' || ascending.kind !== 'literal') return undefined;
  return {
    count: count.value as number,
    ascending: ascending.value as boolean,
    isByKey,
    compare: compare.kind === 'literal' ? undefined : compare,
  };
}
