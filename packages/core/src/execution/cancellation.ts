import { KindlingError } from '#base/errors.js';

/** Named as Node's own cancelled operations are, so that the usual check for them works. */
export function cancelled(operation: string, reason: unknown): KindlingError {
  const error = new KindlingError('CANCELLED', `${operation}() was cancelled by its signal.`, { cause: reason });
  error.name = 'AbortError';
  return error;
}
