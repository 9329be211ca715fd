import { spawnSync } from 'node:child_process';

export interface Command {
  readonly file: string;
  readonly args: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
  /** Its stderr is shown only if it fails. */
  readonly isNoisy?: boolean;
}

export type Exit = { readonly failure: string } | { readonly lastLine: string; readonly ms: number };

/** Runs a process to its end, and times the whole of it. */
export function runCommand({ file, args, env, isNoisy }: Command): Exit {
  const start = performance.now();
  const child = spawnSync(file, args, {
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
    stdio: ['ignore', 'pipe', isNoisy ? 'pipe' : 'inherit'],
  });
  const ms = performance.now() - start;
  if (child.status === 0) return { lastLine: child.stdout.trim().split('\n').at(-1)!, ms };
  if (child.stderr) process.stderr.write(child.stderr);
  return { failure: child.error?.message ?? child.signal ?? `exit code ${child.status}` };
}
