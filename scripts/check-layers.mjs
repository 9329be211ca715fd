// Checks that imports run one way: between packages, and between the layers within each, without a cycle.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/**
 * `mayImport` judges the specifiers that are not relative paths. `layers` go from the bottom up: a file may import
 * values from its own layer and from earlier ones. It belongs to the layer that names it or its nearest folder, and
 * `./` stands for the files at the top of the package.
 */
const PACKAGES = {
  core: {
    mayImport: (name) => !/^(#(?!core\/)|@kindling\/|kindling-rdd|piscina)/.test(name),
    layers: [
      './',
      'keys/',
      'partitioners.ts',
      // What rows and functions are both written with.
      'values/built-ins.ts values/tokens.ts values/trail.ts functions/parcel.ts',
      'functions/inspection/',
      'functions/source/',
      'functions/modules/ shared-exports.ts',
      'functions/classes/',
      'values/',
      'snapshot.ts',
      'functions/packing/',
      'functions/unpacking/',
      'functions/',
      'insight/',
      'plan/',
      'builtins/',
      'operators/',
      'actions/',
      // A reader's warnings travel in an accumulator.
      'api/shared-variables.ts',
      'files/',
      'api/',
    ],
  },
  executor: {
    mayImport: (name) => !/^(#(?!core\/)|@kindling\/|kindling-rdd)/.test(name),
    layers: [
      './',
      'generated/',
      'memory/',
      'columns/ memory/heap-watch.ts memory/size.ts',
      'blocks/',
      'loops/',
      'kernels/',
      'files/',
      'task/',
      'pool/',
      'driver/',
      'engine.ts index.ts',
    ],
  },
  spark: {
    // It adds no dependency to what local users install.
    mayImport: (name) => /^(#core\/|#executor\/|node:)/.test(name),
    layers: ['./', 'host/', 'driver/'],
  },
  bench: {
    // Two baselines use the libraries that Kindling itself is built on.
    mayImport: (name) => ['kindling-rdd', 'piscina', 'hyparquet'].includes(name) || name.startsWith('node:'),
    layers: ['./ peers/ workloads/'],
  },
};

const IMPORT = /\b(?:from|import)\s*\(?\s*['"]([^'"\n]+)['"]/g;
const TYPE_IMPORT = /^(?:import|export) type (?:\{[^}]*\}|\* as \w+|\w+) from '[^']+'/gm;
const COMMENT_LINE = /^\s*(\/\/|\/?\*).*$/gm;

function complain(message) {
  console.error(message);
  process.exitCode = 1;
}

function specifiersIn(code) {
  // Error messages quote import statements too.
  const isQuoted = ({ index }) => /['"`]/.test(code.slice(code.lastIndexOf('\n', index) + 1, index));
  return [...code.matchAll(IMPORT)].filter((match) => !isQuoted(match)).map((match) => match[1]);
}

function layerOf(file, layers) {
  const names = [file, `${posix.dirname(file)}/`];
  for (let folder = posix.dirname(file); folder.includes('/'); ) {
    folder = posix.dirname(folder);
    names.push(`${folder}/`);
  }
  return names.map((name) => layers.findIndex((layer) => layer.split(' ').includes(name))).find((at) => at >= 0);
}

/** `imports` gives the files that each file imports. */
function cyclesIn(imports) {
  const cycles = [];
  const visited = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file]);
    if (visited.has(file)) return;
    visited.add(file);
    for (const imported of imports.get(file) ?? []) visit(imported, [...trail, file]);
  };
  for (const file of imports.keys()) visit(file, []);
  return cycles;
}

for (const [name, { mayImport, layers }] of Object.entries(PACKAGES)) {
  const source = `packages/${name}/src`;
  const files = readdirSync(join(root, source), { recursive: true }).filter((file) => file.endsWith('.ts'));
  const valueImports = new Map();
  for (const file of files.map((path) => path.replaceAll(sep, '/'))) {
    const code = readFileSync(join(root, source, file), 'utf8').replace(COMMENT_LINE, '');
    const isRelative = (specifier) => specifier.startsWith('.');
    const fileFor = (specifier) => posix.join(posix.dirname(file), specifier.replace(/\.js$/, '.ts'));
    for (const specifier of specifiersIn(code)) {
      const isAllowed = isRelative(specifier) ? !fileFor(specifier).startsWith('../') : mayImport(specifier);
      if (!isAllowed) complain(`${source}/${file} must not import '${specifier}'.`);
    }

    const imported = specifiersIn(code.replace(TYPE_IMPORT, '')).filter(isRelative).map(fileFor);
    valueImports.set(file, imported);
    const layer = layerOf(file, layers);
    if (layer === undefined) complain(`${source}/${file} is in no layer. Add its folder to scripts/check-layers.mjs.`);
    for (const other of imported) {
      if (layerOf(other, layers) > layer) complain(`${source}/${file} must not import ${other}, of a higher layer.`);
    }
  }
  for (const cycle of cyclesIn(valueImports)) complain(`${source} has a cycle of imports: ${cycle.join(' -> ')}.`);
}
