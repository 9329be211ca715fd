// A proxy that delays, fails and cuts requests, and keeps a log of them. It has a thread of its own, since a driver
// blocks while it lists files for a transformation.
import { once } from 'node:events';
import { Agent, createServer, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, MessageChannel, parentPort, Worker, workerData } from 'node:worker_threads';

/**
 * `use(rule, data)` empties the log and sets the rule, which is sent as text and so can capture nothing. It is called as
 * `rule(request, data)` with `{ action, method, path, range, index, repeats }`, and may give any of:
 * - `delayMs`: waits before all else.
 * - `status`, with `code`, `message` and `headers`: answers so itself. With `lost`, the server gets the request first.
 * - `cutAfter` or `stallAfter`: passes on that many bytes of the body, then closes the connection or falls silent.
 */
export async function startProxy(target) {
  const worker = new Worker(new URL(import.meta.url), { workerData: { proxyTarget: target } });
  const [port] = await once(worker, 'message');
  async function ask(message) {
    const { port1, port2 } = new MessageChannel();
    worker.postMessage({ ...message, port: port2 }, [port2]);
    const [answer] = await once(port1, 'message');
    port1.close();
    return answer;
  }
  return {
    endpoint: `http://127.0.0.1:${port}`,
    use: (rule = () => {}, data = {}) => ask({ rule: String(rule), data }),
    /** Each entry also has the `bytes` of its answer, and the times at which it `started` and `ended`. */
    log: () => ask({}),
    stop: () => worker.terminate(),
  };
}

function actionOf({ method, headers }, query) {
  if (query.has('uploads')) return method === 'POST' ? 'create' : 'listUploads';
  if (query.has('uploadId')) return { PUT: 'part', POST: 'complete', DELETE: 'abort', GET: 'listParts' }[method];
  if (query.has('list-type')) return 'list';
  return headers['x-amz-copy-source'] ? 'copy' : method.toLowerCase();
}

function serve(target) {
  const agent = new Agent({ keepAlive: true });
  let [rule, data, log, seen] = [() => {}, {}, [], new Map()];

  function refuse(response, { status, code = 'Injected', message = 'Injected.', headers }) {
    response.writeHead(status, { 'content-type': 'application/xml', ...headers });
    response.end(`<?xml version="1.0"?><Error><Code>${code}</Code><Message>${message}</Message></Error>`);
  }

  function relay(answer, response, entry, { cutAfter, stallAfter }) {
    const most = cutAfter ?? stallAfter ?? Infinity;
    response.writeHead(answer.statusCode, answer.headers).flushHeaders();
    answer.on('error', () => response.destroy()).on('end', () => entry.bytes <= most && response.end());
    response.on('drain', () => answer.resume());
    answer.on('data', (chunk) => {
      const room = most - entry.bytes;
      entry.bytes += chunk.length;
      if (chunk.length <= room) return void (response.write(chunk) || answer.pause());
      answer.removeAllListeners('data').removeAllListeners('end');
      entry.bytes = most;
      response.write(chunk.subarray(0, room), () => cutAfter === undefined || response.destroy());
    });
  }

  const server = createServer(async (incoming, response) => {
    const { method, url, headers } = incoming;
    const { pathname, searchParams } = new URL(url, target);
    const identity = `${method} ${url} ${headers.range}`;
    seen.set(identity, (seen.get(identity) ?? -1) + 1);
    const entry = {
      action: actionOf(incoming, searchParams),
      method,
      path: decodeURIComponent(pathname),
      range: headers.range,
      region: /Credential=[^/]*\/\d+\/([^/]*)/.exec(headers.authorization ?? '')?.[1],
      index: log.length,
      repeats: seen.get(identity),
      bytes: 0,
      started: performance.now(),
    };
    log.push(entry);
    const fault = rule(entry, data) ?? {};
    let forwarded;
    response.on('close', () => {
      entry.ended = performance.now();
      if (!response.writableFinished) forwarded?.destroy();
    });
    if (fault.delayMs) await sleep(fault.delayMs);
    if (entry.ended !== undefined) return;
    if (fault.status && !fault.lost) return incoming.resume().on('end', () => refuse(response, fault));
    forwarded = request(target, { method, path: url, headers, agent }, (answer) => {
      if (fault.lost) answer.resume().on('end', () => refuse(response, fault));
      else relay(answer, response, entry, fault);
    });
    incoming.pipe(forwarded.on('error', () => response.destroy()));
  });
  server.listen(0, '127.0.0.1', () => parentPort.postMessage(server.address().port));
  parentPort.on('message', (message) => {
    if (message.rule) [rule, data, log, seen] = [new Function(`return ${message.rule}`)(), message.data, [], new Map()];
    message.port.postMessage(log);
  });
}

if (!isMainThread && workerData?.proxyTarget) serve(workerData.proxyTarget);
