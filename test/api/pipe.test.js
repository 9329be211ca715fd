import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';
import { failureOf, layoutOf, upTo } from './helpers.js';

const context = useContext();
const node = (code, ...args) => [process.execPath, '-e', code, ...args];
const one = () => context().range(0, 1, 1, 1);

test('each partition, even an empty one, goes through a process of its own', async () => {
  const count = node("console.log(require('fs').readFileSync(0, 'utf8').split('\\n').length - 1)");
  expect(await layoutOf(context().range(0, 2, 1, 3).pipe(count))).toEqual([['0'], ['1'], ['1']]);
});

test('more text than a pipe holds flows both ways, with characters split between chunks', async () => {
  const lines = upTo(40_000).map((i) => `${i} 日本語😀`);
  const back = await context().parallelize(lines, 1).pipe(['cat']).collect();
  expect(back.join('\n')).toBe(lines.join('\n'));
});

test('no shell reads the arguments', async () => {
  const argument = '$HOME; echo "*"';
  expect(await one().pipe(node('console.log(process.argv[1])', argument)).collect()).toEqual([argument]);
});

test('env adds to the environment, and cwd sets the folder', async () => {
  const cwd = scratchFolder();
  const command = node("console.log([process.env.GREETING, 'PATH' in process.env, process.cwd()].join('\\n'))");
  expect(
    await one()
      .pipe(command, { env: { GREETING: 'hi' }, cwd })
      .collect(),
  ).toEqual(['hi', 'true', cwd]);
});

test('any line ending will do, and the last line needs none', async () => {
  expect(await one().pipe(node("process.stdout.write('a\\r\\n\\nb\\rc')")).collect()).toEqual(['a', '', 'b', 'c']);
});

test('a command may stop reading early', async () => {
  expect(await context().range(0, 1e6, 1, 1).pipe(['head', '-n', '2']).collect()).toEqual(['0', '1']);
});

test('exitCodes lists all the codes that mean success', async () => {
  const exiting = (code, exitCodes) =>
    one().pipe(node(`console.log('out'); process.exitCode = ${code}`), { exitCodes });
  expect(await exiting(1, [0, 1]).collect()).toEqual(['out']);
  expect((await failureOf(() => exiting(2, [0, 1]).count())).message).toMatch(
    /status 0 or 1.*exitCodes: \[ 0, 1, 2 \]/,
  );
  expect((await failureOf(() => exiting(0, [1]).count())).code).toBe('PIPE_FAILED');
  for (const bad of [1, [], ['1'], [-1]]) expect((await failureOf(() => exiting(0, bad))).code).toBe('BAD_ARGUMENT');
});

test.each([
  [node('process.exit(3)'), 'status 3'],
  [['kindling-no-such-program'], 'could not start'],
  [node('process.stdout.write(Buffer.of(255))'), 'UTF-8'],
])('%j fails the job', async (command, said) => {
  const error = await failureOf(() => one().pipe(command).count());
  expect(error).toMatchObject({ code: 'PIPE_FAILED', message: expect.stringContaining(said) });
});
