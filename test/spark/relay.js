// Stands in for spark-submit, and passes all messages between the driver and the real one. While the file `drop` is in
// SPARK_HOME, the next report is left out, and the file goes. Usage: node relay.js REAL_HOME [ARGUMENT…]
import { spawn } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { encodeMessage, MessageReader } from '../../dist/spark/src/protocol/wire.js';

const [home, ...args] = process.argv.slice(2);
const drop = join(process.env.SPARK_HOME, 'drop');
const jvm = spawn('/bin/sh', ['-c', 'exec "$0" "$@" <&3 3<&-', join(home, 'bin/spark-submit'), ...args], {
  stdio: ['ignore', 'inherit', 'inherit', 'pipe'],
  env: { ...process.env, SPARK_HOME: home },
}).on('exit', (status) => process.exit(status));

const driver = new Socket({ fd: 0, allowHalfOpen: true });
const reader = new MessageReader(({ verb, fields }) => {
  if (verb === 'report' && existsSync(drop)) rmSync(drop);
  else for (const piece of encodeMessage(verb, fields)) driver.write(piece);
});
driver.pipe(jvm.stdio[3]).on('data', (chunk) => reader.push(chunk));
