import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { createContext } from 'kindling-rdd';
import { afterAll, beforeAll, beforeEach, onTestFinished } from 'vitest';
import { startProxy } from './proxy.js';
import { isolateProcess, startS3Server } from './server.js';

const sdk = () => createRequire(new URL('../../package.json', import.meta.url))('@aws-sdk/client-s3');

/** A server, a proxy before it, and a context that goes through the proxy, for all tests of a file. */
export function useS3(options = { parallelism: 2 }) {
  let folders = 0;
  const env = {
    /** A new folder in the bucket, with these files. */
    folder(files = {}) {
      const name = `folder-${folders++}`;
      const local = join(env.server.folder, 'bucket', name);
      for (const [path, content] of Object.entries(files)) {
        mkdirSync(dirname(join(local, path)), { recursive: true });
        writeFileSync(join(local, path), content);
      }
      env.server.catchUp();
      return { url: `s3://bucket/${name}`, local };
    },
    /** Another context, for the current test. */
    context(given) {
      const sc = createContext({ s3: env.s3, ...given });
      onTestFinished(() => sc.stop());
      return sc;
    },
    /** Asks the server itself. */
    send: (name, input) => env.client.send(new (sdk()[`${name}Command`])({ Bucket: 'bucket', ...input })),
    async unfinishedUploads() {
      const { Uploads = [] } = await env.send('ListMultipartUploads').catch((error) => {
        if (error.name === 'NoSuchUpload') return {};
        throw error;
      });
      return Uploads.map(({ Key }) => Key);
    },
    requests: async (action) => (await env.proxy.log()).filter((entry) => entry.action === action),
  };
  beforeAll(async () => {
    isolateProcess();
    env.server = await startS3Server();
    env.proxy = await startProxy(env.server.endpoint);
    env.client = new (sdk().S3Client)(env.server.s3);
    env.s3 = { ...env.server.s3, endpoint: env.proxy.endpoint };
    env.sc = createContext({ ...options, s3: env.s3 });
  });
  beforeEach(() => env.proxy.use());
  afterAll(async () => {
    await env.sc?.stop();
    env.client?.destroy();
    await env.proxy?.stop();
    await env.server?.stop();
  });
  return env;
}

/** The content of each file in a folder, by its path there. The server's own temporary files are left out. */
export function filesIn(folder) {
  let entries = [];
  try {
    entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  } catch (error) {
    if (error.code !== 'ENOENT') throw error;
  }
  const paths = entries
    .filter((entry) => entry.isFile() && !entry.name.startsWith('.rclone'))
    .map(({ parentPath, name }) => join(parentPath, name));
  return Object.fromEntries(paths.sort().map((path) => [relative(folder, path), readFileSync(path, 'latin1')]));
}

export const numberedLines = (count, width = 40) => Array.from({ length: count }, (_, i) => `${i}`.padEnd(width, '.'));

/** What an action rejects with. */
export const errorOf = (promise) =>
  promise.then(
    () => new Error('It did not fail.'),
    (error) => error,
  );
