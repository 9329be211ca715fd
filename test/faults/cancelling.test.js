import { appendFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { failureOf, NOTHING, startEngine, until, untilExists } from '../support/engine.js';
import { scratchFolder } from '../support/scratch.js';

const CANCELLED = { name: 'AbortError', code: 'CANCELLED' };

const spin = () => {
  for (;;);
};

/** Each gives an RDD that stores some rows, makes the file `started`, and never ends. */
const ROWS = 100_000;
const hangs = {
  'an endless loop': (sc, started) =>
    sc.range(0, ROWS, 1, 1).map((i) => (i < ROWS - 1 ? i : (writeFileSync(started, '') ?? spin()))),
  'a promise that never settles': (sc, started) =>
    sc.range(0, ROWS, 1, 1).mapPartitions(async function* (rows) {
      yield* rows;
      writeFileSync(started, '');
      await new Promise(() => {});
    }),
  'an endless source': (sc, started) =>
    sc.range(0, 2 ** 50, 1, 1).filter((i) => i < ROWS || (i === ROWS && writeFileSync(started, ''))),
};

/** Starts an action, waits for the file `started`, and gives a function that cancels it and gives its error. */
async function begin(action, started) {
  const controller = new AbortController();
  const failure = failureOf(action({ signal: controller.signal }));
  await untilExists(started);
  return (reason) => {
    controller.abort(reason);
    return failure;
  };
}

describe.each([
  ['on a thread', {}, Object.keys(hangs)],
  ['on a thread that spills', { memoryLimit: 0 }, Object.keys(hangs)],
  ['inline', { inline: true }, ['a promise that never settles', 'an endless source']],
  ['inline, spilling', { inline: true, memoryLimit: 0 }, ['a promise that never settles', 'an endless source']],
])('%s', (_, options, kinds) => {
  test.each(kinds)('a signal ends a job in %s, and frees what it wrote', async (kind) => {
    const { sc, held } = startEngine(options);
    const started = join(scratchFolder(), 'started');
    const cancel = await begin((given) => hangs[kind](sc, started).collect(given), started);
    expect(held()).not.toEqual(NOTHING);
    expect(await cancel('enough')).toMatchObject({ ...CANCELLED, cause: 'enough' });
    expect(await sc.range(0, 10).count()).toBe(10);
    expect(held()).toEqual(NOTHING);
  });

  test.each(kinds)('stop() ends a job in %s, and those that wait behind it', async (kind) => {
    const { sc, spillDir } = startEngine(options);
    const started = join(scratchFolder(), 'started');
    const endless = hangs[kind](sc, started);
    const failures = [endless.collect(), endless.sortBy((i) => i).count(), sc.range(0, 9).sum()].map(failureOf);
    await untilExists(started);
    await Promise.all([sc.stop(), sc.stop()]);
    for (const failure of failures) expect(await failure).toMatchObject({ code: 'CONTEXT_STOPPED' });
    expect(await failureOf(endless.count())).toMatchObject({ code: 'CONTEXT_STOPPED' });
    expect(readdirSync(spillDir)).toEqual([]);
  });
});

test('a signal that has aborted already starts no task', async () => {
  const { sc } = startEngine({ parallelism: 2 });
  const ran = join(scratchFolder(), 'ran');
  const job = sc.range(0, 4).foreach(() => writeFileSync(ran, ''), { signal: AbortSignal.abort() });
  expect(await failureOf(job)).toMatchObject(CANCELLED);
  await sc.range(0, 4).count();
  expect(existsSync(ran)).toBe(false);
});

test('queued tasks never start, and a cancelled task is not retried', async () => {
  const { sc } = startEngine({ maxAttempts: 5 });
  const log = join(scratchFolder(), 'log');
  const rdd = sc.range(0, 20, 1, 20).map((i) => appendFileSync(log, `${i}`) ?? spin());
  const cancel = await begin((given) => rdd.count(given), log);
  expect(await cancel()).toMatchObject(CANCELLED);
  await sc.range(0, 4).count();
  expect(readFileSync(log, 'utf8')).toBe('0');
});

test("a job that waits for a thread is cancelled without disturbing the thread's task", async () => {
  const { sc } = startEngine();
  const dir = scratchFolder();
  const [log, gate] = [join(dir, 'log'), join(dir, 'gate')];
  const running = sc.range(0, 1, 1, 1).foreach(() => appendFileSync(log, 'x') ?? untilExists(gate));
  const cancel = await begin((given) => sc.range(0, 9).count(given), log);
  expect(await cancel()).toMatchObject(CANCELLED);
  writeFileSync(gate, '');
  await running;
  expect(readFileSync(log, 'utf8')).toBe('x');
});

describe.each([
  ['shuffle', (rdd) => rdd.repartition(3)],
  ['sort', (rdd) => rdd.sortBy((i) => -i)],
  ['cache', (rdd) => rdd.cache()],
  ['local checkpoint', (rdd) => rdd.localCheckpoint()],
  ['checkpoint', (rdd) => rdd.checkpoint()],
])('a %s that a cancelled job started', (_, share) => {
  function gated() {
    const { sc } = startEngine({ parallelism: 2 });
    const dir = scratchFolder();
    const [log, gate] = [join(dir, 'log'), join(dir, 'gate')];
    sc.setCheckpointDir(dir);
    const seen = sc.accumulator(0);
    const source = sc.range(0, 6, 1, 6).mapAsync(async (i) => {
      seen.add(1);
      if (i >= 2) await (appendFileSync(log, 'x') ?? untilExists(gate));
      return i;
    });
    return { rdd: share(source), seen, log, open: () => writeFileSync(gate, '') };
  }

  test('goes on for a job that shares it', async () => {
    const { rdd, seen, log, open } = gated();
    const cancel = await begin((given) => rdd.count(given), log);
    const other = rdd.sum();
    await new Promise(setImmediate);
    expect(await cancel()).toMatchObject(CANCELLED);
    open();
    expect(await other).toBe(15);
    expect(seen.value).toBe(6);
    expect(readFileSync(log, 'utf8')).toBe('xxxx');
  });

  test('is finished by a later job', async () => {
    const { rdd, log, open } = gated();
    const cancel = await begin((given) => rdd.count(given), log);
    expect(await cancel()).toMatchObject(CANCELLED);
    open();
    expect((await rdd.collect()).sort()).toEqual([0, 1, 2, 3, 4, 5]);
  });
});

test('a cancelled save leaves no folder', async () => {
  const { sc } = startEngine({ parallelism: 2 });
  const [parent, started] = [scratchFolder(), join(scratchFolder(), 'started')];
  const rdd = hangs['an endless loop'](sc, started);
  const cancel = await begin((given) => rdd.saveAsTextFile(join(parent, 'out'), given), started);
  expect(await cancel()).toMatchObject(CANCELLED);
  expect(readdirSync(parent)).toEqual([]);
});

test("one task's failure ends the endless tasks beside it", async () => {
  const { sc } = startEngine({ parallelism: 2 });
  const rdd = sc.range(0, 2, 1, 2).map((i) => (i === 0 ? spin() : JSON.parse('{')));
  expect(await failureOf(rdd.collect())).toMatchObject({ code: 'TASK_FAILED', partitionId: 1 });
  expect(await sc.range(0, 10).count()).toBe(10);
});

describe.runIf(existsSync('/proc/self/stat')).each([false, true])("pipe's command (inline: %s)", (inline) => {
  function isRunning(pid) {
    try {
      return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
    } catch {
      return false;
    }
  }

  test.each(['a signal', 'stop()'])('is ended by %s', async (how) => {
    const { sc } = startEngine({ inline });
    const started = join(scratchFolder(), 'pid');
    const command = ['sh', '-c', 'echo $$ > "$0.new"; mv "$0.new" "$0"; exec sleep 100', started];
    const cancel = await begin((given) => sc.range(0, 1, 1, 1).pipe(command).collect(given), started);
    const pid = Number(readFileSync(started, 'utf8'));
    expect(isRunning(pid)).toBe(true);
    if (how === 'stop()') await sc.stop();
    expect(await cancel()).toMatchObject({ code: how === 'stop()' ? 'CONTEXT_STOPPED' : 'CANCELLED' });
    await until(() => !isRunning(pid));
  });
});

test('unpersist() leaves a running task its blocks, which are freed when it ends', async () => {
  const { sc, held } = startEngine({ parallelism: 2 });
  const dir = scratchFolder();
  const [started, gate] = [join(dir, 'started'), join(dir, 'gate')];
  const cached = sc.range(0, ROWS, 1, 1).cache();
  const sums = cached.mapPartitions(async (rows) => {
    writeFileSync(started, '');
    await untilExists(gate);
    return [[...rows].reduce((sum, row) => sum + row)];
  });
  const reading = sums.collect();
  await untilExists(started);
  cached.unpersist();
  // These rows would take the same pages, were those free.
  await sc.range(ROWS, 2 * ROWS, 1, 1).collect();
  writeFileSync(gate, '');
  expect(await reading).toEqual([(ROWS * (ROWS - 1)) / 2]);
  expect(held()).toEqual(NOTHING);
});
