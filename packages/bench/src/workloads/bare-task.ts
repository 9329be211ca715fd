/** The task of a bare Piscina round trip: it does no work, and gives the number of rows that it stands for. */
export default function bareTask(rows: number): number {
  return rows;
}
