import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

/** The root of the checkout. */
export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Windows lets few users make links, and Wine only pretends to. */
export const canLink = process.platform !== 'win32';

/** Makes a folder that holds `files` (relative path → content) and is removed when the current test ends. */
export function scratchFolder(files = {}) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'kindling-test-')));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
  return dir;
}

/** A scratch folder whose scripts can import 'kindling-rdd'. */
export function scratchProject(files = {}) {
  const dir = scratchFolder(files);
  mkdirSync(join(dir, 'node_modules'), { recursive: true });
  // Under Wine, the scratch folders lie below one where it is installed.
  if (process.env.MODE !== 'windows') symlinkSync(root, join(dir, 'node_modules', 'kindling-rdd'), 'junction');
  return dir;
}
