import { createContext } from 'kindling-rdd';
import { afterAll, beforeAll } from 'vitest';

export const alwaysSpilling = { name: '2 threads, always spilling', options: { parallelism: 2, memoryLimit: 0 } };

export const twoThreads = { name: '2 threads', options: { parallelism: 2 } };

/** The ways of running a job that must all give the same result. For `describe.each(regimes)('$name', …)`. */
export const regimes = [
  twoThreads,
  { name: '1 thread', options: { parallelism: 1 } },
  { name: '4 threads', options: { parallelism: 4 } },
  { name: 'inline', options: { parallelism: 2, inline: true } },
  alwaysSpilling,
];

/** Runs `body` with a context of its own, which is stopped whatever happens. */
export async function withContext(options, body) {
  const sc = createContext({ progress: false, ...options });
  try {
    return await body(sc);
  } finally {
    await sc.stop();
  }
}

/** Shares one context between the tests of the enclosing suite. Call the result inside a test to get it. */
export function useContext(options = { parallelism: 2 }) {
  let sc;
  beforeAll(() => {
    sc = createContext({ progress: false, ...options });
  });
  afterAll(() => sc?.stop());
  return () => sc;
}
