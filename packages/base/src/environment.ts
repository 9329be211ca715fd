// Threads share the process's environment. A test in a sandbox has a copy of that, whose changes must be sent to them.
import { SHARE_ENV } from 'node:worker_threads';
import { isSandboxed } from './sandbox.js';

export type EnvironmentChanges = readonly (readonly [name: string, value: string | undefined])[];

/** The driver's record of one thread's environment. */
export class EnvironmentMirror {
  #sent = isSandboxed ? { ...process.env } : undefined;
  /** The option `env` to start the thread with. */
  readonly initial = this.#sent ?? SHARE_ENV;

  takeChanges(): EnvironmentChanges | undefined {
    const sent = this.#sent;
    if (sent === undefined) return undefined;
    const now = { ...process.env };
    this.#sent = now;
    return Object.keys({ ...sent, ...now }).flatMap((name) => (sent[name] === now[name] ? [] : [[name, now[name]]]));
  }
}

export function applyEnvironment(changes: EnvironmentChanges = []): void {
  for (const [name, value] of changes) {
    if (value === undefined) delete process.env[name];
    else process.env[name] = value;
  }
}
