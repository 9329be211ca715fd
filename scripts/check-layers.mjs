// Checks the direction of imports: core knows nothing of the executor, nor that of Spark, and the benchmarks use the public API only.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/** For each package, whether it may import a specifier that is not a relative path. */
const mayImport = {
  core: (name) => !/^(#(?!core\/)|@kindling\/|kindling-rdd|piscina)/.test(name),
  executor: (name) => !/^(#(?!core\/)|@kindling\/|kindling-rdd)/.test(name),
  // It adds no dependency to what local users install.
  spark: (name) => /^(#core\/|#executor\/|node:)/.test(name),
  // Two baselines use the libraries that Kindling itself is built on.
  bench: (name) => ['kindling-rdd', 'piscina', 'hyparquet'].includes(name) || name.startsWith('node:'),
};

const IMPORT = /\b(?:from|import)\s*\(?\s*['"]([^'"\n]+)['"]/g;
const COMMENT_LINE = /^\s*(\/\/|\/?\*).*$/gm;

for (const [name, allowed] of Object.entries(mayImport)) {
  const source = join(root, 'packages', name, 'src');
  for (const entry of readdirSync(source, { recursive: true }).filter((file) => file.endsWith('.ts'))) {
    const file = join(source, entry);
    const code = readFileSync(file, 'utf8').replace(COMMENT_LINE, '');
    for (const match of code.matchAll(IMPORT)) {
      const specifier = match[1];
      // Error messages quote import statements too.
      const line = code.slice(code.lastIndexOf('\n', match.index) + 1, match.index);
      if (/['"`]/.test(line)) continue;
      const isLocal = specifier.startsWith('.');
      if (isLocal ? resolve(dirname(file), specifier).startsWith(source + sep) : allowed(specifier)) continue;
      console.error(`${relative(root, file)} must not import '${specifier}'.`);
      process.exitCode = 1;
    }
  }
}
