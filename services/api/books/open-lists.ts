// Which of a curve's trades are still to be done. The page imports this too.
import { total } from "../../../shared/math/statistics.ts";
import type { Fill, HedgeMessage } from "../../../shared/messages/hedge-messages.ts";
import { type IsoDate, isAfter } from "../../../shared/rates/dates/dates.ts";

interface ListedBook {
  readonly latest: HedgeMessage | null;
  readonly status: string;
}

/** Nothing for a list without trades, or one that has been overtaken by a new day or by new settings. */
export function listToTrade({ latest, status }: ListedBook, filteredThrough: IsoDate | null): HedgeMessage | undefined {
  if (!latest?.live || latest.trades.length === 0) return undefined;
  const isOvertaken = status === "waiting" || isAfter(filteredThrough ?? latest.date, latest.date);
  return isOvertaken ? undefined : latest;
}

/** Each trade with the face that has been filled of it. */
export function withFilled({ trades }: HedgeMessage, fills: readonly Fill[]) {
  const filledOf = (id: string) => total(fills.filter(({ instrument }) => instrument === id).map(({ face }) => face));
  return trades.map((trade) => ({ ...trade, filled: filledOf(trade.instrument) }));
}
