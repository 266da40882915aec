// A file of the bonds that a book may buy.
import type { BondList, ListedBond } from "../../rates/instruments/dated-spec.ts";
import { tradingTermsOf } from "../../rates/instruments/trading-terms.ts";
import { InputError } from "../../util/errors.ts";
import type { Source } from "../formats/source.ts";
import { type HoldingsOptions, readSecurityList } from "./holdings.ts";

/** Every listed bond is an unknown of each day's problem. */
const MOST_LISTED = 500;
const MOST_NAMED = 3;

export async function readBondList(source: Source, entry: BondList, options: HoldingsOptions) {
  const { positions, leftOut, date, market, notes } = await readSecurityList(source, options);
  const bonds = positions.flatMap((position): ListedBond[] => {
    if (!("coupon" in position) || position.type === "future") return [];
    const { face: _, ...terms } = position;
    const priceDate = entry.priceDate ?? date;
    return [{ ...terms, type: "listed", market: terms.market ?? market, priceDate, ...tradingTermsOf(entry) }];
  });
  if (bonds.length === 0) {
    throw new InputError(`${source.name}: it lists no plain bond. Head its columns id, coupon, maturity and price.`);
  }
  if (bonds.length > MOST_LISTED) {
    throw new InputError(`${source.name}: it lists ${bonds.length} bonds. Keep at most ${MOST_LISTED}.`);
  }

  const others = positions.length - bonds.length + leftOut.length;
  const examples = leftOut.slice(0, MOST_NAMED).map(({ id, reason }) => ` ${id}: ${reason}.`);
  const notOffered =
    others > 0 ? [`${others} of its rows are no plain bonds, and are not traded.${examples.join("")}`] : [];
  return { bonds, notes: [...notes, ...notOffered] };
}
