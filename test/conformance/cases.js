// The cases that were recorded from Spark, as tests.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { KindlingError } from 'kindling-rdd';
import { afterAll, expect, test } from 'vitest';

const cases = ['written.jsonl', 'generated.jsonl']
  .flatMap((file) =>
    readFileSync(new URL(file, import.meta.url), 'utf8')
      .trim()
      .split('\n'),
  )
  .map((line) => JSON.parse(line));

// The cases become a real module, so that their functions are ordinary closures over ordinary imports.
// `require` loads it as Node does, without Vitest's transform.
const require = createRequire(import.meta.url);
const dir = mkdtempSync(join(tmpdir(), 'kindling-conformance-'));
afterAll(() => rmSync(dir, { recursive: true }));
const library = pathToFileURL(require.resolve('kindling-rdd')).href;
writeFileSync(
  join(dir, 'cases.mjs'),
  `import { HashPartitioner, Partitioner, hashCode } from ${JSON.stringify(library)};
export const programs = [\n${cases.map(({ js }) => `async (sc) => ${js},\n`).join('')}];`,
);
const { programs } = require(join(dir, 'cases.mjs'));

/** A result in the recorded form: Maps as entries, undefined as null, numbers to 12 digits. */
function plain(value) {
  if (value === undefined) return null;
  if (value instanceof Map || Array.isArray(value)) return Array.from(value, plain);
  if (typeof value !== 'number') return value;
  if (Number.isInteger(value)) return value === 0 ? 0 : value;
  return Number.isFinite(value) ? Number(value.toPrecision(12)) : String(value);
}

const sorted = (items) => items.map((item) => JSON.stringify(item)).sort();
const canonical = { exact: (result) => result, bag: sorted, partitions: (result) => result.map(sorted) };

/** Declares a test for each case that `isChosen` by its index and its code. `context` gives the context to run it in. */
export function testCases(context, isChosen = () => true) {
  for (const [index, { name, compare, js, expect: recorded }] of cases.entries()) {
    if (!isChosen(index, js)) continue;
    test(name, async () => {
      const running = programs[index](context());
      if (compare === 'error') await expect(running, js).rejects.toBeInstanceOf(KindlingError);
      else expect(canonical[compare](plain(await running)), js).toEqual(canonical[compare](plain(recorded)));
    });
  }
}
