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
