/** A failure that the command explains in a message, without a stack. */
export class BenchError extends Error {}

/** The command line is wrong. */
export class UsageError extends BenchError {}
