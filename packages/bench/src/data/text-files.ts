// Generated files in the shape of well-known data.
import { eachLine, type Input } from '../inputs.js';
import { mix } from '../mix.js';
import { nameOf, oneOf, padded, pick, skewed } from './draws.js';

const MARCH_2025 = Date.UTC(2025, 2, 1);

/** Lines of `name;degrees` from 413 stations, as in the One Billion Row Challenge. */
export function measurements(lines: number): Input {
  const stations = Array.from({ length: 413 }, (_, n) => nameOf(n));
  const line = (i: number): string => `${oneOf(i, 1, stations)};${((pick(i, 2, 1200) - 500) / 10).toFixed(1)}`;
  return { name: `measurements-${lines}.txt`, lines, line };
}

/** A web server's log, in the combined format. */
export function accessLog(lines: number): Input {
  const line = (i: number): string => {
    const host = skewed(i, 1, 300_000);
    const clock = [pick(i, 2, 24), pick(i, 3, 60), pick(i, 4, 60)].map((n) => padded(n, 2)).join(':');
    return (
      `10.${host >> 16}.${(host >> 8) & 255}.${host & 255} - - ` +
      `[${padded(1 + Math.floor(i / 70_000), 2)}/Mar/2025:${clock} +0000] ` +
      `"GET /shop/item/${skewed(i, 5, 50_000)}?ref=${pick(i, 6, 99)} HTTP/1.1" ` +
      `${pick(i, 7, 12) ? 200 : 404} ${pick(i, 8, 90_000)} ` +
      `"-" "Mozilla/5.0 (X11; Linux x86_64) Firefox/${100 + pick(i, 9, 30)}.0"`
    );
  };
  return { name: `access-${lines}.log`, lines, line };
}

const GROUPS_HEADER = 'id1,id2,id3,id4,id5,id6,v1,v2,v3';

/** The cells of line `i`, in the header's order. */
export const groupsRow = (i: number): (string | number)[] => [
  `id${padded(pick(i, 1, 100), 3)}`,
  `id${padded(pick(i, 2, 100), 3)}`,
  `id${padded(pick(i, 3, 50_000), 10)}`,
  pick(i, 4, 100),
  pick(i, 5, 100),
  pick(i, 6, 50_000),
  1 + pick(i, 7, 5),
  1 + pick(i, 8, 15),
  pick(i, 9, 100_000_000) / 1e6,
];

/** The table of the H2O group-by benchmark, as CSV. `id3` and `id6` have 50,000 values, and the other IDs 100. */
export function groupsCsv(rows: number): Input {
  return { name: `groups-${rows}.csv`, lines: rows + 1, line: (i) => (i === 0 ? GROUPS_HEADER : groupsRow(i).join()) };
}

/** How a plain script reads that table, which has no quotes. */
export function eachGroupsRow(path: string, visit: (cells: string[]) => void): Promise<void> {
  return eachLine(path, (line) => {
    if (!line.startsWith('id1,')) visit(line.split(','));
  });
}

/** The fields of an event that the jobs read. */
export interface Activity {
  type: string;
  actor: { login: string };
  repo: { name: string };
  payload: { size?: number; commits?: { message: string }[]; issue?: { title: string } };
}

const EVENT_TYPES = ['Push', 'Push', 'Push', 'Create', 'Watch', 'Issue', 'Fork'];

function payloadOf(i: number, type: string, user: number): object {
  if (type === 'Issue') {
    return { action: 'opened', issue: { number: pick(i, 5, 9999), title: nameOf(i), labels: [], closed_at: null } };
  }
  if (type !== 'Push') return {};
  const commits = Array.from({ length: 1 + pick(i, 4, 3) }, (_, j) => ({
    sha: mix(i + j)
      .toString(16)
      .repeat(5),
    author: { name: nameOf(user), email: `u${user}@example.org` },
    message: `Fix "${nameOf(i + j)}"\n\nSee #${pick(i, j, 999)}`,
    distinct: true,
  }));
  return { ref: 'refs/heads/main', size: commits.length, commits };
}

function activityLine(i: number): string {
  const [user, repo, type] = [skewed(i, 1, 80_000), skewed(i, 2, 40_000), oneOf(i, 3, EVENT_TYPES)];
  return JSON.stringify({
    id: String(3e10 + i),
    type,
    actor: {
      id: user,
      login: nameOf(user),
      url: `https://example.org/users/${user}`,
      avatar: `https://example.org/avatars/${user}?v=4`,
    },
    repo: { id: repo, name: `${nameOf(repo)}/r${repo}`, url: `https://example.org/repos/${repo}` },
    payload: payloadOf(i, type, user),
    public: true,
    created_at: new Date(MARCH_2025 + i * 1000).toISOString(),
  });
}

/** A code host's events as nested JSON, about 500 bytes each. */
export function activity(lines: number): Input {
  return { name: `activity-${lines}.jsonl`, lines, line: activityLine };
}

/** The same, with one line in 200 cut short. */
export function damagedActivity(lines: number): Input {
  const line = (i: number): string => activityLine(i).slice(0, i % 200 === 7 ? 1 + pick(i, 6, 200) : undefined);
  return { name: `damaged-activity-${lines}.jsonl`, lines, line };
}

export const PRODUCTS = 20_000;
export const skuOf = (product: number): string => `SKU-${padded(product, 5)}`;

const ACTIONS = ['view', 'view', 'view', 'view', 'view', 'cart', 'cart', 'buy'];
const COUNTRIES = ['US', 'US', 'DE', 'FR', 'GB', 'JP', 'BR', 'IN'];

/** A day in a shop, as TSV in no order: user, time in ms, action, product, quantity, country. A user has about 30. */
export function clicks(lines: number): Input {
  const line = (i: number): string =>
    [
      `user-${pick(i, 1, Math.ceil(lines / 30))}`,
      MARCH_2025 + pick(i, 2, 86_400_000),
      oneOf(i, 3, ACTIONS),
      skuOf(skewed(i, 4, PRODUCTS)),
      1 + pick(i, 5, 4),
      oneOf(i, 6, COUNTRIES),
    ].join('\t');
  return { name: `clicks-${lines}.tsv`, lines, line };
}
