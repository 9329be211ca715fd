const asFrames = (_: Error, frames: NodeJS.CallSite[]): NodeJS.CallSite[] => frames;

/** The callers of `top`, nearest first. No stack is formatted. */
export function framesBelow(top: (...args: never[]) => unknown, limit: number): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  // Refused under --frozen-intrinsics.
  if (!Reflect.set(Error, 'prepareStackTrace', asFrames)) return [];
  Reflect.set(Error, 'stackTraceLimit', limit);
  try {
    const holder: { stack?: unknown } = {};
    Error.captureStackTrace(holder, top);
    return Array.isArray(holder.stack) ? holder.stack : [];
  } finally {
    Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}

/** The frames of all errors whose stack is read while `run` runs. */
export function framesOfErrorsIn(run: () => unknown): NodeJS.CallSite[] {
  const { prepareStackTrace } = Error;
  const seen: NodeJS.CallSite[] = [];
  const note = (_: Error, frames: NodeJS.CallSite[]): string => String(seen.push(...frames));
  if (!Reflect.set(Error, 'prepareStackTrace', note)) return [];
  try {
    run();
    return seen;
  } finally {
    Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
  }
}
