// Finds Spark and Java on this machine, and builds the bridge with the Scala compiler that Spark brings.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { KindlingError } from '#base/errors.js';
import { hashOf, uniqueId } from '#base/lazy.js';
import { OWN_ROOT } from '#closures/inspection/packages.js';

export interface Installation {
  readonly home: string;
  readonly submit: string;
  readonly java: string;
}

const SOURCES = join(OWN_ROOT, '../../packages/spark/bridge');

export const unavailable = (problem: string): KindlingError =>
  new KindlingError('SPARK_UNAVAILABLE', `createContext() ${problem}`);

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function findInstallation(home: string | undefined): Installation {
  if (process.platform === 'win32') throw unavailable('cannot drive Spark from Windows. Run the program under WSL.');
  const wayOut = 'Set SPARK_HOME or spark.home to the folder that holds its bin/spark-submit and jars.';
  if (home === undefined) throw unavailable(`got the spark option, but does not know where Spark is. ${wayOut}`);
  const submit = join(home, 'bin', 'spark-submit');
  if (!isProgram(submit) || !existsSync(join(home, 'jars'))) throw unavailable(`found no Spark in ${home}. ${wayOut}`);
  const { JAVA_HOME, PATH = '' } = process.env;
  const folders = JAVA_HOME ? [join(JAVA_HOME, 'bin')] : PATH.split(delimiter);
  const java = folders.map((folder) => join(folder, 'java')).find(isProgram);
  if (java !== undefined) return { home, submit, java };
  throw unavailable(
    `found no Java ${JAVA_HOME ? `in JAVA_HOME (${JAVA_HOME})` : 'on the PATH'}, and Spark needs it. ` +
      'Install Java 17, or set JAVA_HOME to where it is.',
  );
}

/** Compiles the bridge once for each version of it and of Spark. */
export async function bridgeJar({ home, java }: Installation, signal: AbortSignal): Promise<string> {
  const jars = join(home, 'jars');
  const sources = readdirSync(SOURCES).map((name) => join(SOURCES, name));
  const version = hashOf([...readdirSync(jars), ...sources.map((source) => readFileSync(source, 'utf8'))].join());
  const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'kindling');
  const jar = join(folder, `bridge-${version}.jar`);
  if (existsSync(jar)) return jar;
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    const problem = `cannot keep its bridge to Spark in ${folder} (${(error as Error).message}).`;
    throw unavailable(`${problem} Set XDG_CACHE_HOME to a folder that it may write.`);
  }
  // The compiler writes a jar only to a name that ends in .jar.
  const partial = join(folder, `partial-${uniqueId()}.jar`);
  // The JVM's best compiler would not pay in so short a run.
  const compiler = ['-XX:TieredStopAtLevel=1', '-cp', join(jars, '*'), 'scala.tools.nsc.Main', '-usejavacp', '-nowarn'];
  try {
    const child = spawn(java, [...compiler, '-d', partial, ...sources], { signal, stdio: ['ignore', 'pipe', 'pipe'] });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
    const closed = new Promise((resolve) => child.once('close', resolve));
    // Also when it is aborted, so that stop() leaves neither the compiler nor its file.
    const [status] = await once(child, 'close').finally(() => closed);
    if (status !== 0) {
      const problem = `could not compile its bridge against the Spark in ${home}, with ${java}.`;
      throw unavailable(
        `${problem} Use Spark 3.5 or 4, with a Java that it supports. The compiler said:\n${output.slice(0, 2000)}`,
      );
    }
    renameSync(partial, jar);
    return jar;
  } finally {
    rmSync(partial, { force: true });
  }
}
