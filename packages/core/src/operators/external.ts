// Operators that wait for something outside the thread.
import { resolve } from 'node:path';
import { badArgument, isArrayOf, options, text, wholeNumber } from '#base/arguments.js';
import type { Command } from '../builtins/pipe.js';
import type { Plan } from '../plan/plan.js';
import { builtin, shipAsync, shipValue } from '../plan/refs.js';
import { mapPartitions } from './narrow.js';

export interface MapAsyncOptions {
  /** How many calls each task has under way at once. The default is 16. */
  readonly concurrency?: number;
}

export interface PipeOptions {
  /** Added to the environment that the command inherits. */
  readonly env?: Readonly<Record<string, string>>;
  /** The command's working directory. */
  readonly cwd?: string;
}

export function mapAsync(input: Plan, f: unknown, given: MapAsyncOptions | undefined): Plan {
  const operation = 'mapAsync';
  const { concurrency = 16 } = options(operation, given, ['concurrency']);
  const calls = builtin(
    'mapConcurrently',
    shipAsync(operation, f),
    wholeNumber(operation, 'concurrency', concurrency, 1),
  );
  return mapPartitions(operation, [input], calls, { streams: true });
}

export function pipe(input: Plan, argv: readonly string[], given: PipeOptions | undefined): Plan {
  const operation = 'pipe';
  const { env, cwd } = options(operation, given, ['env', 'cwd']);
  const isWord = (word: unknown): boolean => typeof word === 'string' && !word.includes('\0');
  if (!isArrayOf(argv, isWord) || !argv[0]) {
    const wanted =
      "the program and its arguments as an array of strings, such as ['grep', '-i', 'x']: no shell is used";
    throw badArgument(operation, 'its command', argv, wanted);
  }
  if (env !== undefined && (typeof env !== 'object' || env === null || !Object.values(env).every(isWord))) {
    throw badArgument(operation, 'env', env, 'an object whose values are strings');
  }
  const command: Command = {
    argv,
    env: { ...env },
    cwd: cwd === undefined ? cwd : resolve(text(operation, 'cwd', cwd)),
  };
  const run = builtin('pipeThrough', shipValue(operation, 'the command', command));
  return mapPartitions(operation, [input], run, { streams: true });
}
