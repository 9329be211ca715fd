// Random pipelines over [key, number] pairs, each written in JavaScript and in Scala.
// A pipeline tracks what Kindling promises so far: `placed` (which partition holds each element)
// and `ordered` (the order of collect). A step runs only where its result is still defined.
const KEYS = {
  int: { js: '(v * 7919) % 23 - 9', scala: '(v * 7919) % 23 - 9' },
  string: { js: '"k" + (v * 31) % 19', scala: '"k" + (v * 31) % 19' },
  tuple: { js: '[v % 3, "t" + v % 5]', scala: '(v % 3, "t" + v % 5)' },
  fraction: { js: '(v % 17) * 2 + 0.1', scala: '(v % 17) * 2 + 0.1' },
};

export function generate(seed, count) {
  let state = seed;
  function below(n) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * n);
  }
  const pick = (items) => items[below(items.length)];
  const parts = () => 1 + below(7);
  const then = (p, js, scala, changes) => ({ ...p, js: p.js + js, scala: p.scala + scala, ...changes });
  const hashed = (n, ...inputs) => ({ placed: n !== '' || inputs.every((p) => p.placed), ordered: false, sized: true });
  const maybe = () => (below(2) ? '' : String(parts()));
  const after = (n) => (n === '' ? '' : `, ${n}`);

  function source(key) {
    const [size, slices, factor] = [pick([0, 1, 3, 10, 40, 40, 150, 150]), parts(), 1 + below(90)];
    return {
      key,
      placed: true,
      ordered: true,
      ran: false,
      js: `sc.range(0, ${size}, 1, ${slices}).map((i) => { const v = (i * ${factor} + 5) % 101; return [${KEYS[key].js}, v]; })`,
      scala: `sc.parallelize(0 until ${size}, ${slices}).map { i => val v = (i * ${factor} + 5) % 101; (${KEYS[key].scala}, v) }`,
    };
  }
  const withOther = (p, depth, build) => {
    if (depth > 1) return undefined;
    const other = pipeline(p.key, below(3), depth + 1, true);
    return { ...build(other), ran: p.ran || other.ran };
  };
  const joinStep =
    (method, js, scala) =>
    (p, depth, n = maybe()) =>
      withOther(p, depth, (o) =>
        then(
          p,
          `.${method}(${o.js}${after(n)}).mapValues(${js})`,
          `.${method}(${o.scala}${after(n)}).mapValues { ${scala} }`,
          hashed(n, p, o),
        ),
      );

  const steps = [
    (p, _, m = 2 + below(4)) => then(p, `.filter(([, v]) => v % ${m} !== 0)`, `.filter(_._2 % ${m} != 0)`),
    (p, _, m = below(50)) =>
      then(p, `.mapValues((v) => (v * 3 + ${m}) % 101)`, `.mapValues(v => (v * 3 + ${m}) % 101)`),
    (p) =>
      then(
        p,
        '.flatMapValues((v) => (v % 3 ? [v, v + 1] : []))',
        '.flatMapValues(v => if (v % 3 != 0) Seq(v, v + 1) else Nil)',
      ),
    (p, _, key = pick(Object.keys(KEYS))) =>
      !p.keepKey &&
      then(p, `.map(([, v]) => [${KEYS[key].js}, v])`, `.map { case (_, v) => (${KEYS[key].scala}, v) }`, { key }),
    (p, _, keep = !below(2)) =>
      p.placed &&
      then(
        p,
        `.mapPartitionsWithIndex(function* (i, items) { for (const [k, v] of items) yield [k, v + i]; }, ${keep})`,
        `.mapPartitionsWithIndex((i, it) => it.map { case (k, v) => (k, v + i) }, ${keep})`,
      ),
    (p, _, n = parts()) => p.placed && !p.ran && then(p, `.coalesce(${n})`, `.coalesce(${n})`),
    (p, _, n = parts()) => then(p, `.repartition(${n})`, `.repartition(${n})`, { placed: false, ordered: false }),
    (p, _, n = parts()) =>
      then(p, `.partitionBy(new HashPartitioner(${n}))`, `.partitionBy(new HashPartitioner(${n}))`, { placed: true }),
    (p, _, n = parts()) =>
      then(
        p,
        `.repartitionAndSortWithinPartitions(new HashPartitioner(${n}))`,
        `.repartitionAndSortWithinPartitions(new HashPartitioner(${n}))`,
        { placed: true },
      ),
    (p, _, args = `${!below(2)}, ${parts()}`) =>
      then(p, `.sortByKey(${args})`, `.sortByKey(${args})`, { placed: false, ran: true }),
    (p, _, args = `${!below(2)}, ${parts()}`) =>
      then(p, `.sortBy(([k, v]) => [v, k], ${args})`, `.sortBy(_.swap, ${args})`, {
        placed: false,
        ordered: true,
        ran: true,
      }),
    (p) =>
      p.ordered &&
      then(
        p,
        '.zipWithIndex().map(([[k, v], i]) => [k, (v + i) % 101])',
        '.zipWithIndex().map { case ((k, v), i) => (k, ((v + i) % 101).toInt) }',
        { ran: true },
      ),
    (p) =>
      p.ordered &&
      p.placed &&
      then(
        p,
        '.zipWithUniqueId().map(([[k], id]) => [k, id % 101])',
        '.zipWithUniqueId().map { case ((k, _), id) => (k, (id % 101).toInt) }',
      ),
    (p, _, n = maybe()) =>
      then(p, `.distinct(${n})`, `.distinct(${n})`, { placed: p.placed && p.key !== 'fraction', ordered: false }),
    (p, _, n = maybe()) =>
      then(
        p,
        `.reduceByKey((a, b) => (a + b) % 101${after(n)})`,
        `.reduceByKey((a: Int, b: Int) => (a + b) % 101${after(n)})`,
        hashed(n, p),
      ),
    (p, _, n = maybe(), z = below(9)) =>
      p.placed &&
      then(
        p,
        `.foldByKey(${z}, (a, b) => (a + b) % 101${after(n)})`,
        `.foldByKey(${z}${after(n)})((a, b) => (a + b) % 101)`,
        hashed(n, p),
      ),
    (p, _, n = maybe(), z = below(60)) =>
      p.placed &&
      then(
        p,
        `.aggregateByKey(${z}, (a, b) => Math.max(a, b), (a, b) => (a + b) % 101${after(n)})`,
        `.aggregateByKey(${z}${after(n)})(math.max(_, _), (a, b) => (a + b) % 101)`,
        hashed(n, p),
      ),
    (p, _, n = maybe()) =>
      p.placed &&
      p.ordered &&
      then(
        p,
        `.combineByKey((v) => v + 1, (c, v) => (c * 3 + v) % 101, (c, d) => (c * 5 + d) % 101${after(n)})`,
        `.combineByKey((v: Int) => v + 1, (c: Int, v: Int) => (c * 3 + v) % 101, (c: Int, d: Int) => (c * 5 + d) % 101${after(n)})`,
        hashed(n, p),
      ),
    (p, _, n = maybe(), m = p.ordered ? 7 : 1) =>
      then(
        p,
        `.groupByKey(${n}).mapValues((vs) => vs.reduce((h, v) => (h * ${m} + v) % 101, 0))`,
        `.groupByKey(${n}).mapValues(_.foldLeft(0)((h, v) => (h * ${m} + v) % 101))`,
        hashed(n, p),
      ),
    joinStep('join', '([a, b]) => (a * 2 + b) % 101', 'case (a, b) => (a * 2 + b) % 101'),
    joinStep(
      'leftOuterJoin',
      '([a, b]) => (a * 2 + (b ?? 50)) % 101',
      'case (a, b) => (a * 2 + b.getOrElse(50)) % 101',
    ),
    joinStep('rightOuterJoin', '([a, b]) => ((a ?? 9) * 2 + b) % 101', 'case (a, b) => (a.getOrElse(9) * 2 + b) % 101'),
    joinStep(
      'fullOuterJoin',
      '([a, b]) => ((a ?? 9) * 2 + (b ?? 50)) % 101',
      'case (a, b) => (a.getOrElse(9) * 2 + b.getOrElse(50)) % 101',
    ),
    joinStep('cogroup', '([a, b]) => (a.length * 10 + b.length) % 101', 'case (a, b) => (a.size * 10 + b.size) % 101'),
    (p, depth, n = maybe()) =>
      withOther(p, depth, (o) =>
        then(p, `.subtractByKey(${o.js}${after(n)})`, `.subtractByKey(${o.scala}${after(n)})`, hashed(n, p)),
      ),
    (p, depth) =>
      withOther(p, depth, (o) =>
        then(p, `.union(${o.js})`, `.union(${o.scala})`, {
          placed: p.placed && o.placed,
          ordered: p.ordered && o.ordered && (p.placed || o.placed),
        }),
      ),
  ];

  function pipeline(key, length, depth, keepKey = false) {
    let p = { ...source(key), keepKey };
    for (let done = 0; done < length; ) {
      const next = pick(steps)(p, depth);
      if (next) [p, done] = [next, done + 1];
    }
    return p;
  }

  return Array.from({ length: count }, (_, i) => {
    const p = pipeline(pick(Object.keys(KEYS)), 1 + below(5), 0);
    const tail = p.placed ? '.glom().collect()' : '.collect()';
    const compare = p.ordered ? 'exact' : p.placed ? 'partitions' : 'bag';
    return { name: `generated: ${seed}/${i}`, compare, js: p.js + tail, scala: p.scala + tail };
  });
}
