// A job is optimized for what it means, however a tool has rewritten its text.
import { realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outputOf, runNode } from '../support/processes.js';
import { root, scratchProject } from '../support/scratch.js';

const { transformSync } = createRequire(realpathSync(join(root, 'test/node_modules/tsx/package.json')))('esbuild');

const PROGRAM = `
  import { createContext } from 'kindling-rdd';

  enum Status { Ok = 200, Missing = 404 }
  interface Hit { status: Status; user?: { name: string }; ms: number; path: string }
  const LIMITS = { slow: 5 } as const;
  const nameOf = ({ user }: Hit): string => user?.name ?? 'nobody';

  async function main(): Promise<void> {
    const sc = createContext({ parallelism: 1 });
    const totals = sc
      .textFile('hits.jsonl')
      .map((line): Hit => JSON.parse(line))
      .filter((hit) => hit.status === Status.Ok)
      .map((hit) => {
        const isSlow = (ms: number): boolean => ms > LIMITS.slow;
        return [nameOf(hit), { ms: hit.ms, slow: isSlow(hit.ms) ? 1 : 0 }] as const;
      })
      .reduceByKey((a, b) => ({ ms: a.ms + b.ms, slow: a.slow + b.slow }));
    const reads = /parses only (.*?)]/.exec(totals.explain())?.[1].split(', ').sort();
    const stages: object[] = [];
    sc.on('stageEnd', ({ metrics }) => stages.push(metrics));
    console.log(JSON.stringify({ reads, totals: Object.fromEntries(await totals.collect()), first: stages[0] }));
  }
  main();
`;
const HITS = [
  { status: 200, user: { name: 'ann', age: 1 }, ms: 7, path: '/' },
  { status: 404, user: { name: 'ann', age: 1 }, ms: 9, path: '/' },
  { status: 200, ms: 2, path: '/' },
];

const built = (options) => transformSync(PROGRAM, { loader: 'ts', ...options }).code;

test.each([
  { name: 'tsx, as an ES module', file: 'main.mts', flags: ['--import', 'tsx'], code: PROGRAM },
  { name: 'tsx, as CommonJS', file: 'main.ts', flags: ['--import', 'tsx'], code: PROGRAM },
  { name: 'minified', file: 'main.mjs', code: built({ minify: true }) },
  { name: 'built for ES2017', file: 'main.cjs', code: built({ target: 'es2017', format: 'cjs', keepNames: true }) },
])('$name', async ({ file, flags = [], code }) => {
  const cwd = scratchProject({ [file]: code });
  writeFileSync(join(cwd, 'hits.jsonl'), `${HITS.map((hit) => JSON.stringify(hit)).join('\n')}\n`.repeat(10_000));
  symlinkSync(join(root, 'test/node_modules/tsx'), join(cwd, 'node_modules/tsx'), 'junction');
  expect(JSON.parse(await outputOf(runNode([...flags, file], { cwd })))).toMatchObject({
    reads: ['ms', 'status', 'user.name'],
    totals: { ann: { ms: 70_000, slow: 10_000 }, nobody: { ms: 20_000, slow: 0 } },
    first: { compiledRows: 30_000, slowRows: 0 },
  });
});
