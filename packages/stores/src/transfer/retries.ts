// Which failures pass, and how long to wait for that.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Failure } from './protocol.js';

/** With the waits below, a server gets about 20 seconds to recover. */
export const MAX_ATTEMPTS = 10;
/** A server that has never answered is more likely misnamed than down. */
const ATTEMPTS_AT_FIRST_CONTACT = 3;
const FIRST_WAIT_MS = 50;
const LONGEST_WAIT_MS = 10_000;
const LONGEST_ASKED_WAIT_MS = 60_000;
/** How long a connection may be silent. */
export const SILENCE_MS = 30_000;

const UNREACHABLE = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)(UNREACH|DOWN)|ETIMEDOUT)$/;
const CUT = /^(ECONNRESET|ECONNABORTED|EPIPE|EADDRNOTAVAIL|ERR_STREAM_PREMATURE_CLOSE|HPE_\w+)$/;

/** A failed attempt. Its message is safe to show. */
export class Setback extends Error {
  readonly kind: Failure['kind'];
  /** Whether no connection was made, or nothing was said on it. */
  isUnreachable = false;
  /** From the server's `Retry-After`. */
  askedWaitMs = 0;

  constructor(kind: Failure['kind'], reason: string) {
    super(reason);
    this.kind = kind;
  }
}

/** `said` is the server's own word for it, if it has one. */
export function setbackOfStatus(status: number, said: string, retryAfter: string | undefined): Setback {
  let kind: Failure['kind'] = 'refused';
  if (status === 404 || status === 410) kind = 'missing';
  else if (status === 401 || status === 403) kind = 'denied';
  else if (status === 412 || status === 416) kind = 'changed';
  else if (status === 408 || status === 429 || (status >= 500 && status !== 501)) kind = 'unavailable';
  const setback = new Setback(kind, `the server answered ${status}${said && ` ${said}`}`);
  setback.askedWaitMs = Number(retryAfter) * 1000 || Date.parse(retryAfter ?? '') - Date.now() || 0;
  return setback;
}

/** For what Node's sockets throw. Their messages name at most a host. */
export function setbackOf(error: unknown): Setback {
  if (error instanceof Setback) return error;
  const { code = '', name, message } = Object(error) as NodeJS.ErrnoException;
  const isUnreachable = UNREACHABLE.test(code) || (name === 'TimeoutError' && !CUT.test(code));
  const reason = CUT.test(code) ? `the connection was cut (${code})` : (message || code).split('\n')[0];
  return Object.assign(new Setback(isUnreachable || CUT.test(code) ? 'unavailable' : 'refused', reason), {
    isUnreachable,
  });
}

export const silence = (ms: number): Error =>
  Object.assign(new Error(`the server was silent for ${ms / 1000} s`), { name: 'TimeoutError' });

/** The attempts at one call. */
export class Attempts {
  count = 0;
  readonly signal: AbortSignal;
  readonly #most: number;
  readonly #isFirstContact: boolean;

  constructor(signal: AbortSignal, most: number, isFirstContact: boolean) {
    this.signal = signal;
    this.#most = most;
    this.#isFirstContact = isFirstContact;
  }

  /** An attempt that has brought bytes does not count, or a bad line would never get through a large file. */
  noteProgress(): void {
    this.count = 0;
  }

  async run<T>(attempt: () => Promise<T>): Promise<T> {
    for (;;) {
      this.count++;
      try {
        return await attempt();
      } catch (error) {
        const setback = setbackOf(error);
        const most = this.#isFirstContact && setback.isUnreachable ? ATTEMPTS_AT_FIRST_CONTACT : Infinity;
        if (setback.kind !== 'unavailable' || this.count >= Math.min(most, this.#most)) throw setback;
        // At random, so that the tasks that were throttled together do not come back together.
        const wait = Math.min(FIRST_WAIT_MS * 2 ** (this.count - 1), LONGEST_WAIT_MS) * (0.5 + Math.random() / 2);
        const asked = Math.min(setback.askedWaitMs, LONGEST_ASKED_WAIT_MS);
        await sleep(Math.max(wait, asked), undefined, { signal: this.signal });
      }
    }
  }
}
