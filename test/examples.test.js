import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runNode } from './support/processes.js';
import { root, scratchFolder } from './support/scratch.js';

/** The ranks of the example's pages, by plain iteration. */
function ranks() {
  const links = {
    home: ['docs', 'blog'],
    docs: ['home', 'api'],
    api: ['docs'],
    blog: ['home', 'docs'],
    jobs: ['home'],
  };
  const pages = Object.keys(links);
  let rank = pages.map(() => 0.2);
  for (let round = 0; round < 20; round++) {
    const share = (from, i, to) => (links[from].includes(to) ? rank[i] / links[from].length : 0);
    rank = pages.map((to) => 0.03 + 0.85 * pages.reduce((sum, from, i) => sum + share(from, i, to), 0));
  }
  return pages.map((page, i) => `${rank[i].toFixed(3)}  ${page}`).sort((a, b) => b.localeCompare(a));
}

const expected = {
  'csv-join.mjs': ['176.00  Norway', '99.00  Nigeria', '29.00  Japan', '12.00  Unknown customer'],
  'k-means.mjs': ['(-6.0, 1.0)', '(2.0, 8.0)', '(7.0, -3.0)'],
  'log-sessions.mjs': [
    '5 sessions, of 2.0 pages and 12.0 minutes on average',
    'Malformed lines: 1',
    '3 began at /',
    '1 began at /docs',
    '1 began at /pricing',
  ],
  'page-rank.mjs': ranks(),
  'secondary-sort.mjs': [
    'attic jumped by 4.0 at minute 2500',
    'cellar jumped by 5.0 at minute 5000',
    'garden jumped by 6.0 at minute 7500',
  ],
  'word-frequencies.mjs': ['The commonest of 2 different words in words.txt:', '3  spark', '1  flame'],
};

test('every example is checked', () => {
  const examples = readdirSync(join(root, 'examples')).filter((name) => name.endsWith('.mjs'));
  expect(examples.sort()).toEqual(Object.keys(expected));
});

test.each(Object.keys(expected))('%s prints its answer, from any folder', async (name) => {
  const cwd = scratchFolder({ 'words.txt': 'Spark, spark!\nThe flame and the spark\n' });
  const args = name === 'word-frequencies.mjs' ? ['words.txt'] : [];
  const { status, stdout, stderr } = await runNode([join(root, 'examples', name), ...args], { cwd });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout.trim().split(/\n\s*/)).toEqual(expected[name]);
});
