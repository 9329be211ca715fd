// The build copies this into both of the package's entry points, so it imports nothing. A bundler may copy those into
// a program in turn, and must find nothing in them to follow: threads need the library as files.

/** This is a plain `Error`, since `KindlingError` is part of the library that could not be loaded. */
function refusal(message: string, cause?: unknown): Error {
  return Object.assign(new Error(message, cause === undefined ? {} : { cause }), { code: 'CANNOT_IMPORT' });
}

function checkRuntime(): void {
  const { bun, deno, node } = process.versions;
  if (bun !== undefined || deno !== undefined) {
    throw refusal(
      `Kindling runs only on Node.js, not on ${bun === undefined ? 'Deno' : 'Bun'}: it reads the variables of your ` +
        "functions through Node's inspector. Start this program with node.",
    );
  }
  if (typeof process.getBuiltinModule !== 'function')
    throw refusal(`Kindling cannot run on Node ${node}. Use Node 20.20, or 22.3 and later.`);
}

function loadInstalled(version: string): unknown {
  const { createRequire } = process.getBuiltinModule('node:module');
  const { realpathSync } = process.getBuiltinModule('node:fs');
  const refuse = (problem: string, cause?: unknown): Error =>
    refusal(
      `Kindling was bundled into this program, but its threads load it from its own files, and ${problem}. Mark ` +
        'kindling-rdd as external in your bundler (esbuild: --external:kindling-rdd), and install it beside the bundle.',
      cause,
    );
  let requireThere: NodeJS.Require;
  let installed: string;
  try {
    requireThere = createRequire(typeof __filename === 'string' ? __filename : realpathSync(process.argv[1]));
    installed = requireThere('kindling-rdd/package.json').version;
  } catch (cause) {
    throw refuse('they are not there', cause);
  }
  if (installed !== version) throw refuse(`those are of version ${installed}, not ${version}`);
  return requireThere('kindling-rdd');
}

/** `requireHere` gives the entry point's `require`. In a bundle it fails, or finds no library. */
export function loadLibrary(version: string, requireHere: () => NodeJS.Require): unknown {
  checkRuntime();
  let load: NodeJS.Require;
  let library: string;
  try {
    load = requireHere();
    library = load.resolve('./public-api.cjs');
  } catch {
    return loadInstalled(version);
  }
  return load(library);
}
