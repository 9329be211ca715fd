import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'vitest';
import { examplesIn, expectExampleToRun } from '../support/doc-examples.js';
import { outputOf, run } from '../support/processes.js';
import { root, scratchFolder } from '../support/scratch.js';
import { INSTALL_TIMEOUT_MS, installInto } from './npm.js';

// A hook's GIT_DIR or GIT_INDEX_FILE would point the commands below at the real repository.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_')));
const git = (cwd, ...args) => outputOf(run('git', args, { cwd, env }));

/** A repository of the files as they are now, so that a change is tested before it is committed. */
async function snapshot() {
  const repository = scratchFolder();
  const listing = await git(root, 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of listing.split('\0')) {
    if (file !== '' && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file));
  }
  await git(repository, 'init');
  await git(repository, 'add', '.');
  const settings = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false'];
  await git(repository, ...settings.flatMap((setting) => ['-c', setting]), 'commit', '--message', 'Snapshot');
  return repository;
}

test("the README's first example runs after an install from git", { timeout: INSTALL_TIMEOUT_MS }, async () => {
  const project = scratchFolder();
  await installInto(project, `git+${pathToFileURL(await snapshot()).href}`);
  await expectExampleToRun(examplesIn('README.md')[0], project);
});
