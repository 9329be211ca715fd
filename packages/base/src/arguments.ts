import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { KindlingError, show } from './errors.js';
import { orUndefined } from './or-undefined.js';
import { withoutSecrets, withoutSecretsIn } from './urls.js';

export const MAX_PARTITIONS = 2 ** 31 - 1;

export function badArgument(operation: string, name: string, value: unknown, wanted: string): KindlingError {
  const shown = show(withoutSecretsIn(value));
  const got = value instanceof Promise ? `a promise as ${name}: is an await missing?` : `${shown} as ${name}.`;
  return new KindlingError('BAD_ARGUMENT', `${operation}() got ${got} Pass ${wanted}.`);
}

export function wholeNumber(operation: string, name: string, value: unknown, least: number): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  throw badArgument(operation, name, value, `a whole number, ${least} or more`);
}

export function partitionCount(operation: string, value: unknown): number {
  const count = wholeNumber(operation, 'the number of partitions', value, 1);
  if (count <= MAX_PARTITIONS) return count;
  throw badArgument(operation, 'the number of partitions', value, `at most ${MAX_PARTITIONS}`);
}

export function flag(operation: string, name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw badArgument(operation, name, value, 'true or false');
}

export function text(operation: string, name: string, value: unknown): string {
  if (typeof value === 'string' && value !== '') return value;
  throw badArgument(operation, name, value, 'a string that is not empty');
}

export function callable(operation: string, name: string, value: unknown): (...args: never[]) => unknown {
  if (typeof value === 'function') return value as (...args: never[]) => unknown;
  throw badArgument(operation, name, value, 'a function');
}

export function oneOf<T>(operation: string, name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw badArgument(operation, name, value, `one of ${choices.map(show).join(', ')}`);
}

/** An options object. A misspelt option is refused, since ignoring it would silently change what the user asked for. */
export function options<T extends object>(
  operation: string,
  value: T | undefined,
  known: readonly (keyof T & string)[],
): Partial<T> {
  if (value === undefined) return {};
  if (typeof value !== 'object' || value === null || Array.isArray(value) || value instanceof AbortSignal) {
    throw badArgument(operation, 'its options', value, `an object such as { ${known.join(', ')} }`);
  }
  const unknown = Object.keys(value).find((name) => !(known as readonly string[]).includes(name));
  if (unknown === undefined) return value;
  throw badArgument(operation, 'an option', unknown, `only ${known.join(', ')}`);
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof (value as Iterable<unknown> | null | undefined)?.[Symbol.iterator] === 'function';
}

export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof (value as AsyncIterable<unknown> | null | undefined)?.[Symbol.asyncIterator] === 'function';
}

const LOCAL_PATH = 'a path on this machine, or a file URL such as file:///folder/name';

/** A path, given as such or as a file URL. */
export function pathOf(operation: string, name: string, value: unknown, wanted = LOCAL_PATH): string {
  const given = value instanceof URL ? value.href : value;
  const path = typeof given === 'string' ? localPath(given) : undefined;
  // An empty path would resolve to the current folder, which nobody means by it.
  if (path && !path.includes('\0')) return path;
  const isUrl = typeof given === 'string' && /^[a-z][a-z\d+.-]+:\//i.test(given);
  throw badArgument(operation, name, isUrl ? withoutSecrets(given) : value, wanted);
}

/** The same, or a URL of S3 or of a web server. */
export function inputPathOf(operation: string, name: string, value: unknown): string {
  const given = value instanceof URL ? value.href : value;
  if (typeof given === 'string' && /^\s*https?:\//i.test(given) && URL.canParse(given)) return new URL(given).href;
  return s3PathOf(value) ?? pathOf(operation, name, value, `${LOCAL_PATH}, s3://bucket/key or https://host/file`);
}

/** An absolute path, or a URL of S3. */
export function outputPathOf(operation: string, name: string, value: unknown): string {
  return s3PathOf(value) ?? resolve(pathOf(operation, name, value, `${LOCAL_PATH}, or s3://bucket/folder`));
}

/**
 * A string holds the key as it is, as for the AWS command line, while a `URL` holds it escaped. `path.join` leaves only
 * one slash after the scheme.
 */
function s3PathOf(value: unknown): string | undefined {
  const given = value instanceof URL ? orUndefined(() => decodeURIComponent(value.href)) : value;
  const match = typeof given === 'string' && given.isWellFormed() && /^s3:\/\/?([\w.-]+(?:\/.*)?)$/is.exec(given);
  return match ? `s3://${match[1]}` : undefined;
}

function localPath(given: string): string | undefined {
  if (/^~($|\/)/.test(given) || (process.platform === 'win32' && given.startsWith('~\\')))
    return homedir() + given.slice(1);
  if (!/^(file:|(s3|https?):\/|[a-z][a-z\d+.-]+:\/\/)/i.test(given)) return given;
  try {
    // `file:name` looks relative, but would be read as `/name`.
    return /^file:\//i.test(given) ? fileURLToPath(given) : undefined;
  } catch {
    return undefined;
  }
}

/** Whether `value` is an array whose items all pass. Unlike `every`, it does not skip holes. */
export function isArrayOf(value: unknown, passes: (item: unknown, index: number) => boolean): boolean {
  return Array.isArray(value) && Array.from(value).every(passes);
}
