// What is left to do of a list of trades.

interface FilledTrade {
  readonly face: number;
  readonly lots?: number | null | undefined;
  readonly filled: number;
}

/** As a share of a trade. What is left of one that is filled as nearly as this is rounding. */
const LEAST_REMAINDER = 1e-6;

/** Each trade that is not wholly filled, cut down to what is left of it. */
export function openTrades<Listed extends FilledTrade>(trades: readonly Listed[]): Listed[] {
  return trades.flatMap((trade) => {
    const share = 1 - trade.filled / trade.face;
    if (!(share > LEAST_REMAINDER)) return [];
    return { ...trade, face: trade.face - trade.filled, lots: trade.lots && trade.lots * share };
  });
}
