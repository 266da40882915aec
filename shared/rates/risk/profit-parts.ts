// The parts of a day's profit. No imports: the dashboard loads this.

/** In money. The other fields sum to `total`. */
export interface ExplainedProfit {
  total: number;
  /** What time alone brings, if each payment keeps its zero rate: interest, and the growth of liabilities. */
  carry: number;
  /** The payments' slide along an unchanged curve. */
  rollDown: number;
  /** The mean move of the key rates. */
  level: number;
  /** What Nelson and Siegel's slope adds to that. */
  slope: number;
  /** What their curvature adds to both. */
  curvature: number;
  /** The rest of the curve's move. */
  rest: number;
  /** What spreads to the curve earned, and their changes. */
  spreads: number;
  /** Of the trades at the last close. It is negative. */
  costs: number;
}

/** The part that the curve's move made, which is what a value at risk speaks of. */
export const fromCurveMove = ({ level, slope, curvature, rest }: ExplainedProfit): number =>
  level + slope + curvature + rest;
