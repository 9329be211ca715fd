// Each case runs in a process of its own, because the failure that it guards against aborts the process.
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { runNode } from '../support/processes.js';
import { script } from '../support/scripts.js';

const DUCKDB = createRequire(import.meta.url).resolve('@duckdb/node-api');

/** `failBeside(f)` runs `f` in one task, and fails another as soon as `f` has called `begun()`. */
function runScript(body) {
  const { path } = script(`
    const sc = createContext({ parallelism: 2 });
    const load = () => process.getBuiltinModule('node:module').createRequire(spillDir)(${JSON.stringify(DUCKDB)});
    const connect = async () => (await load().DuckDBInstance.create(':memory:', { threads: '1' })).connect();
    const slowly = (db, ms) => db.run('select sleep_ms(' + ms + ')');
    const begun = () => fs.writeFileSync(spillDir + '/begun', '');
    const failBeside = (f) => sc.range(0, 2).foreach(async (i) => {
      if (i === 0) return f();
      while (!fs.existsSync(spillDir + '/begun')) await new Promise((resolve) => setTimeout(resolve, 5));
      throw new Error('bad row');
    });
    const tell = (job) => job.catch((error) => console.log(error.cause.message));
    ${body}`);
  return runNode([path]);
}

const QUERY =
  'async () => { const db = await connect(); setInterval(() => {}, 50); for (;;) await slowly(db, begun() ?? 400); }';
const LOOP = '() => { const { DuckDBDateValue } = load(); begun(); for (;;) new DuckDBDateValue(1).toParts(); }';

test.each([
  ['awaits a native call', QUERY],
  ['makes native calls without end', LOOP],
])('a thread that %s is ended without harm', async (_, f) => {
  const ended = await runScript(`await tell(failBeside(${f})); console.log(await sc.range(0, 3).count());`);
  expect(ended).toEqual({ status: 0, stdout: 'bad row\n3\n', stderr: '' });
});

test.each([
  ['awaits a native call', QUERY],
  ['makes native calls without end', LOOP],
])('the process can exit while a thread %s', async (_, f) => {
  const ended = await runScript(`
    sc.range(0, 1, 1, 1).foreach(${f});
    setInterval(() => fs.existsSync(spillDir + '/begun') && process.exit(7), 5);`);
  expect(ended).toEqual({ status: 7, stdout: '', stderr: '' });
});

test('stop() waits for a native call that no task has awaited', async () => {
  const ended = await runScript(`
    await sc.range(0, 1, 1, 1).foreach(async () => void slowly(await connect(), 1500));
    await sc.stop();`);
  expect(ended).toEqual({ status: 0, stdout: '', stderr: '' });
});
