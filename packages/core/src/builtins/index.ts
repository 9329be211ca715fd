// The functions that derived operators are made of. Every thread has them, so a plan names them instead of shipping
// them.
import * as asynchronous from './asynchronous.js';
import * as candidates from './candidates.js';
import * as distinctCounts from './distinct-counts.js';
import type { Builtin } from './env.js';
import * as folds from './folds.js';
import * as numbers from './numbers.js';
import * as piping from './pipe.js';
import * as rows from './rows.js';
import * as sampling from './sampling.js';

export const builtins = {
  ...asynchronous,
  ...candidates,
  ...distinctCounts,
  ...folds,
  ...numbers,
  ...piping,
  ...rows,
  ...sampling,
} satisfies Record<string, Builtin>;
