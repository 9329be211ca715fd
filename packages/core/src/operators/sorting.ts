import { badArgument, flag, partitionCount } from '#base/arguments.js';
import { type Compare, orderOf } from '../keys/order.js';
import { RangePartitioner } from '../keys/partitioners.js';
import { newSampling, samePartitioning } from '../plan/partitioning.js';
import { type Partitioning, Plan } from '../plan/plan.js';
import { builtin, ship, shipCompare, shipValue } from '../plan/refs.js';
import { shuffle } from './by-key.js';
import { step } from './narrow.js';

export function sortByKey(operation: string, input: Plan, ascending: unknown, count: unknown, compare: unknown): Plan {
  const ordering = {
    ascending: ascending === undefined || flag(operation, 'ascending', ascending),
    compare: shipCompare(operation, compare),
  };
  const sampling = newSampling(
    count === undefined ? input.count : partitionCount(operation, count),
    ordering,
    orderOf(compare as Compare<unknown> | undefined, ordering.ascending),
  );
  const exchange = { type: 'sort', placement: undefined, ordering } as const;
  sampling.sort = shuffle(operation, input, sampling.partitioning, exchange);
  return sampling.sort;
}

export function sortBy(input: Plan, f: unknown, ascending: unknown, count: unknown, compare: unknown): Plan {
  const operation = 'sortBy';
  // One that is written in place with two parameters can only be meant as a comparator.
  if (typeof f === 'function' && f.length === 2 && f.name === '') {
    throw badArgument(
      operation,
      'its function',
      f,
      'one that gives the key of one row; compare is the fourth argument',
    );
  }
  const keyed = step(operation, input, { type: 'keyBy', f: ship(operation, f) });
  return step(operation, sortByKey(operation, keyed, ascending, count, compare), { type: 'values' });
}

export function sortWithinPartitions(operation: string, input: Plan, to: Partitioning, compare: unknown): Plan {
  const ordering = { ascending: true, compare: shipCompare(operation, compare) };
  if (!samePartitioning(input.partitioning, to)) {
    return shuffle(operation, input, to, { type: 'sort', placement: to.placement, ordering });
  }
  return new Plan(operation, { kind: 'sort', ordering }, [input], { partitioning: to });
}

/** Compares as the input's range partitioner does, if it has one, so that the range is the stretch it looks like. */
export function filterByRange(input: Plan, lower: unknown, upper: unknown): Plan {
  const operation = 'filterByRange';
  const { placement, partitioner } = input.partitioning ?? {};
  const compare =
    placement?.by === 'range'
      ? placement.ordering.compare
      : shipCompare(operation, partitioner instanceof RangePartitioner ? partitioner.compare : undefined);
  const [from, to] = [lower, upper].map((bound) => shipValue(operation, 'the bound', bound));
  return step(operation, input, { type: 'filter', f: builtin('hasKeyBetween', from, to, compare) });
}
