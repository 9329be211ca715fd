import { KindlingError, show } from '#base/errors.js';

export function notAPair(operation: string, row: unknown): KindlingError {
  return new KindlingError(
    'NOT_A_PAIR',
    `${operation}() needs [key, value] pairs but met ${show(row)}. ` +
      'Make each row a two-element array first, with map((x) => [key, value]) or keyBy().',
  );
}

export function asPair(operation: string, row: unknown): readonly [unknown, unknown] {
  if (Array.isArray(row) && row.length === 2) return row as [unknown, unknown];
  throw notAPair(operation, row);
}

export function notIterable(operation: string, result: unknown): KindlingError {
  const wayOut =
    result instanceof Promise
      ? 'For asynchronous work, use mapAsync(f).flatMap((items) => items).'
      : 'Return an array or another iterable: [x] for one row, [] for none.';
  return new KindlingError('NOT_ITERABLE', `The function given to ${operation}() returned ${show(result)}. ${wayOut}`);
}

export function promisedVerdict(operation: string): KindlingError {
  return new KindlingError(
    'ASYNC_FUNCTION',
    `The function given to ${operation}() returned a promise, which would keep every row. ` +
      'Work out the answer in mapAsync() first, and filter by that.',
  );
}

export function asNumber(operation: string, row: unknown): number {
  if (typeof row === 'number') return row;
  const wayOut =
    row === null
      ? 'Leave such rows out with filter((n) => n !== null), or count them as 0 with map(Number).'
      : 'Convert the rows first, for example with map(Number).';
  throw new KindlingError('NOT_A_NUMBER', `${operation}() needs numbers but met ${show(row)}. ${wayOut}`);
}

export function mixedSum(operation: string, sum: number | bigint, term: number | bigint): KindlingError {
  return new KindlingError(
    'NOT_A_NUMBER',
    `${operation}() cannot add ${show(term)} to ${show(sum)}, as only one is a BigInt. ` +
      'Convert the rows first: map(BigInt) keeps every digit, and map(Number) keeps fractions.',
  );
}

export function changedBetweenPasses(operation: string): KindlingError {
  return new KindlingError(
    'BAD_INPUT',
    `${operation}() reads its input twice and got different rows the second time. Call cache() on the input first.`,
  );
}

export function badPartition(operation: string, key: unknown, partition: unknown, count: number): KindlingError {
  return new KindlingError(
    'BAD_PARTITION',
    `The partitioner of ${operation}() returned ${show(partition)} for the key ${show(key)}. ` +
      `Return a whole number from 0 to ${count - 1}; note that % keeps the sign of a negative number.`,
  );
}
