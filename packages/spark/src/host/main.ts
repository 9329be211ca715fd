// The entry point of a Node process under one of Spark's executors. Tasks run on a thread, so that this one can always
// see its executor go.
import { writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { decode, type HostSettings } from '../protocol/messages.js';
import { encodeMessage, type Field, MessageReader } from '../protocol/wire.js';
import { Host } from './host.js';

const [FROM_EXECUTOR, TO_EXECUTOR] = [3, 4];
const OLDEST_NODE = [20, 20];

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < OLDEST_NODE[0] || (major === OLDEST_NODE[0] && minor < OLDEST_NODE[1])) {
  console.error(`It is Node ${process.versions.node}, which is too old.`);
  process.exit(1);
}

const [moduleRoot, spillDir] = process.argv.slice(2);

function send(verb: string, ...fields: Field[]): void {
  for (const piece of encodeMessage(verb, fields)) {
    for (let done = 0; done < piece.length; ) done += writeSync(TO_EXECUTOR, piece, done);
  }
}

function start(settings: HostSettings): Host {
  if (settings.timeZone !== undefined) process.env.TZ = settings.timeZone;
  try {
    process.chdir(settings.cwd);
  } catch {
    // Only a function that uses a relative path needs the driver's folder to be here too.
  }
  const started = new Host(settings, { moduleRoot, spillDir }, send);
  send('ready');
  return started;
}

let host: Host | undefined;
const reader = new MessageReader((message) => {
  if (host === undefined) host = start(decode<HostSettings>(message.fields[0]));
  else host.obey(message);
});
new Socket({ fd: FROM_EXECUTOR, writable: false })
  .on('data', (chunk) => reader.push(chunk))
  // A signal, unlike exit(), does not wait for a thread in a blocking call.
  .on('close', () => process.kill(process.pid, 'SIGTERM'));
