import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inspect, promisify } from 'node:util';
import { createContext } from 'kindling-rdd';
import { describe, expect, test, vi } from 'vitest';
import { failure } from '../files/support.js';
import { scratchFolder } from '../support/scratch.js';
import { script } from '../support/scripts.js';
import { startProxy } from './proxy.js';
import { isolatedEnv } from './server.js';
import { errorOf, filesIn, useS3 } from './support.js';

const env = useS3({ inline: true, parallelism: 2 });
const inline = (s3) => env.context({ inline: true, parallelism: 2, s3: { ...env.s3, ...s3 } });
const run = (path, variables) =>
  promisify(execFile)(process.execPath, [path], { env: isolatedEnv(variables) }).catch((error) => error);

describe('an error is quick and clear, and holds no secret', () => {
  const secrets = {
    accessKeyId: 'id-of-the-test',
    secretAccessKey: 'secret-of-the-test',
    sessionToken: 'token-of-the-test',
  };
  const expectClean = (error) =>
    expect(inspect(error, { depth: 9, showHidden: true })).not.toMatch(/of-the-test|Signature=/);

  test('for a wrong key or secret', async () => {
    for (const credentials of [secrets, { ...secrets, accessKeyId: env.s3.credentials.accessKeyId }]) {
      await env.proxy.use();
      const sc = inline({ credentials });
      const reading = await errorOf(sc.textFile('s3://bucket/a').count());
      expect(reading).toMatchObject(
        failure('BAD_INPUT', /^textFile\(\) cannot read s3:\/\/bucket\/a: .* 403 \w+.*access key/),
      );
      expect(await env.proxy.log()).toHaveLength(2);
      const saving = await errorOf(sc.range(1).saveAsTextFile('s3://bucket/a'));
      expect(saving).toMatchObject(failure('CANNOT_WRITE', /^saveAsTextFile\(\) cannot write .* 403/));
      expectClean([reading, saving]);
    }
  });

  test('for a missing bucket', async () => {
    const message = "there is no bucket 'nothing'";
    await expect(env.sc.textFile('s3://nothing/a').count()).rejects.toMatchObject(failure('INPUT_NOT_FOUND', message));
    await expect(env.sc.range(1).saveAsCsv('s3://nothing/a')).rejects.toMatchObject(failure('CANNOT_WRITE', message));
  });

  test('for a refusal in a task, whose answer quotes the key, and so is the report', async () => {
    const { url } = env.folder({ a: 'a' });
    const { accessKeyId, secretAccessKey } = env.s3.credentials;
    const refusal = { status: 403, code: 'AccessDenied', message: `Not for ${accessKeyId}` };
    await env.proxy.use(({ action }, data) => action === 'get' && data, refusal);
    const rows = env.sc.textFile(url, 1);
    const error = await errorOf(rows.count());
    expect(error).toMatchObject(failure('BAD_INPUT', '403 AccessDenied: Not for …'));
    expect(await env.requests('get')).toHaveLength(1);
    const report = join(scratchFolder(), 'report.html');
    await env.sc.writeReport(report);
    const shown = [inspect([error, rows, env.sc], { depth: 9 }), rows.explain(), readFileSync(report, 'utf8')].join();
    expect([accessKeyId, secretAccessKey].filter((secret) => shown.includes(secret))).toEqual([]);
  });

  test('for a server that is not there', async () => {
    const { endpoint, stop } = await startProxy(env.server.endpoint);
    await stop();
    const error = await errorOf(inline({ endpoint }).textFile('s3://bucket/a').count());
    expect(error).toMatchObject(failure('BAD_INPUT', /ECONNREFUSED.* 3 attempts.*endpoint/));
  });

  test('for no credentials', async () => {
    const error = await errorOf(inline({ credentials: undefined }).textFile('s3://bucket/*').count());
    expect(error).toMatchObject(failure('BAD_INPUT', 'no credentials on this machine'));
    expect(await env.proxy.log()).toEqual([]);
  });

  test.each([
    ['secret-of-the-test', 'no plain object'],
    [secrets, 's3.accessKeyId: pass { credentials'],
    [{ credentials: { secretAccessKey: secrets.secretAccessKey } }, 's3.credentials: pass'],
    [{ endpoint: 'http://me:secret-of-the-test@127.0.0.1' }, 's3.endpoint'],
    [{ endpoint: 'localhost:9000' }, 's3.endpoint'],
    [{ requestHandler: new (class Handler {})() }, 's3.requestHandler: .* plain data'],
    [{ maxAttempts: 0 }, 's3.maxAttempts'],
  ])('for the option %j', async (s3, message) => {
    const error = await errorOf(Promise.resolve().then(() => createContext({ s3 })));
    expect(error).toMatchObject(failure('BAD_ARGUMENT', message));
    expectClean(error);
  });

  test.each([
    's3://id:secret/of-the-test@bucket/a',
    's3a://id:secret-of-the-test@bucket/a',
    'https://me:secret-of-the-test@127.0.0.1/a?sig=of-the-test',
    'https:/127.0.0.1/a?sig=of-the-test',
    's3://',
  ])('for saving to %s', async (path) => {
    const error = await errorOf(env.sc.range(1).saveAsTextFile(path));
    expect(error).toMatchObject(failure('BAD_ARGUMENT', 's3://bucket/folder'));
    expectClean(error);
  });
});

test('a path may come from path.join', async () => {
  const { url } = env.folder({ a: 'a' });
  expect(await env.sc.wholeTextFiles(join(url, 'a')).collect()).toEqual([[`${url}/a`, 'a']]);
});

test('a bucket in another region is found once', async () => {
  const { url } = env.folder({ a: 'a\nb\n' });
  const moved = { status: 301, code: 'PermanentRedirect', headers: { 'x-amz-bucket-region': 'eu-north-1' } };
  await env.proxy.use(({ region }, data) => region !== 'eu-north-1' && data, moved);
  const sc = env.context({ parallelism: 1, s3: { ...env.s3, region: undefined } });
  expect(await sc.textFile(url).collect()).toEqual(['a', 'b']);
  expect((await env.proxy.log()).map(({ region }) => region).join(' ')).toMatch(/^us-east-1( eu-north-1)+$/);
});

test('credentials may be a function', async () => {
  const { url } = env.folder({ a: 'a' });
  const { credentials } = env.s3;
  const sc = env.context({ parallelism: 1, s3: { ...env.s3, credentials: async () => credentials } });
  expect(await sc.textFile(url).collect()).toEqual(['a']);
  const failing = inline({ credentials: () => Promise.reject(new Error('The vault is shut.')) });
  await expect(failing.textFile(url).count()).rejects.toThrow(/no credentials .*The vault is shut/);
  const onCluster = { s3: { credentials: async () => credentials }, spark: { master: 'local' } };
  expect(() => createContext(onCluster)).toThrow('find its own');
});

test('a profile is enough, tasks need none of its settings but the keys, and the script ends by itself', async () => {
  const { url, local } = env.folder({ a: 'a' });
  const { accessKeyId, secretAccessKey } = env.s3.credentials;
  const keys = `[profile work]\naws_access_key_id = ${accessKeyId}\naws_secret_access_key = ${secretAccessKey}\n`;
  const settings = (endpoint) => `${keys}region = eu-west-3\nendpoint_url = ${endpoint}\n`;
  // The threads find another endpoint in their profile, as a host of a cluster may.
  const folder = scratchFolder({ driver: settings(env.proxy.endpoint), host: settings(env.server.endpoint) });
  const { path } = script(`
    const sc = createContext({ parallelism: 1 });
    const rows = sc.textFile('${url}/a');
    rows.getNumPartitions();
    process.env.AWS_CONFIG_FILE = ${JSON.stringify(join(folder, 'host'))};
    await rows.saveAsTextFile('${url}/out');`);
  const ended = await run(path, { AWS_PROFILE: 'work', AWS_CONFIG_FILE: join(folder, 'driver') });
  expect(ended).toEqual({ stdout: '', stderr: '' });
  expect(filesIn(local)).toEqual({ a: 'a', 'out/_SUCCESS': '', 'out/part-00000': 'a\n' });
  const ofTasks = [...(await env.requests('get')), ...(await env.requests('part'))];
  expect(ofTasks.map(({ region }) => region)).toEqual(['eu-west-3', 'eu-west-3']);
});

test('a signal that ends the process aborts its uploads', async () => {
  const { url } = env.folder();
  const { path } = script(`
    const sc = createContext({ parallelism: 1 });
    sc.on('taskEnd', () => process.kill(process.pid, 'SIGINT'));
    await sc.range(0, 2, 1, 2).mapAsync((n) => n ? new Promise((r) => setTimeout(r, 50_000)) : n).saveAsTextFile('${url}');`);
  expect(await run(path, { ...env.server.env, AWS_ENDPOINT_URL: env.proxy.endpoint })).toMatchObject({
    signal: 'SIGINT',
  });
  expect((await env.requests('abort')).map((entry) => entry.path)).toContain(`/${url.slice(5)}/part-00000`);
});

test('a signal during a commit removes no object that was there', async () => {
  const { url, local } = env.folder({ file: 'old' });
  await env.proxy.use(({ action }) => action === 'complete' && { delayMs: 60_000 });
  const { path } = script(`await createContext({ inline: true }).range(0, 1, 1, 1)
    .saveAsTextFile('${url}/file', { singleFile: true, overwrite: true });`);
  const child = execFile(process.execPath, [path], {
    env: isolatedEnv({ ...env.server.env, AWS_ENDPOINT_URL: env.proxy.endpoint }),
  });
  await vi.waitFor(async () => expect(await env.requests('complete')).toHaveLength(1), { timeout: 50_000 });
  child.kill('SIGINT');
  await once(child, 'exit');
  expect(await env.requests('abort')).toHaveLength(1);
  expect(filesIn(local)).toEqual({ file: 'old' });
});

test('without the SDK, the error says what to install, and local files load nothing of it', async () => {
  const root = fileURLToPath(new URL('../..', import.meta.url));
  const folder = scratchFolder({
    'main.cjs': `const sc = require('./dist/lib/engine.cjs').startEngine({ inline: true }).context;
      sc.textFile(__filename).count().then(() => {
        console.log(Object.keys(require.cache).filter((file) => /remote-stores|transfer/.test(file)));
        return sc.textFile('s3://bucket/a').count();
      }).catch(({ code, message }) => console.log(code, message));`,
  });
  cpSync(join(root, 'dist/lib'), join(folder, 'dist/lib'), {
    recursive: true,
    filter: (path) => !path.endsWith('.map'),
  });
  mkdirSync(join(folder, 'node_modules'));
  for (const name of readdirSync(join(root, 'node_modules')).filter((each) => each !== '@aws-sdk'))
    symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name));
  const { stdout } = await run(join(folder, 'main.cjs'), { ...env.server.env, NODE_PATH: '' });
  expect(stdout).toMatch(/^\[\]\nCANNOT_IMPORT textFile.*npm install @aws-sdk\/client-s3/);
});
