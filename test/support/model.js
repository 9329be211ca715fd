// Random pipelines, and a model in plain arrays of what they must give. The model shares no code with Kindling.
//
//   const [pipeline] = fc.sample(pipelines({ scale: 10 }), { seed, numRuns: 1 });
//   expectToMatchModel(await build(sc, pipeline).collect(), pipeline);
//
// A pipeline is plain data. Between its steps every row is a pair of a key and a small whole number.
import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';

const KEY_KINDS = ['int', 'string', 'tuple', 'object', 'double', 'mixed'];
const MODULUS = 1_000_003;

/** The `n`th key of a kind. `variant` picks between spellings of it that are equal by value. */
export function keyOf(kind, n, variant = 0) {
  switch (kind) {
    case 'int':
      return n % 7 === 6 ? n * 2 ** 32 + 1 : n % 2 === 0 ? n : -n;
    case 'string':
      return n === 0 ? '' : `${['k', 'a longer shared prefix ', 'é', '日本', '\ud800', '\0'][n % 6]}${n}`;
    case 'tuple':
      return [n % 5, `t${Math.floor(n / 5)}`];
    case 'object':
      return variant % 2 === 0 ? { id: n, tags: [n % 3] } : { tags: [n % 3], id: n };
    case 'double':
      return n < 4 ? [variant % 2 === 0 ? 0 : -0, Number.NaN, Infinity, -Infinity][n] : (n % 2 === 0 ? n : -n) / 7;
    default: {
      const m = Math.floor(n / 8);
      if (n % 8 === 7) return m < 4 ? [null, undefined, true, false][m] : m + 0.5;
      return [m, String(m), BigInt(m), [m], { m }, new Date(m), Buffer.from(String(m))][n % 8];
    }
  }
}

/** A text that two of the model's values share exactly when they are equal as keys. */
export function textOf(value) {
  if (typeof value !== 'object' || value === null) return `${typeof value}:${JSON.stringify(String(value))}`;
  if (Array.isArray(value)) return `[${value.map(textOf)}]`;
  if (value instanceof Date) return `date:${value.getTime()}`;
  if (value instanceof Uint8Array) return `bytes:${value.join('.')}`;
  return `{${Object.entries(value).map(textOf).sort()}}`;
}

const hasDefaultOrder = (kind) => kind !== 'object' && kind !== 'mixed';
const byOperators = (a, b) => (a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b)));
const byText = (a, b) => byOperators(textOf(a), textOf(b));
const byDefault = (a, b) => (Array.isArray(a) ? byOperators(a[0], b[0]) || byOperators(a[1], b[1]) : byOperators(a, b));

function scramble(n) {
  const mixed = Math.imul(n ^ (n >>> 15), 0x2c1b3c6d);
  return Math.imul(mixed ^ (mixed >>> 13), 0x297a2d39) >>> 1;
}

function rowOf(kind, { keys, skewed, salt, values }, index) {
  const draw = scramble(index + salt);
  const n = skewed && draw % 4 !== 0 ? 1 % keys : (draw >>> 2) % keys;
  return [keyOf(kind, n, index), scramble(draw) % values];
}

const add = (a, b) => (a + b) % MODULUS;
const joined = ([a, b]) => ((a ?? 17) * 3 + (b ?? 19)) % MODULUS;
/** Sums up a group, in a way that shows the order of its values wherever that is promised. */
const digestFor = (inOrder) => (values) =>
  values.reduce((total, value) => ((inOrder ? total * 31 : total) + value + 1) % MODULUS, 0);

// A state is the model's RDD: its `rows`, how much of their `order` is promised, and its `slices` if those are too.
const [NO_ORDER, WITHIN_KEYS, TOTAL] = [0, 1, 2];
const sliced = (slices) => ({ rows: slices.flat(), order: TOTAL, slices });
const shuffled = (rows, ...inputs) => ({ rows, order: Math.min(WITHIN_KEYS, ...inputs.map(({ order }) => order)) });
const perSlice = (state, f) => (state.slices ? sliced(state.slices.map(f)) : { ...state, rows: f(state.rows) });
const rekeyed = (state) => (state.order === TOTAL ? state : { ...state, order: NO_ORDER });
const mapValues = (rows, f) => rows.map(([key, value]) => [key, f(value)]);

function cogrouped(...states) {
  const groups = new Map();
  states.forEach(({ rows }, side) => {
    for (const [key, value] of rows) {
      const text = textOf(key);
      if (!groups.has(text)) groups.set(text, [key, states.map(() => [])]);
      groups.get(text)[1][side].push(value);
    }
  });
  return [...groups.values()];
}

const perKey = (state, f) => shuffled(mapValues(cogrouped(state), ([values]) => f(values)));
const unique = (rows) => [...new Map(rows.map((row) => [textOf(row), row])).values()];

function without(rows, others, identify) {
  const unwanted = new Set(others.map(identify));
  return rows.filter((row) => !unwanted.has(identify(row)));
}

const sortedBy = (rows, pick, compare, ascending) =>
  rows
    .map((row) => [compare === byText ? textOf(pick(row)) : pick(row), row])
    .sort(([a], [b]) => (ascending ? byDefault(a, b) : byDefault(b, a)))
    .map(([, row]) => row);

const elementWise = (method, f, model) => (state) => [perSlice(state, model(f)), (rdd) => rdd[method](f)];
const keeping = (apply) => (state) => [state, apply];

function joining(method, keepsLeft, keepsRight) {
  return (state, { parts, other, room }) => {
    const sides = mapValues(cogrouped(state, other), ([lefts, rights]) => [
      lefts.length === 0 && keepsRight ? [undefined] : lefts,
      rights.length === 0 && keepsLeft ? [undefined] : rights,
    ]);
    if (sides.reduce((sum, [, [lefts, rights]]) => sum + lefts.length * rights.length, 0) > room) return undefined;
    const rows = sides.flatMap(([key, [lefts, rights]]) =>
      lefts.flatMap((left) => rights.map((right) => [key, joined([left, right])])),
    );
    return [shuffled(rows, state, other), (rdd, second) => rdd[method](second(), parts).mapValues(joined)];
  };
}

/**
 * Each step gives the next state and a function that does the same to an RDD. It gives nothing, and is left out, where
 * its result would be unspecified or too large.
 */
const STEPS = {
  map: elementWise(
    'map',
    ([key, value]) => [key, (value * 7 + 1) % MODULUS],
    (f) => (rows) => rows.map(f),
  ),
  filter: elementWise(
    'filter',
    ([, value]) => value % 3 !== 0,
    (f) => (rows) => rows.filter(f),
  ),
  flatMap: elementWise(
    'flatMap',
    ([key, value]) => Array.from({ length: value % 3 }, (_, i) => [key, value + i]),
    (f) => (rows) => rows.flatMap(f),
  ),
  mapValues: elementWise(
    'mapValues',
    (value) => value % 10,
    (f) => (rows) => mapValues(rows, f),
  ),
  flatMapValues: elementWise(
    'flatMapValues',
    (value) => (value % 2 === 0 ? [value, value + 1] : []),
    (f) => (rows) => rows.flatMap(([key, value]) => f(value).map((each) => [key, each])),
  ),
  mapAsync: (state, { count }) => [state, (rdd) => rdd.mapAsync(async (row) => row, { concurrency: count })],
  mapPartitions(state, { flag }) {
    function* bump(rows) {
      for (const [key, value] of rows) yield [key, value + 1];
    }
    return [perSlice(state, (rows) => [...bump(rows)]), (rdd) => rdd.mapPartitions(bump, flag)];
  },
  mapPartitionsWithIndex(state) {
    const f = (index, rows) => Array.from(rows, ([key, value], i) => [key, value + index * 100 + i]);
    return state.slices && [perSlice(state, (rows, index) => f(index, rows)), (rdd) => rdd.mapPartitionsWithIndex(f)];
  },
  glom: keeping((rdd) => rdd.glom().flatMap((rows) => rows.values())),
  keyBy(state, { kind, count }) {
    const f = (value) => keyOf(kind, value % count ** 4, value);
    const next = perSlice(state, (rows) => rows.map(([, value]) => [f(value), value]));
    return [rekeyed(next), (rdd) => rdd.values().keyBy(f)];
  },
  keys: (state) => [perSlice(state, (rows) => mapValues(rows, () => 1)), (rdd) => rdd.keys().map((key) => [key, 1])],
  cache: keeping((rdd) => (rdd.getStorageLevel() ? rdd : rdd.cache())),
  persist: keeping((rdd) => (rdd.getStorageLevel() ? rdd : rdd.persist('DISK_ONLY'))),
  localCheckpoint: keeping((rdd) => rdd.localCheckpoint()),
  sample: (state, { count }) => [state, (rdd) => rdd.sample(false, 1, count)],
  randomSplit: (state, { count }) => [
    { rows: state.rows, order: NO_ORDER },
    (rdd) => rdd.context.union(rdd.randomSplit([1, 2, 3], count)),
  ],
  coalesce: ({ rows, order }, { count }) => [{ rows, order }, (rdd) => rdd.coalesce(count)],
  repartition: ({ rows }, { count }) => [{ rows, order: NO_ORDER }, (rdd) => rdd.repartition(count)],
  partitionBy: (state, { count }) => [shuffled(state.rows, state), (rdd) => rdd.partitionBy(count)],
  partitionByOwn(state, { count }) {
    const partitioner = { numPartitions: count, getPartition: (key) => textOf(key).length % count };
    const slices = Array.from({ length: count }, () => []);
    for (const row of state.rows) slices[partitioner.getPartition(row[0])].push(row);
    return [
      state.order === TOTAL ? sliced(slices) : shuffled(state.rows, state),
      (rdd) => rdd.partitionBy(partitioner),
    ];
  },
  zipWithIndex: ({ rows, order }) =>
    order === TOTAL && [
      { rows: rows.map(([key, value], index) => [key, add(value, index)]), order },
      (rdd) => rdd.zipWithIndex().map(([[key, value], index]) => [key, add(value, index)]),
    ],
  zipWithUniqueId: (state) =>
    state.slices && [
      perSlice(state, (rows, index) => rows.map(([key], i) => [key, i * state.slices.length + index])),
      (rdd) => rdd.zipWithUniqueId().map(([[key], id]) => [key, id]),
    ],
  zip: (state) => [
    perSlice(state, (rows) => mapValues(rows, (value) => add(value, value))),
    (rdd) => rdd.zip(rdd.values()).map(([[key, a], b]) => [key, add(a, b)]),
  ],
  distinct: (state, { parts }) => [{ rows: unique(state.rows), order: NO_ORDER }, (rdd) => rdd.distinct(parts)],
  reduceByKey(state, { parts }) {
    // Associative but not commutative, so it shows whether values are merged in source order.
    const f = state.order === NO_ORDER ? add : (_, later) => later;
    return [perKey(state, (values) => values.reduce(f)), (rdd) => rdd.reduceByKey(f, parts)];
  },
  foldByKey: (state, { parts }) => [
    perKey(state, (values) => values.reduce(add, 0)),
    (rdd) => rdd.foldByKey(0, add, parts),
  ],
  aggregateByKey(state, { parts }) {
    const digest = digestFor(state.order > NO_ORDER);
    const push = (list, value) => {
      list.push(value);
      return list;
    };
    return [
      perKey(state, digest),
      (rdd) => rdd.aggregateByKey([], push, (a, b) => a.concat(b), parts).mapValues(digest),
    ];
  },
  combineByKey(state, { parts, flag }) {
    const create = (value) => ({ most: value, count: 1 });
    const merge = (a, b) => ({ most: Math.max(a.most, b.most), count: a.count + b.count });
    const finish = ({ most, count }) => most + count;
    return [
      perKey(state, (values) => finish(values.map(create).reduce(merge))),
      (rdd) => rdd.combineByKey(create, (a, value) => merge(a, create(value)), merge, parts, flag).mapValues(finish),
    ];
  },
  groupByKey(state, { parts }) {
    const digest = digestFor(state.order > NO_ORDER);
    return [perKey(state, digest), (rdd) => rdd.groupByKey(parts).mapValues(digest)];
  },
  groupBy(state, { kind, parts }) {
    const f = ([, value]) => keyOf(kind, value % 50);
    const digest = digestFor(state.order === TOTAL);
    return [
      perKey({ rows: state.rows.map((row) => [f(row), row[1]]) }, digest),
      (rdd) => rdd.groupBy(f, parts).mapValues((rows) => digest(rows.map(([, value]) => value))),
    ];
  },
  sortByKey(state, { kind, flag, parts }) {
    const compare = hasDefaultOrder(kind) ? undefined : byText;
    const rows = sortedBy(state.rows, ([key]) => key, compare, flag);
    return [{ rows, order: state.order === NO_ORDER ? NO_ORDER : TOTAL }, (rdd) => rdd.sortByKey(flag, parts, compare)];
  },
  sortBy(state, { flag, parts }) {
    // Ties would leave the order open, unless it was known before.
    const f = state.order === TOTAL ? ([, value]) => value % 100 : ([key, value]) => [value, textOf(key)];
    return [{ rows: sortedBy(state.rows, f, undefined, flag), order: TOTAL }, (rdd) => rdd.sortBy(f, flag, parts)];
  },
  repartitionAndSortWithinPartitions(state, { kind, count }) {
    const compare = hasDefaultOrder(kind) ? undefined : byText;
    const partitioner = { numPartitions: count, getPartition: (key) => textOf(key).length % count };
    const slices = Array.from({ length: count }, () => []);
    for (const row of sortedBy(state.rows, ([key]) => key, compare, true)) {
      slices[partitioner.getPartition(row[0])].push(row);
    }
    return [
      state.order === NO_ORDER ? shuffled(state.rows, state) : sliced(slices),
      (rdd) => rdd.repartitionAndSortWithinPartitions(partitioner, compare),
    ];
  },
  filterByRange(state, { kind, count }) {
    if (!hasDefaultOrder(kind)) return undefined;
    const [lower, upper] = [keyOf(kind, count), keyOf(kind, count + 11)].sort(byDefault);
    const inside = ([key]) => byDefault(lower, key) <= 0 && byDefault(key, upper) <= 0;
    return [perSlice(state, (rows) => rows.filter(inside)), (rdd) => rdd.filterByRange(lower, upper)];
  },
  union(state, { other, room }) {
    const rows = [...state.rows, ...other.rows];
    // Two sides with one partitioner are interleaved by partition, which keeps only the order within keys.
    const next = other === state ? shuffled(rows, state) : { rows, order: state.order };
    return rows.length <= room && [next, (rdd, second) => rdd.union(second())];
  },
  intersection: (state, { other, parts }) => [
    { rows: unique(without(state.rows, without(state.rows, other.rows, textOf), textOf)), order: NO_ORDER },
    (rdd, second) => rdd.intersection(second(), parts),
  ],
  subtract: (state, { other, parts }) => [
    { rows: without(state.rows, other.rows, textOf), order: NO_ORDER },
    (rdd, second) => rdd.subtract(second(), parts),
  ],
  subtractByKey: (state, { other, parts }) => [
    shuffled(
      without(state.rows, other.rows, ([key]) => textOf(key)),
      state,
    ),
    (rdd, second) => rdd.subtractByKey(second(), parts),
  ],
  cartesian(state, { count }) {
    const f = ([[key, value], n]) => [key, value + n];
    const rows = state.rows.flatMap((row) => [f([row, 0]), f([row, 1])]);
    return [{ rows, order: NO_ORDER }, (rdd) => rdd.cartesian(rdd.context.range(0, 2, 1, 1 + (count % 2))).map(f)];
  },
  cogroup(state, { other, parts }) {
    const digest = digestFor(state.order > NO_ORDER);
    const f = (groups) => joined(groups.map(digest));
    return [
      shuffled(mapValues(cogrouped(state, other), f)),
      (rdd, second) => rdd.cogroup(second(), parts).mapValues(f),
    ];
  },
  join: joining('join', false, false),
  leftOuterJoin: joining('leftOuterJoin', true, false),
  rightOuterJoin: joining('rightOuterJoin', false, true),
  fullOuterJoin: joining('fullOuterJoin', true, true),
};

export const STEP_NAMES = Object.keys(STEPS);

/** Pipelines of up to `maxSteps` of `steps`, over sources of `minRows` to `3000 * scale` rows. */
export function pipelines({ scale = 1, minRows = 0, maxSteps = 6, steps = STEP_NAMES, kinds = KEY_KINDS } = {}) {
  const most = Math.max(minRows, Math.ceil(3000 * scale));
  const upTo = (max, min = 0) => fc.noBias(fc.integer({ min, max }));
  const count = upTo(7, 1);
  const source = fc.record({
    rows: fc.oneof(upTo(minRows + 8, minRows), upTo(most, minRows), upTo(most, minRows)),
    keys: fc.oneof(upTo(8, 1), upTo(200, 1), upTo(most + 1, 1), upTo(most + 1, 1)),
    values: fc.constantFrom(MODULUS, 5),
    skewed: fc.constantFrom(false, false, true),
    salt: upTo(2 ** 20),
    slices: count,
    fromDriver: fc.boolean(),
  });
  const step = fc.record({
    name: fc.noBias(fc.constantFrom(...steps)),
    count,
    parts: fc.option(count, { nil: undefined, freq: 2 }),
    flag: fc.boolean(),
    hooked: fc.boolean(),
    // Without a source of its own, a step with two inputs takes the same RDD twice.
    other: fc.option(source, { nil: undefined, freq: 4 }),
  });
  return fc.record({
    kind: fc.noBias(fc.constantFrom(...kinds)),
    source,
    steps: fc.array(step, { minLength: 1, maxLength: maxSteps, size: 'max' }),
    room: fc.constant(4 * most),
  });
}

function sourceState(kind, source) {
  const rows = Array.from({ length: source.rows }, (_, index) => rowOf(kind, source, index));
  const start = (slice) => Math.floor((slice * source.rows) / source.slices);
  return sliced(Array.from({ length: source.slices }, (_, slice) => rows.slice(start(slice), start(slice + 1))));
}

function sourceRdd(sc, kind, source) {
  if (source.fromDriver) return sc.parallelize(sourceState(kind, source).rows, source.slices);
  return sc.range(0, source.rows, 1, source.slices).map((index) => rowOf(kind, source, index));
}

const evaluations = new WeakMap();

function evaluate(pipeline) {
  if (evaluations.has(pipeline)) return evaluations.get(pipeline);
  const { kind, room } = pipeline;
  let state = sourceState(kind, pipeline.source);
  const applied = [];
  for (const step of pipeline.steps) {
    const current = state;
    const outcome = STEPS[step.name](state, {
      ...step,
      kind,
      room,
      other: step.other ? sourceState(kind, step.other) : current,
    });
    if (!outcome) continue;
    state = outcome[0];
    applied.push({ ...step, apply: outcome[1] });
  }
  evaluations.set(pipeline, { state, applied });
  return { state, applied };
}

/** The pipeline as an RDD. `hook`, which must return its row, is mapped over the source and after some of the steps. */
export function build(sc, pipeline, { hook } = {}) {
  const hooked = (rdd) => (hook === undefined ? rdd : rdd.map(hook));
  let rdd = hooked(sourceRdd(sc, pipeline.kind, pipeline.source));
  for (const step of evaluate(pipeline).applied) {
    const input = rdd;
    rdd = step.apply(input, () => (step.other ? sourceRdd(sc, pipeline.kind, step.other) : input));
    if (step.hooked) rdd = hooked(rdd);
  }
  return rdd;
}

/** The model's rows. Their order is only one of those allowed, so compare with `expectToMatchModel`. */
export const modelRows = (pipeline) => evaluate(pipeline).state.rows;

/** The pipeline in one line, for the name of a test or a failure. */
export function describePipeline(pipeline) {
  const names = evaluate(pipeline).applied.map(({ name }) => name);
  return [`${pipeline.source.rows} rows with ${pipeline.kind} keys`, ...names].join(' > ');
}

/** Throws unless `rows`, the result of `collect()`, are the model's, in as much of its order as Kindling promises. */
export function expectToMatchModel(rows, pipeline) {
  const { state } = evaluate(pipeline);
  const [actual, expected] = [rows, state.rows].map((all) => {
    const lines = all.map(([key, value]) => [textOf(key), textOf(value)]);
    if (state.order === WITHIN_KEYS) lines.sort(([a], [b]) => byOperators(a, b));
    const texts = lines.map((line) => line.join(' => '));
    return state.order === NO_ORDER ? texts.sort() : texts;
  });
  // Only the first difference, as a diff of thousands of rows takes minutes and says no more.
  let at = 0;
  while (at < expected.length && actual[at] === expected[at]) at++;
  const summary = (texts) => ({
    pipeline: describePipeline(pipeline),
    rows: texts.length,
    at,
    next: texts.slice(at, at + 3),
  });
  deepStrictEqual(summary(actual), summary(expected));
}
