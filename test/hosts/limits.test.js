import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { availableMemory, groupLimits } from '../../dist/base/src/host-limits.js';
import { defaultParallelism } from '../../dist/core/src/api/settings.js';
import { scratchFolder } from '../support/scratch.js';

const MB = 2 ** 20;
const mount = (top, point, type, options) =>
  `33 32 0:30 ${top} ${point} rw,relatime shared:9 - ${type} cgroup ${options}\n`;
const V2 = mount('/', '/sys/fs/cgroup', 'cgroup2', 'rw,nsdelegate');
const v1 = (top) =>
  mount(top, '/sys/fs/cgroup/cpuset', 'cgroup', 'rw,cpuset') +
  mount(top, '/sys/fs/cgroup/cpu,cpuacct', 'cgroup', 'rw,cpu,cpuacct') +
  mount(top, '/sys/fs/cgroup/memory', 'cgroup', 'rw,memory');
const v1Groups = (group) => `5:cpuset:/other\n4:memory:${group}\n3:cpu,cpuacct:${group}\n0::/\n`;
const v1Files = (group, quota, bytes) => ({
  [`cpu,cpuacct${group}/cpu.cfs_quota_us`]: `${quota}\n`,
  [`cpu,cpuacct${group}/cpu.cfs_period_us`]: '100000\n',
  [`memory${group}/memory.limit_in_bytes`]: `${bytes}\n`,
});

test.runIf(process.platform === 'linux').each([
  ['version 2 in a container', '0::/\n', V2, { 'cpu.max': '150000 100000\n', 'memory.max': '512\n' }, 1.5, 512],
  ['no limits', '0::/\n', V2, { 'cpu.max': 'max 100000\n', 'memory.max': 'max\n' }, Infinity, Infinity],
  [
    'tighter limits further up',
    '0::/pods/pod/app\n',
    V2,
    {
      'pods/cpu.max': '800000 100000\n',
      'pods/pod/cpu.max': '100000 50000\n',
      'pods/pod/app/cpu.max': 'max 100000\n',
      'pods/pod/memory.high': '300\n',
      'pods/pod/app/memory.max': '400\n',
      'pods/neighbour/memory.max': '1\n',
    },
    2,
    300,
  ],
  [
    'version 1 on a host',
    v1Groups('/jobs/a'),
    v1('/'),
    { ...v1Files('', -1, 9e18), ...v1Files('/jobs/a', 3e5, 700) },
    3,
    700,
  ],
  ['version 1 in a container', v1Groups('/docker/ab'), v1('/docker/ab'), v1Files('', 50_000, 600), 0.5, 600],
  [
    'a mount point with a space',
    '0::/a b/c\n',
    mount('/a\\040b', '/sys/fs/cgroup/my\\040groups', 'cgroup2', 'rw'),
    { 'my groups/c/memory.max': '5\n' },
    Infinity,
    5,
  ],
  ['no control groups', '', '', {}, Infinity, Infinity],
])('the limits of %s', (_, groups, mounts, files, cores, memoryBytes) => {
  const root = scratchFolder({
    'proc/self/cgroup': groups,
    'proc/self/mountinfo': mounts,
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`sys/fs/cgroup/${name}`, text])),
  });
  expect(groupLimits(root)).toEqual({ cores, memoryBytes });
});

describe('on a host with 48 cores and 64 GB', () => {
  test.each([
    [Infinity, Infinity, 48],
    [2.5, Infinity, 3],
    [0.1, Infinity, 1],
    [Infinity, 128 * MB, 1],
    [Infinity, 512 * MB, 3],
    [8, 512 * MB, 3],
    [8, 4096 * MB, 8],
  ])('a quota of %d cores and %d bytes gives %d threads', (cores, memoryBytes, threads) => {
    vi.spyOn(os, 'availableParallelism').mockReturnValue(48);
    vi.spyOn(os, 'totalmem').mockReturnValue(65_536 * MB);
    vi.spyOn(process, 'constrainedMemory').mockReturnValue(0);
    syncBuiltinESMExports();
    onTestFinished(() => {
      vi.restoreAllMocks();
      syncBuiltinESMExports();
    });
    expect(defaultParallelism({ cores, memoryBytes })).toBe(threads);
    expect(availableMemory({ cores, memoryBytes })).toBe(Math.min(memoryBytes, 65_536 * MB));
  });
});
