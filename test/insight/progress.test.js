import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { withContext } from '../support/contexts.js';
import { outputOf, run, runNode } from '../support/processes.js';
import { scratchProject } from '../support/scratch.js';
import { findProgram } from './programs.js';

const tmux = findProgram('tmux');

/** One task, which halts at two of its 1,000 rows until the test makes a file. */
const gated = (source) => `import { existsSync } from 'node:fs';
import { createContext } from 'kindling-rdd';
const sc = createContext({ parallelism: 1 });
process.stdout.write('half a line');
const rows = ${source}.map((row) => {
  const n = Number(row);
  const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  if (n === 700) console.log(', continued by a task');
  while ((n === 300 || n === 700) && !existsSync('pass-' + n)) pause(20);
  return pause(1);
});
console.log(await rows.count());`;

async function inTerminal(script) {
  const lines = Array.from({ length: 1000 }, (_, n) => `${String(n).padStart(4, '0')}\n`).join('');
  const cwd = scratchProject({ 'app.mjs': script, 'rows.txt': lines });
  const send = (...args) => run(tmux, ['-f', '/dev/null', '-S', join(cwd, 'tmux'), ...args], { cwd });
  // The lines before put the cursor at the bottom, where drawing has to scroll.
  const command = `trap : INT; seq 9; '${process.execPath}' app.mjs; echo "status $?"; cat`;
  await outputOf(send('new-session', '-d', '-x', '100', '-y', '6', 'sh', '-c', command));
  onTestFinished(() => send('kill-server'));
  const screen = async () =>
    (await outputOf(send('capture-pane', '-p', '-S', '-'))).trimEnd().replace(/^(\d\n){9}/, '');
  return {
    send,
    screen,
    shows: (pattern) => expect.poll(screen, { timeout: 40_000, interval: 100 }).toMatch(pattern),
    pass: (row) => writeFileSync(join(cwd, `pass-${row}`), ''),
  };
}

describe.skipIf(tmux === undefined)('on a terminal', () => {
  test.each(['sc.range(0, 1000)', "sc.textFile('rows.txt')"])(
    'a bar moves within a task over %s, and leaves only the output',
    async (source) => {
      const { shows, pass, screen } = await inTerminal(gated(source));
      await shows(
        /^half a line\nStage 1 of 1: \w+ > count app\.mjs:5-12 \[=+ +\] +[23]\d% {2}0\/1 {2}\S+ rows\/s {2}.* left$/,
      );
      pass(300);
      await shows(/^half a line, continued by a task\n\nStage .* [67]\d%.*$/);
      pass(700);
      await shows(/status/);
      expect(await screen()).toBe('half a line, continued by a task\n1000\nstatus 0');
    },
  );

  test('Ctrl-C erases the bar and ends the process', async () => {
    const { shows, send, screen } = await inTerminal(gated('sc.range(0, 1000)'));
    await shows(/rows\/s/);
    await send('send-keys', 'C-c');
    await shows(/status 130/);
    expect(await screen()).not.toContain('rows/s');
  });
});

const slowScript = (options) => `import { createContext } from 'kindling-rdd';
const sc = createContext(${options});
await sc.range(0, 1, 1, 1).foreach(() => new Promise((resolve) => setTimeout(resolve, 1500)));`;

test('a pipe gets nothing, or plain lines if it asks for them', async () => {
  const cwd = scratchProject({ 'quiet.mjs': slowScript(''), 'asked.mjs': slowScript('{ progress: true }') });
  const [quiet, asked] = await Promise.all(['quiet.mjs', 'asked.mjs'].map((name) => runNode([name], { cwd })));
  expect(quiet).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(asked).toEqual({
    status: 0,
    stdout: '',
    stderr: expect.stringMatching(/^(Stage 1 of 1: range > foreach asked\.mjs:3 [ -~]*\n)+$/),
  });
});

test('the smaller batches that feed the bars change no result', async () => {
  const sums = (progress) =>
    withContext({ parallelism: 2, inline: true, progress }, (sc) =>
      sc
        .range(0, 30_000)
        .map((n) => [n % 977, 1 / (n + 1)])
        .reduceByKey((a, b) => a + b)
        .collect(),
    );
  expect(await sums(true)).toEqual(await sums(false));
});
