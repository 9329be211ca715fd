// A server on this very thread, as in a test, cannot answer while the thread waits for it.
import { Server } from 'node:net';
import { hostProcess } from '#base/sandbox.js';
import type { Call } from '../transfer/protocol.js';

const LOOPBACK = /(^|\.)localhost$|^127\.[\d.]+$|^\[::1?\]$|^0\.0\.0\.0$/;

/** Where a call goes, if that is known without the SDK. */
export function serverOf(call: Call): unknown {
  const target = call.kind === 'read' ? call.address : call;
  if ('url' in target) return target.url;
  return target.s3.options.endpoint ?? process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL;
}

export function isOwnServer(url: unknown): boolean {
  if (typeof url !== 'string' || !URL.canParse(url)) return false;
  const { hostname, port, protocol } = new URL(url);
  if (!LOOPBACK.test(hostname)) return false;
  const wanted = Number(port || (protocol === 'https:' ? 443 : 80));
  const handles = (hostProcess as unknown as { _getActiveHandles(): unknown[] })._getActiveHandles();
  return handles.some((handle) => handle instanceof Server && Object(handle.address()).port === wanted);
}
