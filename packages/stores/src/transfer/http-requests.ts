// Requests to a web server. Not with `fetch`, which would decompress some answers and so move their offsets.
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { Probe } from './protocol.js';
import { probeOf, type Response } from './reading.js';
import { Setback, SILENCE_MS, setbackOfStatus, silence } from './retries.js';

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
const UNREADABLE_ENCODING = /\b(br|deflate|compress)\b/i;

function send(url: URL, range: string | undefined, signal: AbortSignal): Promise<IncomingMessage> {
  const headers = { 'accept-encoding': 'identity', 'user-agent': 'kindling-rdd', ...(range && { range }) };
  return new Promise((resolve, reject) => {
    const request = (url.protocol === 'https:' ? https : http).get(url, { headers, signal }, (body) => {
      clearTimeout(timer);
      resolve(body);
    });
    const timer = setTimeout(() => request.destroy(silence(SILENCE_MS)), SILENCE_MS);
    request.on('error', (error) => {
      clearTimeout(timer);
      reject(error);
    });
  });
}

/** Redirects are followed each time, since they often lead to a signed URL that soon expires. */
export async function get(address: string, range: string | undefined, signal: AbortSignal): Promise<Response> {
  let url = new URL(address);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const body = await send(url, range, signal);
    const { statusCode: status = 0, headers } = body;
    if (status === 200 || status === 206) return { body, silenceMs: SILENCE_MS };
    body.on('error', () => {}).resume();
    if (!REDIRECTS.includes(status) || !URL.canParse(headers.location ?? '//', url.href))
      throw setbackOfStatus(status, http.STATUS_CODES[status] ?? '', headers['retry-after']);
    const next = new URL(headers.location as string, url);
    if (next.protocol !== 'https:' && next.protocol !== url.protocol)
      throw new Setback('refused', `the server redirects from ${url.protocol} to ${next.protocol}`);
    // A full URL does not repeat the password, which only the same server may get.
    if (next.origin === url.origin && next.username === '')
      Object.assign(next, { username: url.username, password: url.password });
    url = next;
  }
  throw new Setback('refused', `the server redirects more than ${MAX_REDIRECTS} times`);
}

/** Asks for one byte, and not with HEAD, which a URL that was signed for GET refuses. */
export async function probe(url: string, signal: AbortSignal): Promise<Probe> {
  const { body } = await get(url, 'bytes=0-0', signal).catch((error: unknown) => {
    // An empty file has no first byte.
    if (error instanceof Setback && error.kind === 'changed') return get(url, undefined, signal);
    throw error;
  });
  const found = probeOf(body);
  if (found.hasRanges) body.on('error', () => {}).resume();
  else body.destroy();
  const encoding = body.headers['content-encoding'] ?? '';
  if (UNREADABLE_ENCODING.test(encoding))
    throw new Setback('refused', `the server compresses it with ${encoding}, and only gzip and zstd can be read`);
  return found;
}
