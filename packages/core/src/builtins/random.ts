import type seedrandom from 'seedrandom';
import { loadPackage } from '#base/lazy.js';

export type Seed = number | string;

let alea: typeof seedrandom.alea | undefined;

/** Uniform draws from [0, 1) with 53 bits each. Each `stream` of a seed is independent of the others. */
export function randomSource(seed: Seed, stream: number | string): () => number {
  // Loaded on first use, as most threads never sample. Not the default generator: it confuses '1' with '11'.
  alea ??= loadPackage('seedrandom/lib/alea.js') as typeof seedrandom.alea;
  return alea(`${seed}/${stream}`).double;
}

/** A draw from the exponential distribution with mean 1. */
export const exponential = (random: () => number): number => -Math.log1p(-random());
