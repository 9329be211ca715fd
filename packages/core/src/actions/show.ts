import { wholeNumber } from '#base/arguments.js';
import type { Action } from './action.js';
import { take } from './rows.js';

const DEFAULT_ROWS = 20;

export async function show(action: Action, count: unknown = DEFAULT_ROWS): Promise<void> {
  const wanted = wholeNumber(action.operation, 'the number of rows', count, 0);
  const rows = await take(action, Math.min(wanted + 1, Number.MAX_SAFE_INTEGER));
  const { tableOf } = await import('../rows/table-text.js');
  const hasMore = rows.length > wanted;
  const note = hasMore ? `(only the first ${wanted === 1 ? 'row' : `${wanted} rows`})` : '(no rows)';
  console.log('%s', [...tableOf(rows.slice(0, wanted)), ...(hasMore || rows.length === 0 ? [note] : [])].join('\n'));
}
