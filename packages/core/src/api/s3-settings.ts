// Checks the option `s3`. Its messages quote no value, as that may be a secret.
import { KindlingError } from '#base/errors.js';
import type { S3Settings } from '../plan/ops.js';
import { shipAsync } from '../plan/refs.js';

interface Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
  readonly expiration?: Date;
}

/** Options for the AWS SDK's `S3Client`. Whatever is left out, the SDK finds as it always does. */
export interface S3Options {
  /** The URL of a server other than Amazon's. */
  readonly endpoint?: string | URL;
  readonly region?: string;
  /** Puts the bucket into the path and not into the host's name, as most other servers need. */
  readonly forcePathStyle?: boolean;
  /** A profile in `~/.aws`. */
  readonly profile?: string;
  /**
   * Keys, or a function that gives them, which is copied to each thread. On a cluster, keys are sent to the hosts. So are
   * keys in the environment; without either, each host finds its own.
   */
  readonly credentials?: Credentials | (() => Promise<Credentials>);
  /** Tries for each request. The default is 10. */
  readonly maxAttempts?: number;
  /** Any other option of the SDK that is plain data. */
  readonly [option: string]: unknown;
}

let contexts = 0;

const refusal = (name: string, problem: string): KindlingError =>
  new KindlingError('BAD_ARGUMENT', `createContext() cannot use ${name}: ${problem}`);

const isPlain = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]' &&
  Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype) === null;

function copyOf(value: unknown, name: string): unknown {
  if (value instanceof URL) return value.href;
  if (Array.isArray(value)) return value.map((item, i) => copyOf(item, `${name}[${i}]`));
  if (isPlain(value)) {
    const given = Object.entries(value).filter(([, field]) => field !== undefined);
    return Object.fromEntries(given.map(([key, field]) => [key, copyOf(field, `${name}.${key}`)]));
  }
  if (Object(value) !== value || value instanceof Date || value instanceof Uint8Array) return structuredClone(value);
  const wayOut = 'Pass plain data, such as { requestHandler: { socketTimeout: 60000 } }.';
  throw refusal(name, `requests are made on other threads, which cannot get a function or an instance. ${wayOut}`);
}

export function s3SettingsFrom(given: unknown, isOnCluster: boolean): S3Settings {
  if (!isPlain(given)) throw refusal('s3', "it is no plain object. Pass the client's options, such as { region }.");
  const isProvided = typeof given.credentials === 'function';
  if (isProvided && isOnCluster)
    throw refusal('a function as s3.credentials', 'on a cluster, pass keys, or let each host find its own.');
  const options = copyOf(isProvided ? { ...given, credentials: undefined } : given, 's3') as Record<string, unknown>;
  const { endpoint, credentials, maxAttempts = 1 } = options;
  if (typeof endpoint === 'string' && !(/^https?:\/\/[^@?#]+$/i.test(endpoint) && URL.canParse(endpoint)))
    throw refusal('s3.endpoint', "pass a URL without a password or a query, such as 'http://localhost:9000'.");
  const misplaced = ['accessKeyId', 'secretAccessKey', 'sessionToken'].find((key) => key in options);
  const { accessKeyId, secretAccessKey } = Object(credentials);
  const hasKeys = [accessKeyId, secretAccessKey].every((key) => typeof key === 'string' && key !== '');
  if (misplaced || (credentials !== undefined && !hasKeys))
    throw refusal(
      `s3.${misplaced ?? 'credentials'}`,
      'pass { credentials: { accessKeyId, secretAccessKey } } as strings.',
    );
  if (!Number.isSafeInteger(maxAttempts) || (maxAttempts as number) < 1)
    throw refusal('s3.maxAttempts', 'pass a whole number, 1 or more.');
  const settings = { id: `${process.pid}-${contexts++}`, options };
  return isProvided
    ? { ...settings, provider: shipAsync('createContext', given.credentials).packed.serialized }
    : settings;
}
