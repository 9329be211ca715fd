// Packages that are extended, or that finish setting themselves up, after they have loaded.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runNode } from '../support/processes.js';
import { root, scratchProject } from '../support/scratch.js';

/** Runs `body`, which sets `result`, beside the CommonJS `packages`. */
async function run(packages, body) {
  const files = Object.entries(packages).map(([name, source]) => [`node_modules/${name}/index.js`, source]);
  const dir = scratchProject({
    ...Object.fromEntries(files),
    'main.mjs': `import { createContext } from 'kindling-rdd';
const out = import.meta.dirname + '/out';
${body}
console.log(JSON.stringify(result));`,
  });
  const { stdout, stderr } = await runNode([join(dir, 'main.mjs')]);
  return { result: JSON.parse(stdout), stderr };
}

test("a package's counter is no setting, unlike a field that it raises for a while", async () => {
  const ids = `class Id {
  static next() { return (Id.index = (Id.index + 1) % 1000) + this.made++; }
  static exact() { Id.digits += 4; Id.digits -= 4; }
}
Object.assign(Id, { index: 0, made: 0, digits: 2 });
module.exports = { Id };`;
  const { stderr } = await run(
    { ids },
    `import ids from 'ids';
const { Id } = ids;
Id.next();
Id.digits = 3;
const result = await createContext({ parallelism: 1 }).range(0, 1).map(() => Id.name).count();`,
  );
  expect(Array.from(stderr.matchAll(/set `(.*?)`/g), ([, name]) => name)).toEqual(['ids: Id.digits']);
});

test('a package that extends another and exports it again needs no setup, also for object files', async () => {
  const packages = {
    clock: 'module.exports = function clock(n) { return n; };',
    zones: `const clock = (module.exports = require('clock'));
function Zone(name) { this.name = name; }
Zone.prototype = { label() { return 'in ' + this.name; } };
clock.zone = (name) => new Zone(name);
clock.zone.Zone = Zone;`,
  };
  const body = `import clock from 'zones';
const sc = createContext({ parallelism: 1 });
await sc.parallelize(['Rome']).map((name) => clock.zone(name)).saveAsObjectFile(out);
const result = await sc.objectFile(out, { classes: [clock] }).map((zone) => zone.label()).collect();`;
  expect(await run(packages, body)).toEqual({ result: ['in Rome'], stderr: '' });
});

test("a plug-in recognises its minified class's instances wherever they have been", async () => {
  const body = `import { createRequire } from 'node:module';
const load = createRequire(${JSON.stringify(join(root, 'test', 'package.json'))});
const [dayjs, duration] = [load('dayjs'), load('dayjs/plugin/duration')];
const setup = () => dayjs.extend(duration);
setup();
const sc = createContext({ parallelism: 1, setup });
const later = (length) => dayjs('2025-02-01').add(length).format('MM-DD');
const month = dayjs.duration(1, 'month');
const made = sc.range(0, 1).map(() => dayjs.duration(1, 'month'));
await made.saveAsObjectFile(out);
const sources = [made.map(() => month), sc.parallelize([month]), made.repartition(2), sc.objectFile(out, { classes: [dayjs] })];
const result = [later(await made.first()), ...(await sc.union(sources).map(later).collect())];`;
  expect(await run({}, body)).toEqual({ result: Array(5).fill('03-01'), stderr: '' });
});

test('a class that its first instance completes, and a set with its own equality, work as keys', async () => {
  const lasting = `exports.record = (field) => {
  function Row(value) {
    if (!(field in Row.prototype)) Object.defineProperty(Row.prototype, field, { get() { return this.values[0]; } });
    this.values = [value];
  }
  return Row;
};
exports.Tags = class Tags {
  constructor(tags) { this.tags = tags; }
  has(tag) { return this.tags.includes(tag); }
  add(tag) { return new Tags([...this.tags, tag]); }
  equals(other) { return this.tags.length === other.tags.length && this.tags.every((tag) => other.has(tag)); }
  toJSON() { return this.tags; }
};`;
  const body = `import lasting from 'lasting';
const { record, Tags } = lasting;
const User = record('name');
const words = createContext({ parallelism: 1 }).parallelize(['ab', 'ba', 'ab', 'ac'], 2);
const users = await words.map((word) => new User(word)).distinct().collect();
const result = [users.map((user) => user.name).sort(), await words.map((word) => new Tags([...word])).distinct().count()];`;
  expect(await run({ lasting }, body)).toEqual({ result: [['ab', 'ac', 'ba'], 2], stderr: '' });
});
