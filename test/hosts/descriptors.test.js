import { expect, test } from 'vitest';
import { outputOf, run } from '../support/processes.js';
import { script } from '../support/scripts.js';

/** What a script prints as JSON. It may open 128 files, and `exhaust()` takes all that are left until it is undone. */
async function withFewDescriptors(body) {
  const { path } = script(`
    function exhaust() {
      const held = [];
      try { for (;;) held.push(fs.openSync(import.meta.filename)); } catch {}
      return () => held.forEach((fd) => fs.closeSync(fd));
    }
    const outcome = (job) => job.catch((error) => error.code);
    ${body}`);
  return JSON.parse(await outputOf(run('sh', ['-c', 'ulimit -n 128 && exec "$0" "$1"', process.execPath, path])));
}

test.skipIf(process.platform === 'win32')(
  'a lack of descriptors is waited out or named, and loses nothing',
  async () => {
    const { before, brief, lasting, after } = await withFewDescriptors(`
    const sc = createContext({ parallelism: 4, spillDir });
    const random = sc.range(0, 100, 1, 1).map(() => Math.random()).persist('DISK_ONLY');
    const text = sc.textFile(import.meta.filename, 1);
    const jobs = [() => random.sum(), () => text.count(), () => sc.range(0, 5, 1, 1).persist('DISK_ONLY').count()];
    const all = () => Promise.all(jobs.map((job) => outcome(job())));
    // Each thread loads its code while it can.
    await sc.union(Array(4).fill(text)).count();
    const before = await all();
    let undo = exhaust();
    setTimeout(undo, 100);
    const brief = await all();
    undo = exhaust();
    const lasting = await all();
    undo();
    console.log(JSON.stringify({ before, brief, lasting, after: await all() }));`);
    expect(before).toEqual([expect.any(Number), expect.any(Number), 5]);
    expect({ brief, lasting, after }).toEqual({
      brief: before,
      lasting: Array(3).fill('TOO_MANY_OPEN_FILES'),
      after: before,
    });
  },
);

test.skipIf(process.platform === 'win32')(
  'code that could not be loaded for lack of them is loaded later',
  async () => {
    const outcomes = await withFewDescriptors(`
    const undo = exhaust();
    const sc = createContext({ parallelism: 1 });
    const jobs = [async () => sc.range(0, 3).count(), async () => sc.range(0, 3).map((i) => i + 1).sum()];
    const all = () => Promise.all(jobs.map((job) => outcome(job())));
    const during = await all();
    undo();
    console.log(JSON.stringify([...during, ...(await all())]));`);
    expect(outcomes).toEqual(['TOO_MANY_OPEN_FILES', 'TOO_MANY_OPEN_FILES', 3, 6]);
  },
);

test.skipIf(process.platform === 'win32')('commands, pipes and packages outlast a lack of descriptors', async () => {
  const outcomes = await withFewDescriptors(`
    const { execFileSync, spawn } = await import('node:child_process');
    const folder = import.meta.dirname + '/node_modules/hidden-state';
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(folder + '/package.json', '{ "type": "module", "exports": "./index.js" }');
    fs.writeFileSync(folder + '/index.js', 'const f = new Intl.NumberFormat("en"); export const format = (n) => f.format(n);');
    const { format } = await import('hidden-state');
    const fifo = folder + '/fifo';
    execFileSync('mkfifo', [fifo]);
    spawn('sh', ['-c', 'echo a > "$0"', fifo], { stdio: 'ignore', timeout: 60000 });
    const sc = createContext({ parallelism: 1, spillDir });
    const one = sc.range(1000, 1001);
    const piped = one.pipe(['cat']);
    const lines = sc.textFile(fifo);
    await sc.textFile(import.meta.filename).map((line) => line + fs.constants.O_RDONLY).count();
    await piped.max();
    let undo = exhaust();
    setTimeout(undo, 100);
    const brief = await outcome(piped.max());
    const jobs = [() => piped.max(), () => lines.first(), async () => one.map((n) => format(n)).first()];
    const lasting = [];
    for (const job of jobs) {
      undo = exhaust();
      lasting.push(await outcome(job()));
      undo();
    }
    const after = await Promise.all(jobs.map((job) => outcome(job())));
    console.log(JSON.stringify({ brief, lasting, after }));`);
  expect(outcomes).toEqual({
    brief: '1000',
    lasting: Array(3).fill('TOO_MANY_OPEN_FILES'),
    after: ['1000', 'a', '1,000'],
  });
});
