// There is no Kubernetes here, only a server that takes note of the pods that Spark asks for.
import { hash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { withContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';
import { sparkWith } from './cluster.js';

test("an executor's pod has room for its Node processes", async () => {
  const server = createServer(async (request, response) => {
    const body = await text(request);
    response.setHeader('content-type', 'application/json').end(body || '{ "items": [], "metadata": {} }');
    if (request.method === 'POST' && request.url.endsWith('/pods')) server.emit('pod', JSON.parse(body));
  });
  // Spark watches its pods through a WebSocket, on which nothing ever happens.
  server.on('upgrade', ({ headers }, socket) => {
    const accept = hash('sha1', `${headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`, 'base64');
    socket.on('error', () => {}).on('data', () => socket.destroy());
    socket.write(
      `HTTP/1.1 101 OK\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`,
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  // Spark must not read the settings of a real cluster.
  vi.stubEnv('KUBERNETES_DISABLE_AUTOCONFIG', 'true');
  vi.stubEnv('KUBECONFIG', `${scratchFolder()}/none`);
  vi.stubEnv('NO_PROXY', '127.0.0.1');
  onTestFinished(() => vi.unstubAllEnvs());
  const { conf } = sparkWith({
    'spark.kubernetes.container.image': 'none',
    'spark.driver.host': '127.0.0.1',
    'spark.driver.bindAddress': '127.0.0.1',
    'spark.executor.instances': 1,
    'spark.executor.cores': 2,
    'spark.executor.memory': '1g',
    'spark.scheduler.maxRegisteredResourcesWaitingTime': 0,
  });
  const spark = { master: `k8s://http://127.0.0.1:${server.address().port}`, conf };
  const [pod] = await withContext({ memoryLimit: '2GB', spark }, (sc) =>
    Promise.race([once(server, 'pod'), sc.range(1).count()]),
  );
  expect(pod.spec.containers[0].resources.limits.memory).toBe(`${1024 + 384 + 2 * (2048 + 512)}Mi`);
});
