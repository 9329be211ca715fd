// Requests to S3, through the AWS SDK. It finds the credentials and signs, while the retries are ours, so that they
// also cover the body of an answer.
import type { IncomingMessage } from 'node:http';
import { createRequire } from 'node:module';
import type { S3Settings } from '#core/plan/ops.js';
import type { Command, Located, S3Address } from './protocol.js';
import type { Response } from './reading.js';
import { Setback, SILENCE_MS, setbackOf, setbackOfStatus } from './retries.js';

/** The little of the SDK that is used. Its own types would have to be installed to build Kindling. */
interface Client {
  readonly config: {
    region(): Promise<string>;
    credentials(): Promise<Record<string, unknown>>;
    serviceConfiguredEndpoint?(): Promise<string | undefined>;
  };
  send(command: unknown, options: { abortSignal: AbortSignal }): Promise<Record<string, unknown>>;
}

type Sdk = Record<string, new (argument: object) => unknown>;

interface SdkError extends Error {
  readonly $metadata?: { readonly httpStatusCode?: number; readonly clockSkewCorrected?: boolean };
  readonly $response?: { readonly headers?: Record<string, string | undefined> };
}

const CONNECTING_MS = 10_000;
const MAX_CLIENTS = 32;
/** S3 tells the true region of a bucket to whoever asks in this one. */
const DEFAULT_REGION = 'us-east-1';
const PASSING =
  /^(SlowDown|Throttl\w+|RequestLimitExceeded|RequestTimeout|InternalError|OperationAborted|IncompleteBody)$/;
const DENIED = /^(InvalidAccessKeyId|SignatureDoesNotMatch|ExpiredToken|InvalidToken|TokenRefreshRequired)$/;

let sdk: Sdk | undefined;
const clients = new Map<string, Promise<Client>>();
/** Of the buckets that have turned out to be elsewhere. */
const regions = new Map<string, string>();

function loadSdk(): Sdk {
  try {
    return (sdk ??= createRequire(import.meta.url)('@aws-sdk/client-s3') as Sdk);
  } catch (error) {
    throw new Setback('noSdk', (error as Error).message.split('\n')[0]);
  }
}

const handlerOptionsOf = ({ options }: S3Settings): { readonly socketTimeout: number } => ({
  socketTimeout: SILENCE_MS,
  ...(options.requestHandler as object | undefined),
});

async function newClient(s3: S3Settings, region: unknown): Promise<Client> {
  const { S3Client } = loadSdk();
  const client = new S3Client({
    // Asking for leave before each part would cost a round trip.
    expectContinueHeader: false,
    ...s3.options,
    ...(s3.provider && { credentials: (await import('./credentials.js')).providerFrom(s3.provider) }),
    // Other vendors refuse the checksums that the SDK adds unasked, or answer a range with that of the whole object.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    ...(region === undefined ? {} : { region }),
    requestHandler: { connectionTimeout: CONNECTING_MS, ...handlerOptionsOf(s3) },
    maxAttempts: 1,
  }) as Client;
  if (region !== undefined) return client;
  return client.config.region().then(
    () => client,
    () => newClient(s3, DEFAULT_REGION),
  );
}

function clientFor(s3: S3Settings, bucket: string): Promise<Client> {
  const region = regions.get(`${s3.id} ${bucket}`) ?? s3.options.region;
  const key = `${s3.id} ${region}`;
  if (!clients.has(key)) {
    // A client that is dropped finishes its requests, and its idle connections are closed by the server.
    if (clients.size === MAX_CLIENTS) clients.clear();
    clients.set(key, newClient(s3, region));
  }
  return clients.get(key) as Promise<Client>;
}

async function send({ s3, name, input }: Command, signal: AbortSignal): Promise<[Record<string, unknown>, Client]> {
  for (let hasMoved = false; ; hasMoved = true) {
    const client = await clientFor(s3, input.Bucket);
    try {
      return [await client.send(new (loadSdk()[`${name}Command`])(input), { abortSignal: signal }), client];
    } catch (error) {
      const region = (error as SdkError).$response?.headers?.['x-amz-bucket-region'];
      if (hasMoved || !region || region === (await client.config.region()))
        throw await setbackOfSdk(error as SdkError, client);
      regions.set(`${s3.id} ${input.Bucket}`, region);
    }
  }
}

export async function command(call: Command, signal: AbortSignal): Promise<Located> {
  const [{ $metadata, ...output }, { config }] = await send(call, signal);
  const endpoint = call.s3.options.endpoint ?? (await config.serviceConfiguredEndpoint?.());
  return { ...output, location: { region: await config.region(), ...(endpoint === undefined ? {} : { endpoint }) } };
}

export async function get({ s3, bucket, key }: S3Address, range: string, signal: AbortSignal): Promise<Response> {
  const input = { Bucket: bucket, Key: key, Range: range };
  const [{ Body }] = await send({ kind: 'command', s3, name: 'GetObject', input }, signal);
  return { body: Body as IncomingMessage, silenceMs: handlerOptionsOf(s3).socketTimeout || SILENCE_MS };
}

/** The SDK's errors carry the request with its signature, so only their name and a cleaned message are kept. */
async function setbackOfSdk(error: SdkError, client: Client): Promise<Setback> {
  const { name, $metadata, $response } = error;
  const message = String(error.message).split('\n')[0].replace(/\.$/, '');
  if (/^(Credentials|Token)ProviderError$/.test(name))
    return new Setback('noCredentials', message.startsWith('Command failed') ? 'credential_process failed' : message);
  const status = $metadata?.httpStatusCode;
  if (status === undefined || ('code' in error && status < 300)) return setbackOf(error);
  let said = /^(Unknown|Error$|\d)/.test(name) ? '' : `${name}: ${message}`.replace(/: Unknown(Error)?$/, '');
  for (const secret of Object.values(await client.config.credentials().catch(() => ({}))))
    if (typeof secret === 'string' && secret.length > 3) said = said.replaceAll(secret, '…');
  const setback = setbackOfStatus(status, said.slice(0, 300), $response?.headers?.['retry-after']);
  const as = (kind: Setback['kind']): Setback => Object.assign(setback, { kind });
  // A failure with a good status has come up after the answer had begun.
  if (PASSING.test(name) || $metadata?.clockSkewCorrected || status < 300) return as('unavailable');
  if (name === 'NoSuchBucket') return as('noBucket');
  if (name === 'NoSuchUpload') return as('noUpload');
  return DENIED.test(name) ? as('denied') : setback;
}
