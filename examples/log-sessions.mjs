// Cuts each visitor's requests into sessions, which end after half an hour of silence.
// Usage: node examples/log-sessions.mjs [access log in the Common Log Format]
import { createContext } from 'kindling-rdd';

const LINE = /^(\S+) \S+ \S+ \[(\d+)\/(\w+)\/(\d+):(\S+) (\S+)\] "\S+ (\S+)/;
const GAP_MS = 30 * 60_000;

function sessionsOf(requests) {
  const sessions = [];
  for (const { time, path } of requests.toSorted((a, b) => a.time - b.time)) {
    const last = sessions.at(-1);
    if (last !== undefined && time - last.end <= GAP_MS) {
      last.end = time;
      last.pages++;
    } else sessions.push({ start: time, end: time, pages: 1, entry: path });
  }
  return sessions;
}

const sc = createContext();
const malformed = sc.accumulator(0);

const sessions = sc
  .textFile(process.argv[2] ?? new URL('data/access.log', import.meta.url))
  .flatMap((line) => {
    const [, visitor, day, month, year, clock, zone, path] = LINE.exec(line) ?? [];
    const time = Date.parse(`${day} ${month} ${year} ${clock} ${zone}`);
    if (!Number.isNaN(time)) return [[visitor, { time, path }]];
    malformed.add(1);
    return [];
  })
  .groupByKey()
  .flatMap(([, requests]) => sessionsOf(requests))
  // Three actions read it.
  .cache();

const pages = await sessions.map((session) => session.pages).stats();
const minutes = await sessions.map(({ start, end }) => (end - start) / 60_000).mean();
console.log(`${pages.count} sessions, of ${pages.mean.toFixed(1)} pages and ${minutes.toFixed(1)} minutes on average`);
console.log(`Malformed lines: ${malformed.value}`);

const entries = sessions.map(({ entry }) => [entry, 1]).reduceByKey((a, b) => a + b);
for (const [path, count] of await entries.sortBy(([path, count]) => [-count, path]).take(5)) {
  console.log(`${count} began at ${path}`);
}
await sc.stop();
