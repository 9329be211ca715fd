// Runs the code blocks of the manual. What follows a block's language says what it is:
//   js             a program. Each line of the form `console.log(…); // => text` must print that text, once
//   js continued   more of the program before it
//   sh run         commands that must succeed
//   text output    the next part of all else that the program or the commands before it print
//   csv file=a.csv a file, in any language, for the examples after it on that page
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { outputOf, run, runNode } from './processes.js';
import { root } from './scratch.js';

const BLOCK = /^( *)```(\w+) *(.*)\n([\s\S]*?)^\1``` *$/gm;
const PROMISED_LINE = /^(\s*)console\.log(\(.*\));? *\/\/ => (.*)$/;

/** The examples of a Markdown file, given by its path in the checkout. */
export function examplesIn(file) {
  const text = readFileSync(join(root, file), 'utf8').replaceAll('\r\n', '\n');
  const [examples, files] = [[], {}];
  for (const { 2: language, 3: role, 4: code, index } of text.matchAll(BLOCK)) {
    const last = examples.at(-1);
    const line = text.slice(0, index).split('\n').length;
    if (role.startsWith('file=')) files[role.slice('file='.length)] = code;
    else if (role === 'output') last.output = (last.output ?? '') + code;
    else if (role === 'continued') Object.assign(last, { code: last.code + code, files: { ...files } });
    else if (role === 'run' || (role === '' && language === 'js'))
      examples.push({ file, line, code, isShell: role === 'run', files: { ...files } });
    else if (role !== '') throw new Error(`${file}:${line} has a block of the unknown kind '${role}'.`);
  }
  return examples;
}

/** Makes packages of the tests, or of the checkout's root, importable in a scratch project. */
export function linkPackages(dir, names, from = 'test') {
  for (const name of names) {
    mkdirSync(dirname(join(dir, 'node_modules', name)), { recursive: true });
    symlinkSync(join(root, from, 'node_modules', name), join(dir, 'node_modules', name), 'junction');
  }
  return dir;
}

/** Runs an example in `dir`, with `env` added to the environment. It must give no warning. */
export async function expectExampleToRun({ code, isShell, files = {}, output }, dir, env) {
  // Node breaks long values over several lines.
  const squeeze = (text) => text.replace(/\s+/g, ' ').trim();
  const promised = [];
  // Such a line's output is framed in control characters, to tell it from whatever else the example prints.
  const lines = code.split('\n').map((line, index) => {
    const [, indent, args, text] = PROMISED_LINE.exec(line) ?? [];
    if (args === undefined) return line;
    promised.push([index, squeeze(text)]);
    const formatted = `process.getBuiltinModule('node:util').format${args}`;
    return `${indent}process.stdout.write('\\x02${index}\\x02' + ${formatted} + '\\x02');`;
  });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(dir, name), content);
  if (!isShell) writeFileSync(join(dir, 'example.mjs'), lines.join('\n'));

  const options = { cwd: dir, env: { ...process.env, FORCE_COLOR: undefined, ...env } };
  const result = await (isShell ? run('sh', ['-ec', code], options) : runNode(['example.mjs'], options));
  const pieces = (await outputOf(result)).split('\x02');
  const printed = [];
  for (let i = 1; i < pieces.length; i += 3) printed.push([Number(pieces[i]), squeeze(pieces[i + 1])]);
  expect(printed.sort(([a], [b]) => a - b)).toEqual(promised);
  if (output !== undefined) expect(pieces.filter((_, i) => i % 3 === 0).join('')).toBe(output);
  expect(result.stderr).not.toContain('KindlingWarning');
}
