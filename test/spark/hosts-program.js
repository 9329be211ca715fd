// The driver of hosts.test.js, which runs in the hub. It prints what came of each step, as JSON.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { hostname, networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ListMultipartUploadsCommand, S3Client } from '@aws-sdk/client-s3';
import { createContext } from 'kindling-rdd';
import { FORMATS, joined } from './hosts-jobs.js';

const BUCKET = 's3://bucket';
const sc = createContext({ parallelism: 2, spark: JSON.parse(process.env.SPARK_OPTION) });
const outcome = { formats: {}, unshared: {} };

const driversFiles = ['./hosts-program.js', 'lodash', 'kindling-rdd', '@aws-sdk/client-s3']
  .map((name) => fileURLToPath(import.meta.resolve(name)))
  .concat(process.cwd());
outcome.views = await sc
  .range(0, 2, 1, 2)
  .map(() => ({
    name: hostname(),
    addresses: Object.values(networkInterfaces()).flatMap((all) =>
      all.filter(({ family }) => family === 'IPv4').map(({ address }) => address),
    ),
    found: driversFiles.filter((path) => existsSync(path)),
    hasKeys: 'AWS_SECRET_ACCESS_KEY' in process.env,
  }))
  .collect();

// A host's first argument is the folder with its copies of modules.
const sdk = driversFiles[3];
const hasSdk = () =>
  sc
    .range(0, 1, 1, 1)
    .map(() => existsSync(readFileSync('/proc/self/cmdline', 'utf8').split('\0')[2] + sdk))
    .first();
outcome.hasSdk = [await hasSdk()];
for (const [name, job] of Object.entries(FORMATS)) outcome.formats[name] = await job(sc, BUCKET, `${BUCKET}/${name}`);
outcome.hasSdk.push(await hasSdk());

writeFileSync('here.txt', 'a line');
sc.setCheckpointDir(join(process.cwd(), 'checkpoints'));
const failureOf = (promise) => promise.then(String, ({ code, message }) => `${code} ${message}`);
outcome.unshared.reading = await failureOf(sc.textFile('here.txt').count());
outcome.unshared.saving = await failureOf(sc.range(0, 2).saveAsTextFile('saved'));
outcome.unshared.checkpointing = await failureOf(sc.range(0, 2).checkpoint().count());

sc.setCheckpointDir(`${BUCKET}/checkpoints`);
const random = sc
  .range(0, 4, 1, 4)
  .map(() => Math.random())
  .checkpoint();
const before = await random.collect();
await joined(sc, BUCKET).saveAsParquet(`${BUCKET}/joined`);
outcome.checkpoint = { before, after: await random.collect() };
await sc.stop();

const { Uploads = [] } = await new S3Client().send(new ListMultipartUploadsCommand({ Bucket: 'bucket' }));
outcome.unfinishedUploads = Uploads.map(({ Key }) => Key);
console.log(JSON.stringify(outcome));
