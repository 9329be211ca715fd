import { beforeEach, vi } from 'vitest';

/** Catches the warnings of each test in the enclosing suite. The result gives the messages that have a code. */
export function useWarnings() {
  let spy;
  beforeEach(() => {
    spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    return () => spy.mockRestore();
  });
  return (code) => spy.mock.calls.filter(([, options]) => options?.code === code).map(([message]) => message);
}
