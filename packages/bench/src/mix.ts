/** A well-mixed 30-bit hash of a 32-bit integer: the source of all the workloads' random-looking data. */
export function mix(i: number): number {
  let h = Math.imul(i ^ (i >>> 16), 0x45d9f3b);
  h = Math.imul(h ^ (h >>> 16), 0x45d9f3b);
  return (h ^ (h >>> 16)) >>> 2;
}
