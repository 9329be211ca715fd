import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { scratchFolder, scratchProject } from '../support/scratch.js';
import { failure, fileOf } from './support.js';

const context = useContext({ parallelism: 3, inline: true });

describe.skipIf(process.platform === 'win32')('a named pipe', () => {
  function newPipe(dir = scratchFolder()) {
    execFileSync('mkfifo', [join(dir, 'pipe')]);
    return join(dir, 'pipe');
  }

  test('is read once for all passes, also if this process writes it', async () => {
    const pipe = newPipe();
    const lines = Array.from({ length: 20_000 }, (_, i) => `line ${i}`);
    const indexed = context()
      .textFile([fileOf('first'), pipe])
      .zipWithIndex();
    const [rows] = await Promise.all([indexed.collect(), writeFile(pipe, lines.join('\n'))]);
    expect(rows).toEqual(['first', ...lines].map((line, i) => [line, i]));
    expect(await indexed.count()).toBe(20_001);
  });

  test.each([
    ['', []],
    ['a\n1', [{ a: '1' }]],
    [gzipSync('a\n1\n2'), [{ a: '1' }, { a: '2' }]],
  ])('gives rows under its own path, case %#', async (content, expected) => {
    const pipe = newPipe();
    const reading = context().csvFile(pipe, { withPath: true, minPartitions: 5 }).collect();
    await writeFile(pipe, content);
    expect(await reading).toEqual(expected.map((row) => [pipe, row]));
  });

  test('can be given up while it waits for a writer, and read later', async () => {
    const pipe = newPipe();
    const lines = context().textFile(pipe);
    await expect(lines.count({ signal: AbortSignal.timeout(20) })).rejects.toMatchObject({ code: 'CANCELLED' });
    await writeFile(pipe, 'late');
    expect(await lines.collect()).toEqual(['late']);
  });

  test('is refused where only its folder is named', async () => {
    const dir = scratchFolder();
    newPipe(dir);
    await expect(context().textFile(dir).count()).rejects.toMatchObject(failure('BAD_INPUT', /it is a pipe/));
  });
});

test('standard input serves all readers of a context, and its copy is removed', () => {
  const script = `
    import { createContext } from 'kindling-rdd';
    const sc = createContext({ parallelism: 2, spillDir: 'spill' });
    console.log(await sc.textFile('-').collect(), await sc.jsonLines('/dev/stdin').sum());
    await sc.stop();
    await createContext({ inline: true }).textFile('-').count().catch(({ code }) => console.log(code));`;
  const cwd = scratchProject({ 'job.mjs': script });
  const { stdout, stderr } = spawnSync(process.execPath, ['job.mjs'], { cwd, input: '1\n2\n', encoding: 'utf8' });
  expect(stdout + stderr).toBe("[ '1', '2' ] 3\nBAD_INPUT\n");
  expect(readdirSync(join(cwd, 'spill'))).toEqual([]);
});
