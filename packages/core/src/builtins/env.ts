import type { ChildProcess } from 'node:child_process';

/** What a builtin may ask of the task that runs it. One is made for each partition of each plan. */
export interface BuiltinEnv {
  /** The method that the user called, for messages. */
  readonly operation: string;
  readonly partition: number;
  /** A deep copy, for a row that is kept while its maker may go on to reuse it. */
  copy<T>(value: T): T;
  /** Throws a clear error if an array of `length` rows, or the heap, is about to burst. */
  checkRoom(length: number): void;
  /** Starts a child process that is ended if the task is given up, or this process ends. */
  startProcess<Child extends ChildProcess>(start: () => Child): Child;
}

/** Makes a function for one partition. It may keep state between calls. */
export type Builtin = (env: BuiltinEnv, ...args: never[]) => unknown;

export type Rows = IterableIterator<unknown>;
