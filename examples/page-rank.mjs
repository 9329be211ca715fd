// Ranks pages by the links between them.
// Usage: node examples/page-rank.mjs
import { createContext, HashPartitioner } from 'kindling-rdd';

const DAMPING = 0.85;
const ROUNDS = 20;
// Every page here links to another. One that did not would let rank leak away.
const edges = [
  ['home', 'docs'],
  ['home', 'blog'],
  ['docs', 'home'],
  ['docs', 'api'],
  ['api', 'docs'],
  ['blog', 'home'],
  ['blog', 'docs'],
  ['jobs', 'home'],
];

const sc = createContext();
// With one partitioner throughout, the joins shuffle nothing: only the shares of rank move.
const byPage = new HashPartitioner(sc.defaultParallelism);
const links = sc.parallelize(edges).groupByKey(byPage).cache();
const pages = await links.count();

let ranks = links.mapValues(() => 1 / pages);
for (let round = 0; round < ROUNDS; round++) {
  const received = links
    .join(ranks)
    .flatMap(([, [targets, rank]]) => targets.map((target) => [target, rank / targets.length]))
    .reduceByKey((a, b) => a + b, byPage);
  ranks = links.leftOuterJoin(received).mapValues(([, sum = 0]) => (1 - DAMPING) / pages + DAMPING * sum);
}

for (const [page, rank] of await ranks.top(10, (a, b) => a[1] - b[1])) console.log(`${rank.toFixed(3)}  ${page}`);
await sc.stop();
