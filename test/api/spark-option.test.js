// What the `spark` option does before it needs Spark. The rest is under spark/.
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createContext } from 'kindling-rdd';
import { afterEach, expect, test, vi } from 'vitest';
import { encodeMessage, MessageReader } from '../../dist/spark/src/protocol/wire.js';
import { withContext } from '../support/contexts.js';
import { failureOf, until } from '../support/engine.js';
import { outputOf, runNode } from '../support/processes.js';
import { scratchFolder } from '../support/scratch.js';
import { script } from '../support/scripts.js';

afterEach(() => vi.unstubAllEnvs());

const master = 'local[1]';

/** A folder that passes for both Spark and Java until they are run. */
function lookAlike() {
  const home = scratchFolder({
    'bin/spark-submit': '',
    'bin/java': '#!/bin/sh\necho too old; exit 1',
    'jars/some.jar': '',
  });
  for (const program of ['spark-submit', 'java']) chmodSync(join(home, 'bin', program), 0o755);
  vi.stubEnv('JAVA_HOME', home);
  vi.stubEnv('XDG_CACHE_HOME', home);
  return home;
}

test.each([
  [{ spark: 'spark://host:7077' }, /spark.*\{ master/],
  [{ spark: {} }, /spark\.master/],
  [{ spark: { master: 'host:7077' } }, /spark:\/\/host:7077/],
  [{ spark: { master, config: {} } }, /'config'/],
  [{ spark: { master, conf: { 'cores.max': 1 } } }, /starts with 'spark\.'/],
  [{ spark: { master, conf: { 'spark.cores.max': null } } }, /spark\.cores\.max/],
  [{ spark: { master }, inline: true }, /either inline or spark/],
])('%j is refused', (options, message) => {
  expect(() => createContext(options)).toThrow(
    expect.objectContaining({ code: 'BAD_ARGUMENT', message: expect.stringMatching(message) }),
  );
});

test('no Spark and no Java are errors at once', () => {
  const unavailable = (message) =>
    expect.objectContaining({ code: 'SPARK_UNAVAILABLE', message: expect.stringMatching(message) });
  vi.stubEnv('SPARK_HOME', '');
  expect(() => createContext({ spark: { master } })).toThrow(unavailable(/where Spark is\. Set SPARK_HOME/));
  expect(() => createContext({ spark: { master, home: scratchFolder() } })).toThrow(unavailable(/found no Spark in/));
  vi.stubEnv('SPARK_HOME', lookAlike());
  vi.stubEnv('JAVA_HOME', '');
  vi.stubEnv('PATH', scratchFolder());
  expect(() => createContext({ spark: { master } })).toThrow(unavailable(/found no Java on the PATH/));
});

test('a bridge that does not compile fails every action, with what the compiler said', async () => {
  await withContext({ spark: { master, home: lookAlike() } }, async (sc) => {
    for (let action = 0; action < 2; action++)
      expect((await failureOf(sc.range(0, 1).count())).message).toMatch(/could not compile its bridge[\s\S]*too old/);
  });
});

test('stop() waits for the end of a compiler that it has interrupted', async () => {
  const home = lookAlike();
  const file = join(home, 'pid');
  const slowToEnd = `trap 'sleep 0.2; exit' TERM; echo $$ > "${file}"; while :; do sleep 0.05; done`;
  writeFileSync(join(home, 'bin/java'), `#!/bin/sh\n${slowToEnd}`);
  await withContext({ spark: { master, home } }, () => until(() => existsSync(file) && readFileSync(file).length > 0));
  expect(() => process.kill(Number(readFileSync(file, 'utf8')), 0)).toThrow('ESRCH');
});

test('secrets in spark.conf go on no command line', async () => {
  const home = lookAlike();
  writeFileSync(join(home, 'bin/java'), '#!/bin/sh\nwhile [ "$1" != -d ]; do shift; done; : > "$2"');
  writeFileSync(join(home, 'bin/spark-submit'), '#!/bin/sh\necho "$@"');
  const conf = { 'spark.driver.memory': '2g', 'spark.authenticate.secret': 'hush', 'spark.executorEnv.PIN': 'hush' };
  const { message } = await withContext({ spark: { master, home, conf } }, (sc) => failureOf(sc.range(0, 1).count()));
  expect([message.includes('--conf spark.driver.memory=2g'), message.includes('hush')]).toEqual([true, false]);
});

test('a master that is not there is an error before any JVM starts', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const spark = { master: `spark://127.0.0.1:${server.address().port}`, home: lookAlike() };
  await new Promise((resolve) => server.close(resolve));
  const error = await withContext({ spark }, (sc) => failureOf(sc.range(0, 1).count()));
  expect(error).toMatchObject({
    code: 'SPARK_UNAVAILABLE',
    message: expect.stringContaining('does not answer (ECONNREFUSED)'),
  });
});

test('a local job loads nothing of it', async () => {
  const { path } = script(`await createContext().range(0, 9).sortBy((n) => n).collect();
    console.log(Object.keys(process.getBuiltinModule('node:module')._cache).map((file) => file.split('/').at(-1)).join(' '));`);
  const loaded = await outputOf(runNode([path]));
  expect([loaded.includes('main.cjs'), loaded.includes('spark')]).toEqual([true, false]);
});

test.each([1, 3, 70_000, 1e6])('messages survive being cut every %i bytes', (size) => {
  const sent = [['go'], ['task', '', 7, Buffer.alloc(66_000, 1), ''], ['end', 'é']];
  const bytes = Buffer.concat(sent.flatMap(([verb, ...fields]) => encodeMessage(verb, fields)));
  const received = [];
  const reader = new MessageReader(({ verb, fields }) => received.push([verb, ...fields.map(String)]));
  for (let at = 0; at < bytes.length; at += size) reader.push(bytes.subarray(at, at + size));
  expect(received).toEqual(sent.map((fields) => fields.map(String)));
});
