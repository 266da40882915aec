import { total } from "../../math/statistics.ts";
import { PAR } from "../instruments/bond.ts";
import type { PositionTerms } from "../portfolio/position-lines.ts";

const keyOf = ({ id, type, coupon, maturity }: PositionTerms) => JSON.stringify([id, type, coupon, maturity]);

/** What new prices for one close add to the bonds that were held. What was bought or sold adds nothing. */
export function repricingBetween(before: readonly PositionTerms[], after: readonly PositionTerms[]): number {
  const prices = new Map(after.map((position) => [keyOf(position), position.cleanPrice]));
  const gains = before.map((position) => {
    const { type, face, cleanPrice } = position;
    const newPrice = prices.get(keyOf(position)) ?? null;
    if (type === "future" || face === null || cleanPrice === null || newPrice === null) return 0;
    return (face * (newPrice - cleanPrice)) / PAR;
  });
  return total(gains);
}
