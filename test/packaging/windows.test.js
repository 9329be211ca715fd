// What has gone wrong on Windows. All of it must hold on any system.
import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join, parse } from 'node:path';
import { expect, test } from 'vitest';
import { makeFolder, tryRemove } from '../../dist/base/src/folders.js';
import { runNode } from '../support/processes.js';
import { canLink, scratchFolder } from '../support/scratch.js';
import { script } from '../support/scripts.js';

test("a drive's root can be asked for as a folder, and a file cannot", () => {
  const dir = scratchFolder({ file: '' });
  makeFolder(parse(dir).root);
  expect(() => makeFolder(join(dir, 'file'))).toThrow('EEXIST');
});

test('a folder whose name is not ASCII is removed, but not what its links lead to', () => {
  const dir = scratchFolder({ 'Zoë/日本/a': '', 'kept/b': '' });
  if (canLink) symlinkSync(join(dir, 'kept'), join(dir, 'Zoë/link'), 'junction');
  expect([tryRemove(join(dir, 'Zoë')), tryRemove(join(dir, 'Zoë'))]).toEqual([true, true]);
  expect([readdirSync(dir), existsSync(join(dir, 'kept/b'))]).toEqual([['kept'], true]);
});

test('closing the console removes the spill folder, and ends the process without an error', async () => {
  const { path, spillDir } = script(`
    const sc = createContext({ inline: true, parallelism: 1, memoryLimit: 0, spillDir });
    const kept = sc.range(0, 9).cache();
    await kept.count();
    fs.writeSync(1, String(fs.readdirSync(spillDir).length));
    setInterval(() => kept, 1000);
    process.emit('SIGHUP', 'SIGHUP');`);
  const { status, stdout, stderr } = await runNode([path]);
  expect([status, stdout, readdirSync(spillDir)]).toEqual([process.platform === 'win32' ? 1 : 'SIGHUP', '1', []]);
  expect(stderr).not.toContain('Error');
});
