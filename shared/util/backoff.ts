/** Both waits are in one unit, which is also that of the result. */
export interface Backoff {
  readonly first: number;
  /** Without it, the wait grows for ever. */
  readonly longest?: number;
}

/** The wait after so many failures in a row: `first` after one, and twice as long after each further one. */
export function backoff(failures: number, { first, longest = Number.POSITIVE_INFINITY }: Backoff): number {
  return Math.min(longest, first * 2 ** (failures - 1));
}
