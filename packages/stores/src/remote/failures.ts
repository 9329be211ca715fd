// The errors for requests that have failed for good.
import { type ErrorCode, KindlingError } from '#base/errors.js';
import type { Failure, Result } from '../transfer/protocol.js';

/** What was being done. */
export interface Purpose {
  /** Opens the message. */
  readonly subject: string;
  readonly verb: 'read' | 'write';
  readonly path: string;
}

function explain({ kind, reason, attempts }: Failure, { verb, path }: Purpose): [ErrorCode | undefined, string] {
  const isS3 = path.startsWith('s3:');
  const missing = verb === 'read' ? 'INPUT_NOT_FOUND' : undefined;
  switch (kind) {
    case 'missing':
      return [missing, `${reason}. Check the path. If the file was removed after it was listed, make the RDD again.`];
    case 'noBucket':
      return [missing, `there is no bucket '${path.split('/')[2]}'. Check its name and the endpoint, or create it.`];
    case 'noUpload':
      return [undefined, 'an upload was aborted from outside. Check that no other job saves there, and save again.'];
    case 'denied': {
      const wayOut = isS3
        ? `Check the access key and its secret, and that they may list the bucket and ${verb} there.`
        : "Check the URL's password or signature, which may have expired.";
      return [undefined, `${reason}. ${wayOut}`];
    }
    case 'noCredentials':
      return [
        undefined,
        `the AWS SDK has no credentials on this machine (${reason}). Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, ` +
          'or AWS_PROFILE, or pass createContext({ s3: { credentials } }).',
      ];
    case 'noSdk':
      return ['CANNOT_IMPORT', `the AWS SDK could not be loaded (${reason}). Run: npm install @aws-sdk/client-s3`];
    case 'changed':
      return [
        undefined,
        'it has changed since it was listed. Make the RDD again to read the file as it is now, or call cache() before ' +
          'its first action to keep the rows.',
      ];
    case 'ownServer':
      return [
        undefined,
        `${reason}, and cannot answer while an inline task waits for it. ` +
          'Start the server in another process or thread, or leave out the option inline.',
      ];
    case 'disk':
      return [
        'SPILL_FAILED',
        `it could not be copied to disk (${reason}). Free some space, or choose another spillDir.`,
      ];
    case 'unavailable': {
      const check = isS3 ? 'the network, and endpoint and forcePathStyle in the option s3' : 'the URL and the network';
      return [undefined, `${reason}${attempts > 1 ? `, in the last of ${attempts} attempts` : ''}. Check ${check}.`];
    }
    case 'refused':
      return [undefined, `${reason}. Check ${isS3 ? 'the path and the option s3' : 'the URL'}.`];
  }
}

export function errorOf(failure: Failure, purpose: Purpose): KindlingError {
  const { subject, verb, path } = purpose;
  const [code = verb === 'read' ? 'BAD_INPUT' : 'CANNOT_WRITE', text] = explain(failure, purpose);
  return new KindlingError(code, `${subject} cannot ${verb} ${path}: ${text}`);
}

export function valueIn<T>(result: Result<T>, purpose: Purpose): T {
  if (result.failure) throw errorOf(result.failure, purpose);
  return result.value;
}
