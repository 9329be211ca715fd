// Everything listed here has been released: add to the lists, but never take from them.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import * as kindling from 'kindling-rdd';
import { expect, test } from 'vitest';
import { useContext } from '../support/contexts.js';
import { runNode } from '../support/processes.js';
import { root, scratchProject } from '../support/scratch.js';

const words = (text) => text.match(/\S+/g)?.sort() ?? [];

const VALUES = words(`HashPartitioner KindlingError Partitioner RangePartitioner TaskError createContext fromModule
  hashCode perThread taskContext`);

const PARTITIONER = 'numPartitions getPartition equals';
const TEXT_FILE = 'minPartitions encoding invalidBytes maxLineBytes withPath';
const SAVE = 'signal overwrite compression singleFile extension partitionBy';
const JOB = 'type time jobId operation site threads';
const STAGE = 'type time jobId stageId kind operation site rddId partitions tasks stopsEarly steps inputs';
const STEP = 'rddId operation name site partitions captureBytes largestCapture reads';
const TASK = 'type time jobId stageId partitionId attempt thread';
const ENDING = 'status duration metrics';

/** By type, its members. A part of a type that has no name of its own is given by its path. */
const MEMBERS = {
  Context: `defaultParallelism parallelize makeRDD fromAsync range emptyRDD union textFile jsonLines csvFile parquetFile
    objectFile wholeTextFiles binaryFiles jsonFile binaryRecords broadcast accumulator setCheckpointDir on writeReport
    stop Symbol.asyncDispose`,
  'RDD<0>': `map filter flatMap keyBy glom mapAsync pipe mapPartitions mapPartitionsWithIndex zipPartitions coalesce
    repartition getNumPartitions partitioner sample randomSplit sampleByKey sampleByKeyExact distinct union
    intersection subtract cartesian zip zipWithIndex zipWithUniqueId sortBy sortByKey
    repartitionAndSortWithinPartitions filterByRange keys values mapValues flatMapValues partitionBy subtractByKey
    groupBy groupByKey reduceByKey foldByKey aggregateByKey combineByKey countApproxDistinctByKey join leftOuterJoin
    rightOuterJoin fullOuterJoin cogroup groupWith cache persist unpersist getStorageLevel checkpoint localCheckpoint
    isCheckpointed getCheckpointFile setName name id context toDebugString explain toString collect count first take
    isEmpty top takeOrdered takeSample min max reduce fold aggregate treeReduce treeAggregate foreach foreachPartition
    lookup countApproxDistinct toLocalIterator Symbol.asyncIterator countByValue countByKey collectAsMap
    reduceByKeyLocally sum mean variance stdev sampleVariance sampleStdev stats histogram saveAsTextFile
    saveAsJsonLines saveAsCsv saveAsParquet saveAsObjectFile distinctBy topByKey show forEach`,
  'PartitionRows<0>': `next return throw Symbol.iterator map filter flatMap take drop reduce toArray forEach some every
    find`,
  'Broadcast<0>': 'value destroy',
  'Accumulator<0>': 'value add',
  Partitioner: PARTITIONER,
  PartitionerLike: PARTITIONER,
  HashPartitioner: PARTITIONER,
  RangePartitioner: `${PARTITIONER} bounds ascending compare`,
  KindlingError: 'name message stack cause code',
  TaskError: 'name message stack cause code partitionId attempts',
  TaskContext: 'partitionId attempt',
  Stats: 'count sum mean min max variance stdev sampleVariance sampleStdev',

  Codec: 'class pack unpack',
  ContextOptions: 'codecs parallelism memoryLimit spillDir maxAttempts setup progress inline s3 spark optimize',
  SparkOptions: 'master home conf',
  ActionOptions: 'signal',
  FromAsyncOptions: 'signal slices',
  MapAsyncOptions: 'concurrency',
  PipeOptions: 'env cwd exitCodes',
  FileOptions: 'minPartitions',
  WholeTextOptions: 'minPartitions encoding invalidBytes',
  TextFileOptions: TEXT_FILE,
  BadRowOptions: 'badRows skipped',
  JsonLinesOptions: `${TEXT_FILE} badRows skipped bigIntegers folderColumns`,
  CsvOptions: `${TEXT_FILE} badRows skipped columns header delimiter quote escape skipLines trim padRows nullValues
    decimal dateOrder emptyRows`,
  ParquetOptions: 'minPartitions columns decimals timestamps bigIntegers withPath folderColumns',
  ObjectFileOptions: 'minPartitions classes withPath',
  SaveOptions: SAVE,
  SaveCsvOptions: `${SAVE} columns header delimiter escapeFormulas bom`,
  SaveParquetOptions: `${SAVE} columns rowGroupRows`,

  ContextEvents: 'jobStart jobEnd stageStart stageEnd taskStart taskEnd',
  JobStartEvent: JOB,
  JobEndEvent: `${JOB} ${ENDING} error`,
  StageStartEvent: STAGE,
  StageEndEvent: `${STAGE} ${ENDING}`,
  TaskStartEvent: TASK,
  TaskEndEvent: `${TASK} ${ENDING} error hotKey`,
  Metrics: 'runTime rowsIn rowsOut shuffleBytesRead shuffleBytesWritten spilledBytes compiledRows slowRows',
  "JobStartEvent['site']": 'file line column',
  "StageStartEvent['steps'][0]": STEP,
  "StageStartEvent['inputs'][0]": `${STEP} from`,
  "TaskEndEvent['hotKey']": 'key rows',
};

/** By union, its strings. */
const CHOICES = {
  ErrorCode: `BAD_ARGUMENT NOT_A_PAIR NOT_ITERABLE NOT_A_NUMBER BAD_KEY NO_ORDER BAD_PARTITION EMPTY_RDD ZIP_MISMATCH
    CANNOT_CAPTURE CANNOT_COPY CANNOT_IMPORT ASYNC_FUNCTION DRIVER_ONLY TASK_ONLY BROADCAST_DESTROYED INPUT_NOT_FOUND
    BAD_INPUT OUTPUT_EXISTS CANNOT_WRITE PIPE_FAILED TASK_FAILED THREAD_DIED CANCELLED CONTEXT_STOPPED TOO_LARGE
    SPILL_FAILED DATA_LOST SPARK_UNAVAILABLE SPARK_FAILED TOO_MANY_OPEN_FILES INTERNAL`,
  StorageLevel: 'MEMORY_ONLY MEMORY_ONLY_SER MEMORY_AND_DISK MEMORY_AND_DISK_SER DISK_ONLY',
  CsvType: 'string number bigint boolean date',
  DateOrder: 'dmy mdy ymd',
  ParquetType: 'string number bigint boolean date int32 bytes',
  "BadRowOptions['badRows']": 'fail skip',
  "JsonLinesOptions['bigIntegers']": 'bigint number string',
  "WholeTextOptions['invalidBytes']": 'fail replace',
  "CsvOptions['emptyRows']": 'skip keep',
  "ParquetOptions['bigIntegers']": 'bigint number',
  "ParquetOptions['decimals']": 'number string',
  "ParquetOptions['timestamps']": 'date bigint',
  "SaveOptions['compression']": 'gzip none',
  "SaveParquetOptions['compression']": 'snappy gzip zstd none',
  "JobEndEvent['status']": 'succeeded failed cancelled',
  "StageStartEvent['kind']": 'shuffle ranges regroup keys cache checkpoint count result',
};

const OTHER_TYPES = words('Compare CsvColumns CsvRow Parts Paths WithPath');

const context = useContext({ parallelism: 1 });

test('the package exports these values and no others, to import and to require', () => {
  expect(Object.keys(kindling).sort()).toEqual(VALUES);
  expect(Object.keys(createRequire(import.meta.url)('kindling-rdd')).sort()).toEqual(VALUES);
});

test('the manual names every value, method, option and error code', () => {
  const pages = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
  const text = pages.map((name) => readFileSync(join(root, 'docs', name), 'utf8')).join('\n');
  const mentioned = new Set(text.match(/`[^`\n]+`/g).flatMap((code) => code.match(/\w+/g) ?? []));
  const members = Object.entries(MEMBERS).filter(([type]) => /^(Context|RDD<0>|Metrics|\w+Options)$/.test(type));
  const names = [...VALUES, ...words(CHOICES.ErrorCode), ...members.flatMap(([, list]) => words(list))];
  expect(names.filter((name) => !name.startsWith('Symbol.') && !mentioned.has(name))).toEqual([]);
});

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

test('the package has one entry point and one command', () => {
  expect(Object.keys(manifest.exports)).toEqual(['.', './package.json']);
  expect(Object.keys(manifest.bin)).toEqual(['kindling-bench']);
});

/** Reads the text, since TypeScript 7 has no stable API to ask. */
function namesDeclaredIn(file) {
  const code = readFileSync(file, 'utf8').replace(/\/\*.*?\*\//gs, '');
  return [...code.matchAll(/^export (?:type )?(?:\{(.*?)\}|\* from '(.*?)'|([\w ]+))/gms)].flatMap(
    ([, list, source, declaration]) => {
      if (declaration) return declaration.split(' extends ')[0].match(/(\w+) ?$/)[1];
      if (!source) return list.match(/\w+(?=\s*(,|$))/g) ?? [];
      return namesDeclaredIn(join(dirname(file), source).replace(/\.js$/, '.d.ts'));
    },
  );
}

test('the declarations export these names and no others', () => {
  const types = Object.keys({ ...MEMBERS, ...CHOICES }).map((type) => type.match(/\w+/)[0]);
  const declared = namesDeclaredIn(join(root, manifest.exports['.'].import.types));
  expect([...new Set(declared)].sort()).toEqual([...new Set([...VALUES, ...types, ...OTHER_TYPES])].sort());
});

test('the declared types have these members and no others', async () => {
  // The compiler refuses a literal of a Record that lacks a key or has one too many.
  const pin = (keys, names) => {
    const fields = words(names).map((name) => `${name.startsWith('Symbol.') ? `[${name}]` : name}: 0`);
    return `({ ${fields.join(', ')} }) satisfies Record<${keys}, 0>;`;
  };
  const lines = [
    "import type * as k from 'kindling-rdd';",
    ...Object.entries(MEMBERS).map(([type, names]) => pin(`keyof NonNullable<k.${type}>`, names)),
    ...Object.entries(CHOICES).map(([type, names]) => pin(`Extract<k.${type}, string>`, names)),
  ];
  const typeRoots = [join(root, 'node_modules/@types')];
  const compilerOptions = { module: 'nodenext', lib: ['es2023'], types: ['node'], typeRoots, skipLibCheck: true };
  const project = scratchProject({
    'pins.mts': lines.join('\n'),
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['pins.mts'] }),
  });
  const compiler = join(root, 'node_modules/typescript/bin/tsc');
  expect(await runNode([compiler, '-p', project, '--noEmit'])).toEqual({ status: 0, stdout: '', stderr: '' });
});

/** The names by which plain JavaScript reaches into an object or its class, beyond those that all such have. */
function reachable(object) {
  const names = new Set();
  for (let at = object; at !== Object.prototype; at = Object.getPrototypeOf(at)) {
    for (const name of Object.getOwnPropertyNames(at)) names.add(name);
    if (at === Error.prototype || !Object.hasOwn(at, 'constructor')) continue;
    for (const name of Object.getOwnPropertyNames(at.constructor)) {
      if (!['length', 'name', 'prototype'].includes(name)) names.add(`static:${name}`);
    }
  }
  names.delete('constructor');
  return [...names].sort();
}

const inTask = (sc, f) => sc.range(0, 1, 1, 1).map(f).first();
const fail = () => JSON.parse('');

// The last column is what the engine uses and the types hide. It is no promise, and may go.
test.each([
  ['a context', 'Context', (sc) => sc, ''],
  ['an RDD', 'RDD<0>', (sc) => sc.emptyRDD(), 'static:planOf'],
  ['a broadcast', 'Broadcast<0>', (sc) => sc.broadcast(1), 'contents'],
  ['an accumulator', 'Accumulator<0>', (sc) => sc.accumulator(0), 'contents absorb'],
  ['a HashPartitioner', 'HashPartitioner', () => new kindling.HashPartitioner(2), ''],
  ['a RangePartitioner', 'RangePartitioner', () => new kindling.RangePartitioner([1]), ''],
  ["a sort's partitioner", 'Partitioner', (sc) => sc.parallelize([[1, 1]]).sortByKey(true, 2).partitioner, ''],
  ['statistics', 'Stats', (sc) => sc.range(0, 1).stats(), ''],
  ['a task context', 'TaskContext', (sc) => inTask(sc, kindling.taskContext), ''],
  ["a task's error", 'TaskError', (sc) => inTask(sc, fail).catch((error) => error), 'toString'],
])('at run time, %s has the members of its type and no others', async (_, type, make, internal) => {
  const found = reachable(await make(context())).filter((name) => !words(internal).includes(name));
  expect(found).toEqual(words(MEMBERS[type]).filter((name) => !name.startsWith('Symbol.')));
});
