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
  /** The exit codes that mean success. The default is `[0]`. `grep` needs `[0, 1]`, as it gives 1 for no match. */
  readonly exitCodes?: readonly number[];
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
  const { env, cwd, exitCodes = [0] } = options(operation, given, ['env', 'cwd', 'exitCodes']);
  const isWord = (word: unknown): boolean => typeof word === 'string' && !word.includes('\0');
  if (!isArrayOf(argv, isWord) || !argv[0]) {
    const wanted =
      "the program and its arguments as an array of strings, such as ['grep', '-i', 'x']: no shell is used";
    throw badArgument(operation, 'its command', argv, wanted);
  }
  if (env !== undefined && (typeof env !== 'object' || env === null || !Object.values(env).every(isWord))) {
    throw badArgument(operation, 'env', env, 'an object whose values are strings');
  }
  if (!isArrayOf(exitCodes, (code) => Number.isInteger(code) && (code as number) >= 0) || exitCodes.length === 0) {
    throw badArgument(
      operation,
      'exitCodes',
      exitCodes,
      'a list of all the exit codes that mean success, such as [0, 1]',
    );
  }
  const command: Command = {
    argv,
    exitCodes,
    env: { ...env },
    cwd: cwd === undefined ? cwd : resolve(text(operation, 'cwd', cwd)),
  };
  const run = builtin('pipeThrough', shipValue(operation, 'the command', command));
  return mapPartitions(operation, [input], run, { streams: true });
}
