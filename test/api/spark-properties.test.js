// What Kindling tells Spark, and makes of its words, where no cluster of that kind is at hand.
import { expect, test } from 'vitest';
import { clusterError } from '../../dist/spark/src/driver/failures.js';
import { completed, mayBeSecret } from '../../dist/spark/src/driver/properties.js';
import { useWarnings } from '../support/warnings.js';

const warnings = useWarnings();
const GB = 2 ** 30;
const OVERHEAD = 'spark.executor.memoryOverhead';
const overheadOf = (given, memoryLimit = GB) => completed({ 'spark.master': 'yarn', ...given }, memoryLimit)[OVERHEAD];

test.each([
  [{}, GB, 384 + 1536],
  [{ 'spark.master': 'k8s://https://127.0.0.1:6443' }, 0, 384 + 512],
  [{ 'spark.executor.cores': '4', 'spark.executor.memory': '10G' }, 2 * GB, 1024 + 4 * 2560],
  [{ 'spark.executor.cores': '5', 'spark.task.cpus': '2' }, GB, 384 + 2 * 1536],
  [{ 'spark.executor.memory': '8192', 'spark.executor.memoryOverheadFactor': '0.25' }, GB, 2048 + 1536],
  [{ 'spark.executor.minMemoryOverhead': '1gb' }, GB, 1024 + 1536],
])("%j with a limit of %i gets the JVM's overhead and that of each Node process", (given, memoryLimit, megabytes) => {
  expect(overheadOf(given, memoryLimit)).toBe(`${megabytes}m`);
});

test('a master without containers gets no overhead, and neither does a size that Spark will refuse', () => {
  expect(overheadOf({ 'spark.master': 'spark://127.0.0.1:7077' }, Number.MAX_SAFE_INTEGER)).toBeUndefined();
  expect(overheadOf({ 'spark.executor.memory': 'plenty' })).toBeUndefined();
});

test("the user's overhead stands, with a warning if it is too small", () => {
  expect([overheadOf({ [OVERHEAD]: '2g' }), warnings('KINDLING_LOW_OVERHEAD')]).toEqual(['2g', []]);
  expect(overheadOf({ [OVERHEAD]: '1919' })).toBe('1919');
  expect(warnings('KINDLING_LOW_OVERHEAD')).toEqual([expect.stringMatching(/is 1919, .* to '1920m'/)]);
});

test('a container cannot be sized for a memoryLimit without bounds', () => {
  expect(() => overheadOf({}, Number.MAX_SAFE_INTEGER)).toThrow(/memoryLimit without bounds/);
});

test("Kindling's defaults give way to the user's, whose options for the JVM come last", () => {
  const given = { 'spark.master': 'local', 'spark.log.level': 'INFO', 'spark.executor.defaultJavaOptions': '-Xss1g' };
  expect(completed(given, GB)).toMatchObject({
    'spark.log.level': 'INFO',
    'spark.driver.host': '127.0.0.1',
    'spark.executor.defaultJavaOptions': '-Xss32m -Xss1g',
  });
});

test('secrets stay off the command line, and what spark-submit itself reads stays on it', () => {
  const secrets = ['authenticate.secret', 'ssl.keyStorePassword', 'hadoop.fs.s3a.access.key', 'executorEnv.DB_URL'];
  const others = ['driver.memory', 'driver.extraJavaOptions', 'kerberos.keytab', 'jars.packages'];
  expect([...secrets, ...others].filter((name) => mayBeSecret(`spark.${name}`))).toEqual(secrets);
});

test.each([
  'Container killed by YARN for exceeding physical memory limits. 1.5 GB of 1.4 GB physical memory used.',
  'The executor with id 1 exited with exit code 137(SIGKILL, possible container OOM). termination reason: OOMKilled',
])('a container that was ended names the overhead: %s', (said) => {
  expect(clusterError('count', said).message).toContain(`raise spark.conf['${OVERHEAD}']`);
});
