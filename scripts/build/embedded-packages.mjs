// Some dependencies come only as ES modules. Jest, Yarn PnP and some versions of Node cannot `require` those, so they
// become part of the bundle.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import commonjs from '@rollup/plugin-commonjs';
import json from '@rollup/plugin-json';

const EMBEDDED = ['@exodus/bytes', 'hyparquet', 'hysnappy'];

export const isEmbedded = (id) => EMBEDDED.some((name) => id === name || id.startsWith(`${name}/`));

/** The plug-ins for Rollup. */
export function embeddedPackages(root) {
  const { resolve } = createRequire(join(root, 'package.json'));

  function noticeOf(name) {
    const folder = join(root, 'node_modules', name);
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name}\n\n${readFileSync(join(folder, file), 'utf8')}`;
  }

  const plugin = {
    name: 'embedded-packages',
    resolveId: (id) => (isEmbedded(id) ? resolve(id) : null),
    // What a call such as `load` asks for gets a chunk of its own, which is loaded in its place.
    transform(code) {
      const replaced = code.replace(/(?<=(?<!import)\(')[^']+(?='\))/g, (id) => {
        if (!isEmbedded(id)) return id;
        const fileName = `${id.replace(/^@|\.js$/g, '').replaceAll('/', '-')}.cjs`;
        this.emitFile({ type: 'chunk', id, fileName });
        return `./${fileName}`;
      });
      return replaced === code ? null : { code: replaced, map: null };
    },
    generateBundle() {
      this.emitFile({ type: 'asset', fileName: 'LICENSES.txt', source: EMBEDDED.map(noticeOf).join('\n\n') });
    },
  };
  return [plugin, commonjs({ include: /\.cjs$/ }), json({ compact: true, namedExports: false })];
}
