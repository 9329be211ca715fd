// One program on a cluster with no shared disk. Its data is in S3, and only the driver has the keys.
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { isolatedEnv, isolateProcess, startS3Server } from '../s3/server.js';
import { withContext } from '../support/contexts.js';
import { firstDifference } from '../support/engine.js';
import { run } from '../support/processes.js';
import { sparkWith } from './cluster.js';
import { canMakeHosts, Hosts } from './hosts.js';
import { FORMATS, joined, writeInputs } from './hosts-jobs.js';

const TIMEOUT = 600_000;
const SPARK_SECRET = 'not-for-any-log';

describe.runIf(canMakeHosts)('two workers that share nothing with the driver', () => {
  let [server, hosts, bucket, outcome, driverLog, killed, commandLines] = [];
  const local = (job) => withContext({ parallelism: 2, inline: true }, job);

  beforeAll(async () => {
    isolateProcess();
    server = await startS3Server();
    bucket = join(server.folder, 'bucket');
    await local((sc) => writeInputs(sc, bucket));
    hosts = new Hosts();
    await hosts.start(isolatedEnv({}, {}), new URL(server.endpoint).port);
    // The first worker to upload a part of the join dies with that upload begun, and with its share of both shuffles.
    hosts.onTraffic = (host, chunk) => {
      if (host === 'hub' || killed || !/^PUT \S*\/joined\//.test(chunk.toString('latin1', 0, 200))) return;
      commandLines = hosts.commandLines(process.pid);
      hosts.kill((killed = host));
    };
    const events = join(hosts.folder, 'events');
    mkdirSync(events);
    const { conf } = sparkWith({
      'spark.driver.host': 'hub',
      'spark.cores.max': 2,
      'spark.scheduler.minRegisteredResourcesRatio': 1,
      'spark.scheduler.maxRegisteredResourcesWaitingTime': '300s',
      'spark.shuffle.io.maxRetries': 0,
      'spark.executorEnv.MY_PASSWORD': SPARK_SECRET,
      // All the places where Spark shows its configuration.
      'spark.log.level': 'INFO',
      'spark.logConf': true,
      'spark.eventLog.enabled': true,
      'spark.eventLog.compress': false,
      'spark.eventLog.rolling.enabled': false,
      'spark.eventLog.dir': events,
    });
    const env = isolatedEnv({
      ...server.env,
      AWS_ENDPOINT_URL: hosts.endpoint,
      NODE_DEBUG: 'kindling',
      SPARK_LOCAL_IP: 'hub',
      SPARK_OPTION: JSON.stringify({ master: hosts.master, conf }),
    });
    const command = [process.execPath, join(import.meta.dirname, 'hosts-program.js')];
    const { status, stdout, stderr } = await run(...hosts.inHub(command, hosts.folder), { env, timeout: TIMEOUT });
    if (status !== 0) throw new Error(`The program ended with ${status}:\n${stderr.slice(-6000)}`);
    outcome = JSON.parse(stdout);
    driverLog = [stderr, ...readdirSync(events).map((name) => readFileSync(join(events, name), 'utf8'))].join('\n');
  }, TIMEOUT);
  afterAll(() => Promise.all([hosts?.stop(), server?.stop()]));

  test("each has a network of its own, and none of the driver's files, packages or keys", () => {
    expect(outcome.views.toSorted((a, b) => a.name.localeCompare(b.name))).toEqual([
      { name: 'one', addresses: ['127.0.0.1', '10.213.0.2'], found: [], hasKeys: false },
      { name: 'two', addresses: ['127.0.0.1', '10.213.0.3'], found: [], hasKeys: false },
    ]);
  });

  test('the SDK travels with the first job that needs it', () => {
    expect(outcome.hasSdk).toEqual([false, true]);
  });

  test('a join from S3 to S3 is right although a worker is killed', async () => {
    const rowsOf = (rdd) => rdd.glom().collect();
    const [saved, expected] = await local((sc) =>
      Promise.all([rowsOf(sc.parquetFile(join(bucket, 'joined'), 1)), rowsOf(joined(sc, bucket))]),
    );
    expect(killed).toMatch(/one|two/);
    expect(driverLog).toMatch(/Lost executor/);
    expect(expected.flat().length).toBeGreaterThan(10_000);
    expect(firstDifference(saved.flat(), expected.flat())).toBeUndefined();
    expect(readdirSync(join(bucket, 'joined')).sort()).toEqual([
      '_SUCCESS',
      ...expected.map((_, i) => `part-0000${i}`),
    ]);
    expect(outcome.unfinishedUploads).toEqual([]);
  });

  test('a checkpoint in S3 outlives that worker', () => {
    expect(outcome.checkpoint.after).toEqual(outcome.checkpoint.before);
    expect(new Set(outcome.checkpoint.before).size).toBe(4);
  });

  test.each(Object.keys(FORMATS))('what %s needs has travelled', async (name) => {
    expect(outcome.formats[name]).toEqual(await local((sc) => FORMATS[name](sc, bucket, join(bucket, `here-${name}`))));
  });

  test.each(['reading', 'saving', 'checkpointing'])('%s on a path that is not shared is an error', (name) => {
    expect(outcome.unshared[name]).toMatch(
      /^(INPUT_NOT_FOUND|CANNOT_WRITE) .* on this machine but not on the worker (one|two)/,
    );
  });

  test("no secret is on a command line, or in Spark's logs or events", () => {
    const logs = [driverLog, ...hosts.logs()];
    expect(commandLines.filter((line) => /SparkSubmit|ExecutorBackend|spark-host/.test(line)).length).toBeGreaterThan(
      4,
    );
    expect(logs.join()).toMatch(
      /spark.executorEnv.MY_PASSWORD[\s\S]*SparkListenerEnvironmentUpdate[\s\S]*Running task/,
    );
    const { accessKeyId, secretAccessKey } = server.s3.credentials;
    const lines = [...commandLines, ...logs.flatMap((log) => log.split('\n'))];
    for (const secret of [accessKeyId, secretAccessKey, SPARK_SECRET])
      expect(lines.filter((line) => line.includes(secret))).toEqual([]);
  });
});
