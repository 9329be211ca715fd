import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import { ensureDescriptors, isOutOfDescriptors, tooManyOpenFiles } from '#base/descriptors.js';
import { KindlingError, show } from '#base/errors.js';
import { nextTurn } from '#base/timers.js';
import { rowText } from '../rows/row-text.js';
import type { BuiltinEnv } from './env.js';

export interface Command {
  readonly argv: readonly string[];
  readonly env: Readonly<Record<string, string>> | undefined;
  readonly cwd: string | undefined;
  readonly exitCodes: readonly number[];
}

type Input = Iterable<unknown> | AsyncIterable<unknown>;

const CHUNK_CHARS = 1 << 16;
const QUOTED_ERROR_CHARS = 500;
/** Both ends of three streams, and of one that reports a failure to start. */
const DESCRIPTORS_PER_START = 8;

/** Runs a command per partition: rows go in as lines, and each line that comes out is a row. */
export const pipeThrough = (env: BuiltinEnv, command: Command) =>
  async function* (rows: Input): AsyncIterable<string> {
    const child = await start(env, command);
    const failure = failureOf(child, command);
    let inputError: { thrown: unknown } | undefined;
    const fed = feed(child.stdin, rows).catch((thrown: unknown) => {
      inputError = { thrown };
      child.kill('SIGKILL');
    });
    try {
      for await (const lines of linesOf(child.stdout, command)) yield* lines;
      const error = await failure;
      await fed;
      if (inputError !== undefined) throw inputError.thrown;
      if (error !== undefined) throw error;
    } finally {
      child.stdin.destroy();
      child.kill('SIGKILL');
      await fed;
    }
  };

/** Gives a command that is running. */
async function start(env: BuiltinEnv, command: Command): Promise<ChildProcessWithoutNullStreams> {
  const { spawn } = await import('node:child_process');
  const { argv, cwd } = command;
  const what = `start ${show(argv)}`;
  // A start that finds only some of them never closes those.
  ensureDescriptors(DESCRIPTORS_PER_START, what);
  const child = env.startProcess(() => spawn(argv[0], argv.slice(1), { env: { ...process.env, ...command.env }, cwd }));
  if (child.pid !== undefined) return child;
  const cause = await new Promise<Error>((resolve) => child.on('error', resolve));
  if (isOutOfDescriptors(cause)) throw tooManyOpenFiles(what, cause);
  const wayOut = "No shell is used: pass the program and each argument apart, as in ['grep', '-i', 'x'].";
  throw new KindlingError('PIPE_FAILED', `pipe() could not ${what}: ${cause.message}. ${wayOut}`, { cause });
}

function failureOf(
  child: ChildProcessWithoutNullStreams,
  { argv, exitCodes }: Command,
): Promise<KindlingError | undefined> {
  let complaint = '';
  child.stderr.setEncoding('utf8').on('data', (chunk: string) => {
    process.stderr.write(chunk);
    complaint = (complaint + chunk).slice(-QUOTED_ERROR_CHARS);
  });
  return new Promise((resolve) => {
    // By now this can only be a refused kill, and the command's end is still told.
    child.on('error', () => {});
    child.on('close', (status, signal) => {
      if (status !== null && exitCodes.includes(status)) return resolve(undefined);
      const ending = signal === null ? `exited with status ${status}` : `was ended by ${signal}`;
      const said = complaint.trim() === '' ? '' : ` It said: ${complaint.trim()}`;
      const wayOut =
        signal === null ? ` If that is no failure, pass { exitCodes: ${show([...exitCodes, status])} }.` : '';
      const rule = `must exit with status ${exitCodes.join(' or ')}`;
      const message = `The command ${show(argv)} given to pipe() ${ending}, and ${rule}.${wayOut}${said}`;
      resolve(new KindlingError('PIPE_FAILED', message));
    });
  });
}

async function feed(stdin: Writable, rows: Input): Promise<void> {
  // A command may stop reading early, as `head` does. Its exit status says whether that is a failure.
  stdin.on('error', () => {});
  let chunk = '';
  const isFull = (row: unknown): boolean => {
    chunk += `${rowText(row)}\n`;
    return chunk.length >= CHUNK_CHARS;
  };
  const flush = async (): Promise<boolean> => {
    const error = await new Promise((resolve) => stdin.write(chunk, resolve));
    chunk = '';
    // Writes to a pipe can finish at once, which would leave the command's output unread.
    await nextTurn();
    return !error && !stdin.destroyed;
  };
  if (Symbol.asyncIterator in rows) {
    for await (const row of rows) if (isFull(row) && !(await flush())) return;
  } else {
    for (const row of rows) if (isFull(row) && !(await flush())) return;
  }
  stdin.end(chunk);
}

async function* linesOf(stdout: Readable, { argv }: Command): AsyncIterable<string[]> {
  const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  const decode = (bytes?: Buffer): string => {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch (cause) {
      const message = `The command ${show(argv)} given to pipe() wrote bytes that are not UTF-8. Make it write UTF-8.`;
      throw new KindlingError('PIPE_FAILED', message, { cause });
    }
  };
  let partial = '';
  let afterReturn = false;
  for await (const bytes of stdout) {
    const text = decode(bytes as Buffer);
    const lines = (afterReturn && text.startsWith('\n') ? text.slice(1) : text).split(/\r\n|\n|\r/);
    afterReturn = text.endsWith('\r');
    lines[0] = partial + lines[0];
    partial = lines.pop() as string;
    yield lines;
  }
  partial += decode();
  if (partial !== '') yield [partial];
}
