// Finds the centres of three clouds of points.
// Usage: node examples/k-means.mjs
import { createContext } from 'kindling-rdd';

const MAX_ROUNDS = 30;
const CLOUDS = [
  [-6, 1],
  [2, 8],
  [7, -3],
];

const distance = ([x1, y1], [x2, y2]) => Math.hypot(x1 - x2, y1 - y2);

function nearest(centres, point) {
  let best = 0;
  for (let i = 1; i < centres.length; i++) if (distance(centres[i], point) < distance(centres[best], point)) best = i;
  return best;
}

const sc = createContext();
// Every round reads the points, so they are made once and kept.
const points = sc
  .range(0, 30_000)
  .map((n) => {
    const [x, y] = CLOUDS[n % CLOUDS.length];
    const radius = (3 * (n % 101)) / 100;
    return [x + radius * Math.cos(n), y + radius * Math.sin(n)];
  })
  .cache();

// Starting from points far apart keeps two centres from sharing a cloud.
let centres = [await points.first()];
while (centres.length < CLOUDS.length) {
  const gaps = points.map((point) => [distance(centres[nearest(centres, point)], point), point]);
  const [, farthest] = await gaps.max();
  centres.push(farthest);
}

for (let round = 0, moved = Infinity; round < MAX_ROUNDS && moved > 1e-6; round++) {
  // The function takes `centres` as it is at this call.
  const means = await points
    .map((point) => [nearest(centres, point), [...point, 1]])
    .reduceByKey(([x1, y1, n1], [x2, y2, n2]) => [x1 + x2, y1 + y2, n1 + n2])
    .mapValues(([x, y, n]) => [x / n, y / n])
    .collectAsMap();
  const next = centres.map((centre, i) => means.get(i) ?? centre);
  moved = Math.max(...next.map((centre, i) => distance(centre, centres[i])));
  centres = next;
}

for (const [x, y] of centres.sort((a, b) => a[0] - b[0])) console.log(`(${x.toFixed(1)}, ${y.toFixed(1)})`);
await sc.stop();
