import { BoundedCache } from './bounded-cache.js';

const warned = new BoundedCache<string, true>(1024);

/** Users filter Kindling's warnings by this type, and by their code. */
export function warn(code: string, message: string, detail?: string): void {
  process.emitWarning(message, { type: 'KindlingWarning', code, detail });
}

/** Once for each `place` in the user's code, which may be in a loop. */
export function warnOnce(place: string, code: string, message: string): void {
  warned.get(`${code} ${place}`, () => {
    warn(code, message);
    return true;
  });
}
