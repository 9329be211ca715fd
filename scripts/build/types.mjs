// Gathers the public declarations in dist/types. They are marked as CommonJS and import each other by relative paths,
// which TypeScript accepts under each of its module settings.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';

const ENTRY = 'executor/src/index.js';
const IMPORTED = /(?<=(?:from |import ?\(?)['"])[#.][^'"]*\.js(?=['"])/g;
const COMMENT_OR_IMPORTED = new RegExp(`/\\*[^]*?\\*/|${IMPORTED.source}`, 'g');

export function writeTypes(root) {
  const modules = new Set([ENTRY]);
  for (const module of modules) {
    const [file, folder] = [module.replace(/js$/, 'd.ts'), posix.dirname(module)];
    const text = readFileSync(join(root, 'dist', file), 'utf8').replace(COMMENT_OR_IMPORTED, (found) => {
      if (found.startsWith('/*')) return found;
      const imported = found.startsWith('#') ? found.slice(1).replace('/', '/src/') : posix.join(folder, found);
      modules.add(imported);
      return posix.relative(folder, imported).replace(/^(?!\.)/, './');
    });
    mkdirSync(join(root, 'dist/types', folder), { recursive: true });
    writeFileSync(join(root, 'dist/types', file), text);
  }
  writeFileSync(join(root, 'dist/types/package.json'), '{ "type": "commonjs" }\n');
  for (const name of ['index.d.ts', 'index.d.cts'])
    writeFileSync(join(root, 'dist/lib', name), `export * from '../types/${ENTRY}';\n`);
}
