import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { outputOf, runNode } from './processes.js';
import { root } from './scratch.js';

const BLOCK = /^( *)```js *\n([\s\S]*?)^\1``` *$/gm;
const PROMISED_LINE = /^(\s*)console\.log(\(.*\));? *\/\/ => (.*)$/;

/** The `js` blocks of a Markdown file, given by its path in the checkout. */
export function examplesIn(file) {
  const text = readFileSync(join(root, file), 'utf8').replaceAll('\r\n', '\n');
  return [...text.matchAll(BLOCK)].map((match) => ({
    file,
    line: text.slice(0, match.index).split('\n').length,
    code: match[2],
  }));
}

/**
 * Runs an example as an ES module in `dir`. Each line of the form `console.log(…); // => text` must print that text,
 * once. Runs of white space count as one space, because Node breaks long values over several lines.
 */
export async function expectExampleToRun({ code }, dir) {
  const squeeze = (text) => text.replace(/\s+/g, ' ').trim();
  const promised = [];
  // Such a line's output is framed in control characters, to tell it from whatever else the example prints.
  const lines = code.split('\n').map((line, index) => {
    const [, indent, args, text] = PROMISED_LINE.exec(line) ?? [];
    if (args === undefined) return line;
    promised.push([index, squeeze(text)]);
    const formatted = `process.getBuiltinModule('node:util').format${args}`;
    return `${indent}console.log('%s', '\\x02${index}\\x02' + ${formatted} + '\\x02');`;
  });
  writeFileSync(join(dir, 'example.mjs'), lines.join('\n'));

  const pieces = (await outputOf(runNode(['example.mjs'], { cwd: dir }))).split('\x02');
  const printed = [];
  for (let i = 1; i < pieces.length; i += 3) printed.push([Number(pieces[i]), squeeze(pieces[i + 1])]);
  expect(printed.sort(([a], [b]) => a - b)).toEqual(promised);
}
