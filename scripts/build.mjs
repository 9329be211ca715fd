// Compiles the packages, then joins all but the benchmarks into dist/lib. Every thread loads the library as it starts,
// and one CommonJS file loads several times as fast as a hundred ES modules. What is imported on demand stays apart.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rollup } from 'rollup';
import { constantImports } from './build/constant-imports.mjs';
import { embeddedPackages, isEmbedded } from './build/embedded-packages.mjs';
import { writeEntries } from './build/entries.mjs';
import { writeTypes } from './build/types.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const lib = join(root, 'dist/lib');
const executor = (file) => join(root, 'dist/executor/src', file);

// Or what a renamed file once compiled to would be packed for ever.
rmSync(join(root, 'dist'), { recursive: true, force: true });

const compiler = [join(root, 'node_modules/typescript/bin/tsc'), '-p', join(root, 'tsconfig.build.json')];
// Comments belong in the declarations. In the code, every thread would have to read past them.
for (const flags of [['--emitDeclarationOnly'], ['--declaration', 'false', '--removeComments', '--noCheck']]) {
  if (spawnSync(process.execPath, [...compiler, ...flags], { stdio: 'inherit' }).status !== 0) process.exit(1);
}

const compiledModules = {
  name: 'compiled-modules',
  resolveId: (id) => (id.startsWith('#') ? join(root, 'dist', id.slice(1).replace('/', '/src/')) : null),
  load(id) {
    if (!id.startsWith(join(root, 'dist'))) return null;
    const code = readFileSync(id, 'utf8').replace(/^\/\/# sourceMappingURL=.*$/m, '');
    return { code, map: readFileSync(`${id}.map`, 'utf8') };
  },
  resolveImportMeta: (property) => (property === 'url' ? "require('node:url').pathToFileURL(__filename).href" : null),
};

/** V8 holds a script with one such character at two bytes for each. They occur only in literals and comments. */
const asciiOnly = {
  name: 'ascii-only',
  generateBundle(_, files) {
    const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    for (const file of Object.values(files))
      if (file.type === 'chunk') file.code = file.code.replace(/[\u0080-\uffff]/g, escaped);
  },
};

const codeCache = join(root, 'dist/base/src/code-cache.js');
const sandbox = join(root, 'dist/base/src/sandbox.js');

/** Has the chunks load each other through the code cache. */
const cachedChunks = {
  name: 'cached-chunks',
  buildStart() {
    this.emitFile({ type: 'chunk', id: codeCache, name: 'code-cache', preserveSignature: 'allow-extension' });
  },
  intro: ({ name }) => (name === 'code-cache' ? '' : "require = require('./code-cache.cjs').requireChunk;"),
  renderDynamicImport: ({ moduleId, targetChunk }) =>
    targetChunk || moduleId === codeCache ? null : { left: "require('./code-cache.cjs').importModule(", right: ')' },
};

/** The large chunks, each of which imports only from those before it. */
const CHUNKS = ['main', 'thread', 'shared', 'driver'];

const input = {
  'public-api': executor('index.js'),
  engine: executor('engine.js'),
  worker: executor('pool/worker.js'),
  'remote-stores': join(root, 'dist/stores/src/catalog/remote-stores.js'),
  transfer: join(root, 'dist/stores/src/transfer/thread.js'),
  spark: join(root, 'dist/spark/src/driver/spark-executor.js'),
  'spark-host': join(root, 'dist/spark/src/host/main.js'),
};
const bundle = await rollup({
  input,
  external: (id) => !/^[.#\0]/.test(id) && !isAbsolute(id) && !isEmbedded(id),
  plugins: [compiledModules, ...embeddedPackages(root), cachedChunks, constantImports(CHUNKS), asciiOnly],
  onwarn(warning) {
    if (warning.code !== 'CIRCULAR_DEPENDENCY') throw new Error(warning.message);
  },
});

function reachableFrom(entry, importsOf) {
  const reached = new Set([entry]);
  for (const each of reached) for (const imported of importsOf(each)) reached.add(imported);
  return reached;
}

/**
 * What both the driver and a thread load at once is `main`, and the rest of what a thread does is `thread`. The rest of
 * what the driver loads at once is `shared` if a thread may come to need it, and otherwise `driver`.
 */
function chunksFrom(getModuleInfo) {
  const driver = reachableFrom(input['public-api'], (id) => getModuleInfo(id).importedIds);
  const anyImports = (id) => [...getModuleInfo(id).importedIds, ...getModuleInfo(id).dynamicallyImportedIds];
  const inThreads = reachableFrom(input.worker, anyImports);
  const thread = reachableFrom(input.worker, (id) => getModuleInfo(id).importedIds);
  return [
    { name: 'main', modules: new Set([...driver].filter((id) => thread.has(id))) },
    { name: 'thread', modules: thread },
    { name: 'shared', modules: new Set([...driver].filter((id) => inThreads.has(id))) },
    { name: 'driver', modules: driver },
  ];
}

let chunks;
function chunkOf(id, { getModuleInfo }) {
  chunks ??= chunksFrom(getModuleInfo);
  if (id === codeCache || id === sandbox) return 'code-cache';
  if (getModuleInfo(id).isEntry) return undefined;
  return chunks.find(({ modules }) => modules.has(id))?.name;
}

const { output } = await bundle.write({
  dir: lib,
  format: 'cjs',
  exports: 'auto',
  generatedCode: 'es2015',
  hoistTransitiveImports: false,
  sourcemap: true,
  manualChunks: chunkOf,
  entryFileNames: '[name].cjs',
  chunkFileNames: '[name].cjs',
});

writeEntries(root, output.find(({ fileName }) => fileName === 'public-api.cjs').exports);
writeTypes(root);
