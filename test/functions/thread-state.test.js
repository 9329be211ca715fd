// What a thread sees of the program's process, globals and packages, and what it finishes before it ends.
import { readFileSync } from 'node:fs';
import { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { runNode } from '../support/processes.js';
import { scratchProject } from '../support/scratch.js';
import { script } from '../support/scripts.js';
import { useWarnings } from '../support/warnings.js';

const context = useContext({ parallelism: 1 });
const warnings = useWarnings();
const inTask = (f) => context().range(0, 1).map(f).first();

test('a global arrives by any spelling', async () => {
  globalThis.testRates = { euro: 2 };
  Object.defineProperty(globalThis, 'testHidden', { value: 3, configurable: true });
  const [alias, name] = [globalThis, 'testRates'];
  try {
    const seen = await inTask(() => {
      const { testRates: rates, crypto } = globalThis;
      return [
        rates.euro,
        alias.testRates.euro,
        global[name].euro,
        'testRates' in globalThis,
        globalThis.testHidden,
        typeof crypto,
      ];
    });
    expect(seen).toEqual([2, 2, 2, true, 3, 'object']);
    expect(await inTask(() => testHidden)).toBe(3);
    await context()
      .parallelize([name])
      .map((key) => globalThis[key])
      .count();
    expect(warnings('KINDLING_LOST_SETTING').join()).toMatch(/lack your globals.*testRates/);
  } finally {
    delete globalThis.testRates;
    delete globalThis.testHidden;
  }
});

test('a replaced built-in gets a warning', async () => {
  const { hypot } = Math;
  Math.hypot = () => 0;
  const result = inTask(() => Math.hypot(3, 4));
  Math.hypot = hypot;
  await result;
  expect(warnings('KINDLING_LOST_SETTING').join()).toMatch(/`Math.hypot`.*setup/);
});

test('a function that only reads fields of what cannot travel is told to copy those', () => {
  const request = Object.assign(new IncomingMessage(null), { url: '/a' });
  const paths = context().parallelize(['/a']);
  expect(() => paths.filter((path) => request.url.startsWith(path))).toThrow('const { url } = request');
  expect(() => paths.filter(() => request.read())).toThrow('perThread');
});

test("a task sees the program's arguments and a later time zone, and no module takes itself for the entry", async () => {
  const { path } = script(`
import { fromModule } from 'kindling-rdd';
const lib = spillDir + '/lib.mjs';
fs.writeFileSync(lib, 'export default () => [process.argv[1].endsWith("main.mjs"), ...process.argv.slice(2)];');
const one = createContext({ parallelism: 1 }).range(0, 1);
await one.map(() => new Date(0).getHours()).first();
process.env.TZ = 'Asia/Tokyo';
const own = await one.map(() => [process.argv[1].endsWith('main.mjs'), process.argv[2], new Date(0).getHours()]).first();
console.log(JSON.stringify([own, await one.map(fromModule(lib)).first()]));`);
  expect(JSON.parse((await runNode([path, 'ERROR'])).stdout)).toEqual([
    [true, 'ERROR', 9],
    [false, 'ERROR'],
  ]);
});

test("a package's setting that a thread lacks gets a warning, and its counters and caches do not", async () => {
  const source = `let zone = 'UTC'; let calls = 0; let last;
export const setZone = (value) => { zone = value; };
export function format(n) { calls++; last = [n]; return n + zone + format.digits; }
format.digits = 2;`;
  const names = ['field', 'variable', 'repeated', 'only-in-setup', 'untouched'];
  const packages = names.flatMap((name) => [
    [`node_modules/${name}/index.js`, source],
    [`node_modules/${name}/package.json`, '{ "type": "module", "exports": "./index.js" }'],
  ]);
  const dir = scratchProject({
    ...Object.fromEntries(packages),
    'main.mjs': `import { createContext } from 'kindling-rdd';
${names.map((name, i) => `import { format as f${i}, setZone as set${i} } from '${name}';`).join('\n')}
f0.digits = 5; set1('CET'); set2('CET'); f4(1);
const sc = createContext({ parallelism: 1, setup: () => { set2('CET'); set3('CET'); } });
await sc.range(0, 1).map((n) => [f0(n), f1(n), f2(n), f3(n), f4(n)]).count();`,
  });
  const { stderr } = await runNode([join(dir, 'main.mjs')]);
  expect(Array.from(stderr.matchAll(/set `(.*?)`.*setup/g), ([, name]) => name)).toEqual([
    'field: format.digits',
    'variable: zone',
  ]);
});

test.each([
  ['stopped', 'await sc.stop(); process.exit();'],
  ['left open', ''],
])('output that a task did not await is finished when the context is %s', async (_, ending) => {
  const { path, spillDir } = script(`
import { createGzip, createGunzip } from 'node:zlib';
const sc = createContext({ parallelism: 1 });
await sc.range(0, 1e4, 1, 1).foreachPartition((rows) => {
  const out = createGzip();
  out.pipe(createGunzip()).pipe(fs.createWriteStream(spillDir + '/rows'));
  for (const n of rows) out.write(n + '\\n');
  out.end();
  setTimeout(() => fs.appendFileSync(spillDir + '/log', 'timer '), 150);
  process.on('exit', () => fs.appendFileSync(spillDir + '/log', 'exit'));
});
${ending}`);
  expect((await runNode([path])).stderr).toBe('');
  const read = (name) => readFileSync(join(spillDir, name), 'utf8');
  expect([read('rows').split('\n').length - 1, read('log')]).toEqual([1e4, 'timer exit']);
});
