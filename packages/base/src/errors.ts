import { inspect } from 'node:util';

/** What went wrong, for programs to switch on. Codes are stable; messages are not. */
export type ErrorCode =
  | 'BAD_ARGUMENT'
  | 'NOT_A_PAIR'
  | 'NOT_ITERABLE'
  | 'NOT_A_NUMBER'
  | 'BAD_KEY'
  | 'NO_ORDER'
  | 'BAD_PARTITION'
  | 'EMPTY_RDD'
  | 'ZIP_MISMATCH'
  | 'CANNOT_CAPTURE'
  | 'CANNOT_COPY'
  | 'CANNOT_IMPORT'
  | 'ASYNC_FUNCTION'
  | 'DRIVER_ONLY'
  | 'TASK_ONLY'
  | 'BROADCAST_DESTROYED'
  | 'INPUT_NOT_FOUND'
  | 'BAD_INPUT'
  | 'OUTPUT_EXISTS'
  | 'CANNOT_WRITE'
  | 'PIPE_FAILED'
  | 'TASK_FAILED'
  | 'THREAD_DIED'
  | 'CANCELLED'
  | 'CONTEXT_STOPPED'
  | 'TOO_LARGE'
  | 'TOO_MANY_OPEN_FILES'
  | 'SPILL_FAILED'
  | 'DATA_LOST'
  | 'SPARK_UNAVAILABLE'
  | 'SPARK_FAILED'
  | 'INTERNAL';

/** Every error that Kindling raises. Its message names the operation, the value and the way out. */
export class KindlingError extends Error {
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
KindlingError.prototype.name = 'KindlingError';

/** A task failed. `cause` is what was thrown in it, with its name, message, fields and stack. */
export class TaskError extends KindlingError {
  /** The partition that the task was computing. */
  readonly partitionId: number;
  /** How often the task was tried. */
  readonly attempts: number;

  constructor(code: ErrorCode, message: string, details: { cause: unknown; partitionId: number; attempts: number }) {
    super(code, message, { cause: details.cause });
    this.partitionId = details.partitionId;
    this.attempts = details.attempts;
  }
}
TaskError.prototype.name = 'TaskError';

/** A value as an error message quotes it: on one line, and short whatever its size. */
export function show(value: unknown): string {
  const text = inspect(value, { depth: 2, maxArrayLength: 6, maxStringLength: 60, breakLength: Infinity });
  const line = text.replace(/\s*\n\s*/g, ' ');
  return line.length > 160 ? `${line.slice(0, 160)}…` : line;
}

/** The `code` of an error from the operating system, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | null)?.code;
}
