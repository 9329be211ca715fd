import type { Measurement } from './trial.js';

/** What this process has used since it started, on all its threads. */
export function usageSoFar(): Pick<Measurement, 'cpuMs' | 'peakRssBytes'> {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  return { cpuMs: (userCPUTime + systemCPUTime) / 1000, peakRssBytes: maxRSS * 1024 };
}
