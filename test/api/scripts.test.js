import { describe, expect, test } from 'vitest';
import { runNode } from '../support/processes.js';
import { scratchProject } from '../support/scratch.js';
import { upTo } from './helpers.js';

describe.each(['{ parallelism: 2 }', '{ inline: true }'])('a script with %s', (options) => {
  /** The body starts on line 3, and never stops its context. */
  function run(body) {
    const script = `import { createContext } from 'kindling-rdd';\nconst sc = createContext(${options});\n${body}`;
    return runNode(['job.mjs'], { cwd: scratchProject({ 'job.mjs': script }) });
  }

  test('ends by itself without ever running a job', async () => {
    expect(await run('sc.range(0, 9).cache();')).toEqual({ status: 0, stdout: '', stderr: '' });
  });

  test('waits for an action that nothing awaits, and then ends', async () => {
    const outcome = await run('sc.range(0, 9).distinct().cache().count().then(console.log);');
    expect(outcome).toEqual({ status: 0, stdout: '9\n', stderr: '' });
  });

  test('ends with an iterator left half read', async () => {
    const outcome = await run('console.log((await sc.range(0, 9, 1, 9).toLocalIterator().next()).value);');
    expect(outcome).toEqual({ status: 0, stdout: '0\n', stderr: '' });
  });

  test("prints all of its tasks' output before the action returns", async () => {
    const { stdout, stderr } = await run(`
      await sc.range(0, 3000, 1, 4).foreach((x) => { console.log(x); if (x === 7) console.error('seven'); });
      console.log('done');`);
    const lines = stdout.trimEnd().split('\n');
    expect(lines.pop()).toBe('done');
    expect(lines.map(Number).sort((a, b) => a - b)).toEqual(upTo(3000));
    expect(stderr).toBe('seven\n');
  });

  test('prints what a failing task logged, and the line that threw', async () => {
    const { status, stdout, stderr } = await run(`await sc.range(0, 1, 1, 1).foreach(() => {
      console.log('last words');
      throw new Error('boom');
    });`);
    expect([status, stdout]).toEqual([1, 'last words\n']);
    expect(stderr).toMatch(/TaskError[\s\S]*Error: boom\n.*job\.mjs:5:/);
  });
});
