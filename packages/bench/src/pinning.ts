// Holds a process to as many cores as it has threads, so that V8's compiler and collector get no core for free.
import { spawnSync } from 'node:child_process';
import type { Command } from './command.js';

/** The cores that this process may use, or undefined without taskset. */
export function allowedCores(): number[] | undefined {
  const { status, stdout } = spawnSync('taskset', ['-cp', String(process.pid)], { encoding: 'utf8' });
  if (status !== 0) return undefined;
  const ranges = stdout.slice(stdout.lastIndexOf(':') + 1).split(',');
  return ranges.flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  });
}

export function pinned(command: Command, cores: readonly number[]): Command {
  return { ...command, file: 'taskset', args: ['-c', cores.join(), command.file, ...command.args] };
}
