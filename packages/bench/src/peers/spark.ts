import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BenchError } from '../bench-error.js';
import type { Command } from '../command.js';
import { workloadSets } from '../workloads/index.js';

/** The cases in Workloads.scala. */
export const SPARK_WORKLOADS: readonly string[] = workloadSets.speed.map(({ name }) => name);

// From dist/bench/src/peers: the compiler does not copy Scala there.
const source = fileURLToPath(new URL('../../../../packages/bench/peers/Workloads.scala', import.meta.url));
const home = process.env.SPARK_HOME ?? '';
const jars = resolve(home, 'jars');
const submit = resolve(home, 'bin', 'spark-submit');
const java = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, 'bin', 'java') : 'java';

/** Why Spark cannot run here, or undefined if it can. */
export function whyNoSpark(): string | undefined {
  if (home === '') return 'not installed: set SPARK_HOME';
  if (!existsSync(submit) || !existsSync(jars)) return `not installed: SPARK_HOME (${home}) does not hold Spark`;
  if (process.platform === 'win32') return 'not run on Windows: use WSL';
  if (spawnSync(java, ['-version']).status !== 0) return 'not installed: Spark needs java on PATH, or JAVA_HOME';
  return undefined;
}

interface SparkTrial {
  readonly workload: string;
  readonly rows: number;
  readonly threads: number;
  readonly dataDir: string;
  readonly cluster?: string;
}

export function sparkCommand(
  { workload, rows, threads, dataDir, cluster }: SparkTrial,
  files: readonly string[],
): Command {
  const master = cluster ?? `local[${threads}]`;
  const isHere = /^(local|spark:\/\/(127\.|localhost:))/.test(master);
  const conf = { 'spark.driver.memory': '8g', 'spark.executor.memory': '4g', 'spark.default.parallelism': threads };
  const loopback = { 'spark.driver.host': '127.0.0.1', 'spark.driver.bindAddress': '127.0.0.1' };
  const settings = Object.entries(isHere ? { ...conf, ...loopback } : conf).flatMap((pair) => [
    '--conf',
    pair.join('='),
  ]);
  const program = ['--master', master, ...settings, '--class', 'Workloads', compiledJar(dataDir)];
  return {
    file: submit,
    args: [...program, workload, String(rows), ...files],
    env: isHere ? { ...process.env, SPARK_LOCAL_IP: '127.0.0.1' } : process.env,
    isNoisy: true,
  };
}

/** Compiles with the Scala compiler that Spark brings, once for each version of the source and of Spark. */
function compiledJar(dataDir: string): string {
  const version = createHash('sha256').update(readFileSync(source)).update(readdirSync(jars).sort().join());
  const jar = join(dataDir, `spark-workloads-${version.digest('hex').slice(0, 16)}.jar`);
  if (existsSync(jar)) return jar;
  mkdirSync(dataDir, { recursive: true });
  // The compiler writes a jar only to a name that ends in .jar.
  const partial = `${jar}.${process.pid}.partial.jar`;
  try {
    const args = ['-cp', join(jars, '*'), 'scala.tools.nsc.Main', '-usejavacp', '-nowarn', '-d', partial, source];
    const { status, stdout, stderr } = spawnSync(java, args, { encoding: 'utf8' });
    if (status !== 0) throw new BenchError(`Could not compile ${source} against ${jars}:\n${stdout}${stderr}`);
    renameSync(partial, jar);
  } finally {
    rmSync(partial, { force: true });
  }
  return jar;
}
