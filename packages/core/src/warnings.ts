import { BoundedCache } from './bounded-cache.js';

const warned = new BoundedCache<string, true>(1024);

/** Once for each `place` in the user's code, which may be in a loop. */
export function warnOnce(place: string, code: string, message: string): void {
  warned.get(`${code} ${place}`, () => {
    process.emitWarning(message, { type: 'KindlingWarning', code });
    return true;
  });
}
