// A function of a plain file is read without the debugger, unless only the debugger knows that script's text.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outputOf, runNode } from '../support/processes.js';
import { scratchProject } from '../support/scratch.js';

const ESM = `import fs from 'node:fs'; import { Session } from 'node:inspector'; import { createContext } from 'kindling-rdd';`;
const CJS = `const fs = require('node:fs'), { Session } = require('node:inspector'), { createContext } = require('kindling-rdd');`;

const program = (header, first = '') => `${header} ${first}
const asked = new Set(), { post } = Session.prototype;
Session.prototype.post = function (method, ...rest) { asked.add(method); return post.call(this, method, ...rest); };
createContext({ inline: true }).range(0, 1)
  .map(() => [(function () { return this === undefined; })(), new Error().stack.split('\\n')[1]]).first()
  .then(([isStrict, frame]) => console.log(JSON.stringify({ isStrict, frame, debugs: asked.has('Debugger.enable') })));`;

const REWRITE = `fs.writeFileSync(process.argv[1], '\\n' + fs.readFileSync(process.argv[1]));`;

test.each([
  ['an ES module', 'main.mjs', program(ESM), { isStrict: true, debugs: false }],
  ['a CommonJS file', 'main.cjs', program(CJS), { isStrict: false, debugs: false }],
  ['a file that has changed since', 'main.mjs', program(ESM, REWRITE), { isStrict: true, debugs: true }],
  ['a file that names a source map', 'main.cjs', `${program(CJS)}\n//# source${''}MappingURL=x.map`, { debugs: false }],
  [
    'a file that renames itself',
    'main.cjs',
    `//# source${''}URL=main.cjs ${program(CJS).replace('\n', ' ')}`.replace('main.cjs ', 'main.cjs\n'),
    { debugs: true },
  ],
])('%s', async (_, file, code, expected) => {
  const output = await outputOf(runNode([join(scratchProject({ [file]: code }), file)]));
  expect(JSON.parse(output)).toMatchObject({ ...expected, frame: expect.stringContaining(`${file}:5:63`) });
});

test.each([
  ['uses its argument', 'export const f = (x) => x + 1;', false],
  [
    'has an effect first',
    'export const f = (x) => { globalThis.calls = (globalThis.calls ?? 0) + 1; return x + 1; };',
    true,
  ],
  ['runs long first', 'export const f = (x) => { while (typeof x !== "number"); return x + 1; };', true],
])('an imported function that %s is never run for real by the driver', async (_, helper, debugs) => {
  const main = `${ESM} import { f } from './helper.mjs';
const asked = new Set(), { post } = Session.prototype;
Session.prototype.post = function (method, ...rest) { asked.add(method); return post.call(this, method, ...rest); };
const sum = await createContext({ parallelism: 1 }).range(0, 3).map(f).sum();
console.log(JSON.stringify({ sum, calls: globalThis.calls ?? 0, debugs: asked.has('Debugger.enable') }));`;
  const output = await outputOf(
    runNode([join(scratchProject({ 'main.mjs': main, 'helper.mjs': helper }), 'main.mjs')]),
  );
  expect(JSON.parse(output)).toEqual({ sum: 6, calls: 0, debugs });
});
