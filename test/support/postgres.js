import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { findProgram } from '../insight/programs.js';
import { outputOf, run } from './processes.js';

/** Debian keeps the server's programs off the PATH. */
const DEBIAN = '/usr/lib/postgresql';
const NOBODY = 65_534;

const debianCopies = existsSync(DEBIAN)
  ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, 'bin/initdb'))
  : [];

export const initdb = debianCopies.find(existsSync) ?? findProgram('initdb');

/** Starts an empty PostgreSQL server that listens only on a socket in its own folder. `env` leads a client to it. */
export async function startPostgres() {
  const dir = mkdtempSync(join(tmpdir(), 'kindling-pg-'));
  // It refuses to run as root.
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (user.uid) chownSync(dir, user.uid, user.gid);
  const options = { cwd: dir, ...user };
  await outputOf(
    run(initdb, ['-D', dir, '-U', 'postgres', '--auth=trust', '--no-sync', '--no-locale', '-E', 'UTF8'], options),
  );
  const server = spawn(
    join(dirname(initdb), 'postgres'),
    ['-D', dir, '-k', dir, '-h', '', '-p', '5432', '-F'],
    options,
  );
  const ended = once(server, 'exit');
  let log = '';
  await new Promise((resolve, reject) => {
    server.stderr.on('data', (chunk) => (log += chunk).includes('ready to accept connections') && resolve());
    ended.then(() => reject(new Error(`PostgreSQL did not start:\n${log}`)), reject);
  });
  return {
    env: { PGHOST: dir, PGPORT: '5432', PGUSER: 'postgres', PGDATABASE: 'postgres' },
    async stop() {
      server.kill('SIGINT');
      await ended;
      rmSync(dir, { recursive: true });
    },
  };
}
