// Checks that imports run one way, between packages and between the folders of each. Imports of types count too.
import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Packages and their folders, from the bottom up. A file imports only from its own folder and from earlier ones. */
const LAYERS = {
  base: '.',
  closures: 'format inspection source modules classes values packing unpacking',
  core: 'keys rows builtins insight plan execution variables operators actions files api',
  columns: 'memory bytes batches encodings blocks',
  compiler: 'syntax patterns library demand values evaluator kernels loops planning',
  formats: 'compression io tables text json csv parquet objects catalog',
  stores: 'common local transfer remote http s3 catalog',
  executor: 'memory blocks protocol keys kernels task pool driver .',
  spark: 'protocol host driver',
};
const ORDER = Object.entries(LAYERS).flatMap(([name, folders]) => folders.split(' ').map((each) => `${name}/${each}`));

const IMPORT = /^(?:import|export)( type)? [^;]*?from '([^']+)';$|\bawait import\('([^']+)'\)/gm;
const packages = fileURLToPath(new URL('../packages/', import.meta.url));

function complain(message) {
  console.error(message);
  process.exitCode = 1;
}

/** A file is named by its package and its path under `src`, as in `core/plan/ops.ts`. */
function layerOf(file) {
  const [name, folder, ...rest] = file.split('/');
  return ORDER.indexOf(`${name}/${rest.length > 0 ? folder : '.'}`);
}

/** The project's own files that a file imports. */
function importsOf(file) {
  const code = readFileSync(packages + file.replace('/', '/src/'), 'utf8');
  return [...code.matchAll(IMPORT)].flatMap(([, isType, written, awaited]) => {
    const specifier = (written ?? awaited).replace(/\.js$/, '.ts');
    if (!/^[.#]/.test(specifier)) return [];
    return { isType, target: specifier[0] === '#' ? specifier.slice(1) : posix.join(posix.dirname(file), specifier) };
  });
}

const imports = new Map();
for (const name of readdirSync(packages)) {
  for (const path of readdirSync(`${packages}${name}/src`, { recursive: true })) {
    const file = `${name}/${path.replaceAll(sep, '/')}`;
    if (file.endsWith('.ts')) imports.set(file, importsOf(file));
  }
}

for (const [file, imported] of imports) {
  // The benchmarks use the public API alone.
  const isBench = file.startsWith('bench/');
  if (!isBench && layerOf(file) < 0) complain(`${file} is in no layer. Add its folder to scripts/check-layers.mjs.`);
  for (const { target } of imported) {
    const isAllowed = isBench ? target.startsWith('bench/') : layerOf(target) >= 0 && layerOf(target) <= layerOf(file);
    if (!isAllowed) complain(`${file} must not import ${target}.`);
  }
}

// Within a folder, types may refer to each other. Values must not, or one would be used before it is set.
const visited = new Set();
function findCycles(file, trail) {
  if (trail.includes(file)) complain(`These import each other: ${trail.slice(trail.indexOf(file)).join(', ')}.`);
  if (visited.has(file)) return;
  visited.add(file);
  for (const { isType, target } of imports.get(file) ?? []) if (!isType) findCycles(target, [...trail, file]);
}
for (const file of imports.keys()) findCycles(file, []);
