// The end of a generated loop, where a row goes into its sink.
import type { Body } from './body.js';
import { QUEUE_ROWS, type ReduceMode, type Sink } from './sink.js';

/** Where a loop leaves its rows: in a sink, or with whoever iterates over it. */
export type Exit = Exclude<Sink['kind'], 'reduce'> | ReduceMode | 'columnar' | 'yield';

export interface Ending {
  /** Runs once for all calls, so that V8 can take what it declares for constants. */
  readonly constants?: string;
  /** These run once per batch. */
  readonly opening?: string;
  readonly closing?: string;
  /** These run once per stretch of a batch, and share their variables with `perRow`. */
  readonly before?: string;
  readonly after?: string;
  readonly perRow: string;
}

const drained = (sink: string): string => `if (queued > 0) { drain(${sink}, queued); queued = 0; }`;

/** Gives a pair to a sink of pairs, through the queue if both are numbers. `alsoQueued` runs for each that is queued. */
const sent = (sink: string, key: string, value: string, alsoQueued = ''): string => `
  if (typeof ${key} === 'number' && typeof ${value} === 'number') {
    queuedKeys[queued] = ${key};
    queuedValues[queued] = ${value};
    ${alsoQueued}
    if (++queued === ${QUEUE_ROWS}) { drain(${sink}, queued); queued = 0; }
  } else {
    ${drained(sink)}
    ${sink}.add(${key}, ${value});
  }`;

const DRAIN =
  'const drain = (sink, count) => sink.addNumbers(queuedKeys.subarray(0, count), queuedValues.subarray(0, count));';

/** Adds a queue, which is empty between batches. */
function queueing(sink: string, { constants = DRAIN, before = '', perRow }: Ending): Ending {
  return {
    constants: `const queuedKeys = new Float64Array(${QUEUE_ROWS}), queuedValues = new Float64Array(${QUEUE_ROWS});
      ${constants}
      let waiting = 0;`,
    opening: 'waiting = 0;',
    before: `${before} let queued = waiting;`,
    perRow,
    after: 'waiting = queued;',
    closing: `if (waiting > 0) drain(${sink}, waiting);`,
  };
}

/** Buffers hold integers as such, so these are queued twice. Where V8 knows that a number is one, it drops the test. */
function buffering(key: string, value: string): Ending {
  const asIntegers = [key, value].map(
    (number, side) => `
      integers[${side * QUEUE_ROWS} + queued] = ${number};
      if ((${number} | 0) !== ${number} || (${number} === 0 && 1 / ${number} < 0)) hasDoubles[${side}] = 1;`,
  );
  const constants = `const integers = new Int32Array(${2 * QUEUE_ROWS}), hasDoubles = new Uint8Array(2);
    const drain = (sink, count) => {
      const keys = hasDoubles[0] ? queuedKeys : integers;
      const values = hasDoubles[1] ? queuedValues : integers.subarray(${QUEUE_ROWS});
      hasDoubles.fill(0);
      sink.addNumbers(keys.subarray(0, count), values.subarray(0, count));
    };`;
  return queueing('sink', { constants, perRow: sent('sink', key, value, asIntegers.join('')) });
}

const TABLE = 'const { table, combiners } = sink, create = sink.create.call, merge = sink.merge.call;';

/** Merges a value into its key's combiner. `refusal` goes before the statements that admit a new key. */
const merged = (key: string, value: string, refusal = ''): string => `
  id = typeof ${key} === 'number' && (${key} | 0) === ${key} ? table.findInteger(${key}) : table.find(${key});
  if (id >= 0) {
    const result = merge(combiners[id], ${value});
    combiners[id] = typeof result === 'object' && result === ${value} ? sink.keep(result) : result;
  } else ${refusal} {
    table.add(sink.keep(${key}));
    combiners.push(create(sink.keep(${value})));
  }`;

function combining(key: string, value: string): Ending {
  return {
    before: `${TABLE} let { rowsUntilReview } = sink;`,
    perRow: `
      let id;
      ${merged(key, value, `if (sink.overflow !== undefined) sink.overflow.add(${key}, ${value}); else`)}
      if (--rowsUntilReview === 0) {
        sink.review(id);
        rowsUntilReview = sink.rowsUntilReview;
      }`,
    after: 'sink.rowsUntilReview = rowsUntilReview;',
  };
}

/**
 * A loop knows one mode, which keeps it small. Once the sink has left that, the rest of the batch goes to `sink.add`.
 */
function reducing(mode: ReduceMode, key: string, value: string, { before, perRow, ...rest }: Ending): Ending {
  return {
    ...rest,
    before: `${before} let rowsUntilReview = sink.mode === '${mode}' ? sink.rowsUntilReview : 0;`,
    perRow: `
      if (rowsUntilReview === 0) {
        sink.add(${key}, ${value});
        continue;
      }
      let id = -1;
      ${perRow}
      if (--rowsUntilReview === 0) {
        ${mode === 'bypass' ? drained('sink.bypass') : ''}
        sink.review(id);
        if (sink.mode === '${mode}') rowsUntilReview = sink.rowsUntilReview;
      }`,
    after: `${rest.after ?? ''} if (rowsUntilReview > 0) sink.rowsUntilReview = rowsUntilReview;`,
  };
}

/** Declares what `mergedDensely` needs, given `dense`. */
export const DENSE_RANGE = 'let first = dense?.from | 0, length = dense?.length | 0;';

/** Merges a pair into `totals`, the array of `dense`. */
export const mergedDensely = (key: string, value: string): string => `
  merging: {
    if (typeof ${key} === 'number' && (${key} | 0) === ${key} && typeof ${value} === 'number') {
      const at = (${key} | 0) - first;
      if (at >= 0 && at < length) {
        const total = totals[at];
        if (total === total) {
          const result = merge(total, ${value});
          if (typeof result === 'number' && result === result) totals[at] = result;
          else dense.passOn(${key} | 0, result);
          break merging;
        }
        if (${value} === ${value} && ${key} !== 0) {
          totals[at] = ${value};
          break merging;
        }
      }
    }
    dense.start(${key}, ${value});
    first = dense.from, length = dense.length;
  }`;

function mergingDensely(key: string, value: string): Ending {
  return {
    constants: 'const totals = totalsArray();',
    opening: 'sink.dense?.moveIn();',
    before: `const { dense } = sink, merge = sink.merge.call; ${DENSE_RANGE}`,
    perRow: mergedDensely(key, value),
  };
}

export function ending(body: Body, exit: Exit): Ending {
  switch (exit) {
    case 'yield':
      return { perRow: `yield ${body.whole()};` };
    case 'rows': {
      const { row } = body;
      return {
        perRow: `if (${'whole' in row ? `sink.add(${row.whole})` : `sink.addPair(${row.key}, ${row.value})`}) return true;`,
      };
    }
    case 'pairs': {
      const { key, value } = body.pair('sink.operation');
      return buffering(key, value);
    }
    case 'fold': {
      const row = body.owned(body.whole());
      return {
        before: 'const add = sink.add.call; let { started, state } = sink;',
        perRow: `
          state = started ? add(state, ${row}) : ${row};
          started = true;
          if (typeof state === 'object' && state === ${row}) state = sink.keep(state);`,
        after: 'sink.started = started; sink.state = state;',
      };
    }
    case 'awaitingFold':
      return {
        before: 'const add = sink.add.call;',
        perRow: `
          const result = add(undefined, ${body.whole()});
          if (typeof result?.then === 'function') await result;`,
      };
    default: {
      const { key, value: given } = body.pair('sink.operation');
      const value = body.owned(given);
      if (exit === 'columnar') return { perRow: `sink.add(${key}, ${value});` };
      if (exit === 'combine') return combining(key, value);
      if (exit === 'table') return reducing(exit, key, value, { before: TABLE, perRow: merged(key, value) });
      if (exit === 'dense') return reducing(exit, key, value, mergingDensely(key, value));
      const passing = { perRow: sent('sink.bypass', key, value) };
      return reducing(exit, key, value, queueing('sink.bypass', passing));
    }
  }
}
