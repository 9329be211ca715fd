/** One program, run in every way that Node offers. Each rewrites functions or scopes differently. */
import { spawn } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outputOf, runNode } from '../support/processes.js';
import { root, scratchProject } from '../support/scratch.js';
import { errorOf, useTasks } from './in-task.js';

const IMPORTS = {
  esm: `import * as kindling from 'kindling-rdd'; import { basename } from 'node:path'; import _ from 'lodash';
    import { Point, nextId, lastId, scale } from './helper.EXT'; import { Token, kind } from 'modern';`,
  cjs: `const kindling = require('kindling-rdd'); const { basename } = require('node:path'); const _ = require('lodash');
    const helper = require('./helper.cjs'); const { Point, nextId, scale } = helper; const { Token, kind } = require('modern');`,
};

const HELPER = `const unused = new Intl.NumberFormat();
  EXPORT let lastId = 0;
  EXPORT function nextId() { return ++lastId; }
  EXPORT const scale = (x) => x * 2;
  EXPORT class Point { constructor(x) { this.x = x; } norm() { return scale(this.x); } }`;

/** `modern` is an installed ES module with a symbol of its own and state that cannot be copied. */
const FILES = {
  'helper.mjs': HELPER.replaceAll('EXPORT', 'export'),
  'helper.ts': HELPER.replaceAll('EXPORT', 'export'),
  'helper.cjs': `${HELPER.replaceAll('EXPORT', '')}; module.exports = { nextId, scale, Point };`,
  'node_modules/modern/package.json': '{ "name": "modern", "type": "module", "exports": "./index.js" }',
  'node_modules/modern/index.js': `const format = new Intl.NumberFormat('en'); const text = Symbol('text');
    export const kind = (n) => format.format(n);
    export class Token { constructor(value) { this[text] = value; } read() { return this[text]; } }`,
};

function program(format, { extension = 'mjs', types = false } = {}) {
  const liveId = format === 'esm' ? 'lastId' : '1';
  const nearby = format === 'esm' ? `(await import('./helper.mjs')).scale(2)` : `require('./helper.cjs').scale(2)`;
  return `${IMPORTS[format].replace('EXT', extension)}
${types ? 'interface Erased {\n  field: number;\n}\nenum Level { Low = 5 }' : 'const Level = { Low: 5 };'}
console.log('started');
const token = new Token('t');
const isStrict = () => (function () { return this; })() === undefined;
function fail(x${types ? ': number' : ''}) {
  throw new Error('failed ' + x); // THROWS
}
async function main() {
  const sc = kindling.createContext({ parallelism: 2, progress: false });
  const one = sc.parallelize([3], 1);
  const [point] = await one.map((x) => new Point(x)).repartition(2).filter((p) => p instanceof Point).collect();
  const [values] = await one.map((x) => {
    const inner = () => scale(x) + Level.Low;
    return [inner(), basename('a/b'), _.sum([x, 1]), kind(1000), token.read(), kindling.hashCode('a'), nextId(), ${liveId}];
  }).collect();
  const [loaded] = await one.mapAsync(async () => ${nearby}).collect();
  const [strict] = await one.map(isStrict).collect();
  const error = await one.map((x) => fail(x)).collect().catch((caught) => caught);
  const frame = error.cause.stack.split('\\n')[1];
  console.log('RESULT' + JSON.stringify({ values, loaded, point: point instanceof Point && point.norm(), strict: strict === isStrict(), frame }));
  await sc.stop();
}
main();
`;
}

const TSX = ['--import', 'tsx'];
const typed = program('esm', { extension: 'ts', types: true });

test.each([
  { name: 'an ES module', file: 'main.mjs', code: program('esm') },
  { name: 'CommonJS', file: 'main.cjs', code: program('cjs') },
  { name: 'strict CommonJS', file: 'main.cjs', code: `'use strict';\n${program('cjs')}` },
  { name: 'tsx, as an ES module', file: 'main.ts', code: typed, flags: TSX, type: 'module' },
  { name: 'tsx, as CommonJS', file: 'main.ts', code: typed, flags: TSX },
  { name: 'node -e', code: program('cjs'), flags: ['-e', program('cjs')] },
  { name: 'node -e, as an ES module', code: program('esm'), flags: ['--input-type=module', '-e', program('esm')] },
  { name: 'the REPL', code: program('cjs'), flags: ['-i'], isTyped: true },
])('$name', async ({ file, code, flags = [], type = 'commonjs', isTyped }) => {
  const cwd = scratchProject({ ...FILES, 'package.json': JSON.stringify({ type }), [file ?? 'unused.txt']: code });
  for (const name of ['lodash', 'tsx'])
    symlinkSync(join(root, 'test/node_modules', name), join(cwd, 'node_modules', name), 'junction');
  const output = isTyped
    ? await typeIntoRepl(code, cwd)
    : await outputOf(runNode([...flags, ...(file ? [file] : [])], { cwd }));

  expect(output.match(/started/g)).toHaveLength(1);
  const { frame, ...result } = JSON.parse(/RESULT(.*)/.exec(output)[1]);
  expect(result).toEqual({ values: [11, 'b', 4, '1,000', 't', 97, 1, 1], loaded: 4, point: 6, strict: true });
  expect(frame).toContain('at fail (');
  if (!isTyped)
    expect(frame).toContain(`${file ?? ']'}:${code.split('\n').findIndex((line) => line.includes('THROWS')) + 1}:9)`);
});

async function typeIntoRepl(code, cwd) {
  const child = spawn(process.execPath, ['-i'], { cwd, timeout: 50_000 });
  let output = '';
  child.stdout.on('data', (chunk) => {
    output += chunk;
    if (/RESULT.*\n|Uncaught/.test(output)) child.stdin.end();
  });
  // `_` is the REPL's own name for the last result.
  child.stdin.write(code.replace(/\b_\b/g, 'lodash'));
  await new Promise((resolve) => child.on('close', resolve));
  return output;
}

const { context, mapped } = useTasks();

test('Vitest', async () => {
  const here = () => new Error('here');
  const error = await errorOf(() =>
    mapped(() => {
      throw here();
    }).collect(),
  );
  const position = (stack) => /loaders\.test\.js:\d+:\d+/.exec(stack)[0];
  expect(position(error.cause.stack)).toBe(position(here().stack));
  const found = context()
    .range(0, 1)
    .mapAsync(async () => [import.meta.url, (await import('node:path')).join('a')]);
  expect(await found.collect()).toEqual([[import.meta.url, 'a']]);
});
