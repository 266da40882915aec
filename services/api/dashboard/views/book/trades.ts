// A book's list of trades, with the reason for each.

import type { HedgeMessage } from "../../../../../shared/messages/hedge-messages.ts";
import { openTrades } from "../../../../../shared/reports/open-trades.ts";
import { priceDigits, quantityOf } from "../../../../../shared/reports/trade-words.ts";
import { counted } from "../../../../../shared/util/format.ts";
import { bookPath, get, type Reply, save } from "../../client.ts";
import { card, exhibitCard } from "../../elements/card.ts";
import { act, button } from "../../elements/controls.ts";
import { badge, type Child, h, notice, quiet } from "../../elements/dom.ts";
import { csvColumn, numberColumn, proseColumn, secondary, table, textColumn } from "../../elements/table.ts";
import { fixed, type MaybeNumber, money, percent, signed } from "../../format.ts";
import {
  lateFillsWarning,
  mandateSentence,
  quantityText,
  sideText,
  tradeName,
  withLateFills,
} from "../../words/trades.ts";

export type TradeList = Reply<"tradeListSchema">;

/** A book that assumes its trades has counted the earlier list as done, so there a late fill repeats no trade. */
export async function readTradeList(hedge: HedgeMessage): Promise<TradeList> {
  const { date, awaitsFills } = hedge;
  const list = await get<TradeList>(bookPath(hedge, "trades"), { date });
  return awaitsFills ? { ...list, trades: withLateFills(list.trades, list.lateFills) } : list;
}

export const hasFills = ({ fills, lateFills }: TradeList) => fills.length + lateFills.length > 0;

/** As a share of the trade. */
const FILL_TOLERANCE = 0.005;

function filledBadge(share: MaybeNumber) {
  const gap = (share ?? 0) - 1;
  if (gap > FILL_TOLERANCE) return badge(`${percent(share, 0)}: overfilled`, "bad");
  return badge(`${percent(share, 0)} filled`, gap < -FILL_TOLERANCE ? "warn" : "good");
}

function leftOf(trade: TradeList["trades"][number]): string {
  const [left] = openTrades([trade]);
  return left ? quantityText(left) : "nothing";
}

function tradesTable(list: TradeList) {
  const exhibit = table(list.trades, [
    textColumn("Side", sideText, (trade) => h("b", {}, sideText(trade))),
    numberColumn(
      "Quantity",
      (trade) => quantityOf(trade).quantity,
      (_, trade) => quantityText(trade),
    ),
    csvColumn("Unit", (trade) => quantityOf(trade).unit),
    textColumn("Instrument", ({ instrument }) => instrument, tradeName),
    secondary(
      numberColumn(
        "Curve price",
        ({ price }) => price,
        (price, trade) => fixed(price, priceDigits(trade)),
      ),
    ),
    secondary(
      numberColumn(
        "DV01",
        ({ dv01 }) => dv01,
        (dv01) => signed(dv01, 0),
      ),
    ),
    secondary(numberColumn("Cut in volatility", ({ riskRemoved }) => riskRemoved, money)),
    secondary(numberColumn("Cost", ({ cost }) => cost, money)),
    proseColumn("Why", ({ reason }) => reason),
    hasFills(list) && numberColumn("Filled", ({ filled, face }) => filled / face, filledBadge),
    hasFills(list) && textColumn("Left to do", leftOf, (trade) => h("b", {}, `${leftOf(trade)} left`)),
  ]);
  exhibit.element.classList.add("stacked");
  return exhibit;
}

function effectSentence({ report, cost, trades }: HedgeMessage): string | undefined {
  const proposed = report?.proposed;
  if (!proposed || report.valueAtRisk === null) return undefined;
  const ratio =
    report.hedgeRatio === null
      ? ""
      : `, and the share hedged from ${percent(report.hedgeRatio)} to ${percent(proposed.hedgeRatio)}`;
  return `${trades.length > 1 ? "The whole list takes" : "The whole trade takes"} the value at risk from ${money(report.valueAtRisk)} to ${money(proposed.valueAtRisk)}${ratio}, for a cost of about ${money(cost)}.`;
}

function titleOf({ live }: HedgeMessage, { trades }: TradeList, isLatest: boolean): string {
  if (!live) return "Hypothetical trades, before the book started";
  if (!isLatest) return "That day's trades";
  const open = openTrades(trades).length;
  return open > 0 ? `${counted(open, "trade")} to do` : "The trades are done";
}

function nothingToDo({ rebalanced, fault }: HedgeMessage): string {
  if (fault) return "No trades could be worked out.";
  return rebalanced
    ? "Nothing needs doing: no trade would remove enough risk to be worth it."
    : "Nothing needs doing: this is not one of the book's days to rebalance.";
}

/** `after` is the part on fills. */
export function tradesCard(hedge: HedgeMessage, list: TradeList, isLatest: boolean, after: Child) {
  const { date, binding = [], notes = [] } = hedge;
  const remarks = [...notes, binding.length > 0 && `The mandate holds the hedge back: ${binding.join("; ")}.`];
  const below = [remarks.map((text) => text && quiet(text)), after];
  if (list.trades.length === 0) return card("Trades", h("p", {}, nothingToDo(hedge)), below);

  const download = () => save(bookPath(hedge, "trades"), { date, format: "csv" }, `trades-${date}.csv`);
  const forDealer = button(hasFills(list) ? "Download the whole list" : "Download for the dealer", () =>
    act("Downloaded.", download),
  );
  const effect = effectSentence(hedge);
  return exhibitCard(
    [titleOf(hedge, list, isLatest), forDealer],
    tradesTable(list),
    list.lateFills.length > 0 && notice(lateFillsWarning(hedge)),
    h("p", {}, mandateSentence(hedge), " ", effect),
    quiet(
      "Prices are read off the curve, with no swap spread or futures basis, so dealers will quote others. ",
      "The volatility is the standard deviation of a day's profit.",
    ),
    below,
  );
}
