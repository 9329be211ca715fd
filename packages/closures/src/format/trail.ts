import type { ErrorCode } from '#base/errors.js';

/** A property key, an array index, a captured variable, or a part with no key, such as `<key>` of a Map. */
export type Step = string | symbol | number | { readonly variable: string } | { readonly part: string };

/** The way from the root to a value. It is kept as a chain of runs, and spelt out only for an error. */
export interface Trail {
  readonly before: Trail | undefined;
  readonly steps: readonly (Step | undefined)[];
}

/** Thrown by a writer, and turned into a KindlingError by its caller, who knows the operation. */
export class Refusal extends Error {
  /** Completes "… is", or stands alone if `isClause`. */
  readonly what: string;
  readonly advice: string | undefined;
  readonly code: ErrorCode | undefined;
  readonly isClause: boolean;
  /** Whether a codec is a way out as well. */
  readonly isHidden: boolean;
  trail: Trail | undefined;

  constructor(
    what: string,
    details: { advice?: string; code?: ErrorCode; isClause?: boolean; isHidden?: boolean } = {},
  ) {
    super(what);
    this.what = what;
    this.advice = details.advice;
    this.code = details.code;
    this.isClause = details.isClause ?? false;
    this.isHidden = details.isHidden ?? false;
  }
}

const MAX_STEPS_SHOWN = 12;

/** One expression for each variable on the trail, outermost first. Steps before any variable hang on `root`. */
export function spellTrail(trail: Trail | undefined, root: string): string[] {
  const runs: Trail['steps'][] = [];
  for (let run = trail; run; run = run.before) runs.push(run.steps);
  const paths: string[][] = [[root]];
  for (const step of runs.reverse().flat()) {
    if (step === undefined) continue;
    if (typeof step === 'object' && 'variable' in step) paths.push([step.variable]);
    else paths[paths.length - 1].push(spellStep(step));
  }
  return paths.map((path) =>
    (path.length > MAX_STEPS_SHOWN ? [...path.slice(0, 6), '…', ...path.slice(-4)] : path).join(''),
  );
}

function spellStep(step: Exclude<Step, { variable: string }>): string {
  if (typeof step === 'object') return `.<${step.part}>`;
  if (typeof step !== 'string') return `[${String(step)}]`;
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
}
