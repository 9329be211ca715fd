// The package's entry points for `import` and `require`. Both load the same files, and so share one copy of Kindling.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export function writeEntries(root, names) {
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const loader = readFileSync(join(root, 'dist/base/src/entry.js'), 'utf8').replace(/^export |^\/\/# .*/gm, '');
  const list = names.join(', ');
  // Importing the other entry point would have Node start its CommonJS lexer, which takes milliseconds.
  const forImport = `import * as nodeModule from 'node:module';
${loader}
const { createRequire } = nodeModule;
export const { ${list} } = loadLibrary('${version}', () => createRequire(import.meta.url));
`;
  // Bundlers act on the words `require` and `module.require`. What they pass as `module` has no file name.
  const forRequire = `'use strict';
${loader}
const self = module;
const library = loadLibrary('${version}', () => self.require('node:module').createRequire(self.filename));
Object.defineProperties(exports, { __esModule: { value: true }, [Symbol.toStringTag]: { value: 'Module' } });
${names.map((name) => `exports.${name} = library.${name};\n`).join('')}`;
  writeFileSync(join(root, 'dist/lib/index.js'), forImport);
  writeFileSync(join(root, 'dist/lib/index.cjs'), forRequire);
}
