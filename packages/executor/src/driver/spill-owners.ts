// Tells whose a spill folder is, and removes those whose process has been killed.

import { closeSync, lstatSync, openSync, readdirSync, readFileSync, readlinkSync, renameSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import { systemCode } from '#base/errors.js';
import { tryRemove } from '#base/folders.js';
import { crypto, net } from '#base/lazy.js';
import { orUndefined } from '#base/or-undefined.js';

const NAME = /^kindling-spill-([0-9a-f]{8})-(\d+)-[0-9a-f]{12}$/;
/** Whether another machine's process still runs cannot be told, so its folder is left this long. */
const FOREIGN_FOLDER_MS = 7 * 24 * 3600 * 1000;
/** A network disk dates its files by a clock of its own. */
const CLOCK_SLACK_MS = 60_000;
/** Linux gives this number to the namespace of process IDs that lies outside all containers. */
const HOST_NAMESPACE = 'pid:[4026531836]';

const pidNamespace = (): string | undefined => orUndefined(() => readlinkSync('/proc/self/ns/pid'));

/** A tag that processes share if they can see each other's IDs: those of one host and one PID namespace. */
function machineTag(): string {
  return crypto()
    .hash('sha256', `${hostname()} ${pidNamespace() ?? ''}`)
    .slice(0, 8);
}

export const newFolderName = (): string =>
  `kindling-spill-${machineTag()}-${process.pid}-${crypto().randomBytes(6).toString('hex')}`;

/** On a shared disk, another kernel's socket would refuse connections while its owner lives. So it has another name. */
const socketName = (): string => `owner-${readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim()}`;

/** A socket's path may have only 107 bytes, so it leads through a descriptor of its folder. */
const socketPath = (folder: number, name: string): string => `/proc/self/fd/${folder}/${name}`;

/**
 * A container's process IDs mean nothing to the container that replaces it. So its folder gets a socket, on which the
 * kernel accepts connections for exactly as long as the process lives. Gives the function that closes it.
 */
export function markAsOwned(path: string): (() => void) | undefined {
  if ((pidNamespace() ?? HOST_NAMESPACE) === HOST_NAMESPACE) return undefined;
  const folder = orUndefined(() => openSync(path, 'r'));
  if (folder === undefined) return undefined;
  const server = net().createServer((connection) => connection.destroy());
  // A disk that cannot hold a socket leaves the folder to the other rules.
  server.unref().on('error', () => {});
  orUndefined(() => {
    // It gets its name once it listens, as it would pass for a dead process's before that.
    server.listen({ path: socketPath(folder, 'owner'), exclusive: true });
    renameSync(join(path, 'owner'), join(path, socketName()));
  });
  return () => {
    server.close();
    closeSync(folder);
  };
}

/** Removes the folders that this user's killed processes left behind. It never rejects. */
export async function sweep(parent: string): Promise<void> {
  const marked: string[] = [];
  // The parent need not exist, nor be usable, until something spills.
  for (const name of orUndefined(() => readdirSync(parent)) ?? []) {
    const [, tag, pid] = NAME.exec(name) ?? [];
    if (tag === undefined) continue;
    const path = join(parent, name);
    const stats = orUndefined(() => lstatSync(path));
    if (!stats?.isDirectory() || stats.uid !== (process.geteuid?.() ?? stats.uid)) continue;
    if (orUndefined(() => lstatSync(join(path, socketName())).isSocket())) marked.push(path);
    else if (isLeftOver(tag, Number(pid), stats.mtimeMs)) tryRemove(path);
  }
  for (const path of marked) if (await refusesConnection(path).catch(() => false)) tryRemove(path);
}

async function refusesConnection(path: string): Promise<boolean> {
  const folder = openSync(path, 'r');
  try {
    return await new Promise((resolve) => {
      const socket = net().connect(socketPath(folder, socketName()), () => socket.destroy());
      socket.on('error', (error) => resolve(systemCode(error) === 'ECONNREFUSED')).on('close', () => resolve(false));
    });
  } finally {
    closeSync(folder);
  }
}

function isLeftOver(tag: string, pid: number, modifiedMs: number): boolean {
  if (tag !== machineTag()) return Date.now() - modifiedMs > FOREIGN_FOLDER_MS;
  if (pid !== process.pid) return !isRunning(pid);
  // An earlier process had the same ID if the folder is older than this one.
  return modifiedMs < performance.timeOrigin - CLOCK_SLACK_MS;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) !== 'ESRCH';
  }
}
