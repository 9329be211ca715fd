// A test runner such as Jest loads Kindling into a `vm` context, with a `require` and a copy of `process` of its own.
import { runInThisContext } from 'node:vm';

/** The global object of the thread itself, in which Node's own code and the inspector run. */
export const hostGlobal = runInThisContext('globalThis') as typeof globalThis;

export const isSandboxed: boolean = hostGlobal !== globalThis;

/** The real `process`. A sandbox's copy gets no signals, and emits no `exit`. */
export const hostProcess: NodeJS.Process = hostGlobal.process;

/** Node's own loader, which knows nothing of a test's mocks and fake timers. */
export const hostModule = (): typeof import('node:module') => hostProcess.getBuiltinModule('node:module');
