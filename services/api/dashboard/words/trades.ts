// A list of trades and what is left of it, in a dealer's words.
import { total } from "../../../../shared/math/statistics.ts";
import type { HedgeMessage } from "../../../../shared/messages/hedge-messages.ts";
import { quantityOf, sideOf } from "../../../../shared/reports/trade-words.ts";
import { counted } from "../../../../shared/util/format.ts";
import { capitalised, listed, money, percent } from "../format.ts";

export type Trade = HedgeMessage["trades"][number];

const SWAP_NAME = /^swap:(\S+)(?: (\d{4}-\d\d-\d\d) (\S+%))?$/;
/** In percent. A name has five decimals. */
const RATE_ROUNDING = 1e-5;

export function quantityText(trade: Trade): string {
  const { quantity, unit } = quantityOf(trade);
  return unit === "contracts" ? counted(quantity, "contract") : money(quantity);
}

/** `swap:30Y 2054-07-02 4.49438%` as "30Y swap to 2054-07-02 at 4.49438%". Any other name stays. */
export function instrumentText(name: string): string {
  const [, tenor, maturity, rate] = SWAP_NAME.exec(name) ?? [];
  if (tenor === undefined) return name;
  return maturity ? `${tenor} swap to ${maturity} at ${rate}` : `${tenor} swap`;
}

export function sideText(trade: Trade): string {
  const side = sideOf(trade);
  return capitalised(side === "receive" || side === "pay" ? `${side} fixed` : side);
}

/** A swap is named by its fixed rate. Where that is the curve's own, the swap is new, and the dealer will set its rate. */
export function tradeName({ instrument, kind, price }: Trade): string {
  if (kind === "future") return `${instrument} futures`;
  const [, tenor, , rate = ""] = SWAP_NAME.exec(instrument) ?? [];
  const isNew = Math.abs(Number.parseFloat(rate) - (price ?? Number.NaN)) < RATE_ROUNDING;
  return isNew ? `a new ${tenor} swap` : instrumentText(instrument);
}

export function tradeSentence(trade: Trade): string {
  const { quantity, unit } = quantityOf(trade);
  if (unit === "contracts") return `${sideText(trade)} ${money(quantity)} ${tradeName(trade)}`;
  const verb = unit === "notional" ? `${sideText(trade)} on` : sideText(trade);
  return `${verb} ${money(quantity)} of ${tradeName(trade)}`;
}

/** Why a list has trades, where the mandate says so. */
export function mandateSentence({ breaches = [], report }: HedgeMessage): string | undefined {
  if (breaches.length === 0) return undefined;
  const hedged = typeof report?.hedgeRatio === "number" ? `was ${percent(report.hedgeRatio)} hedged, and ` : "";
  return `At the close the book ${hedged}missed its mandate of ${listed(breaches)}.`;
}

export const ASSUMED_DONE = "From the next close the book counts this list as done, unless you record otherwise.";

/** Each day's new swap has a name of its own, so swaps of one tenor are matched by that. */
const groupOf = (instrument: string) => SWAP_NAME.exec(instrument)?.[1] ?? instrument;

/** A list that was made before an earlier one's fills came asks for those trades again. They count as its own. */
export function withLateFills<Listed extends Trade & { filled: number }>(
  trades: readonly Listed[],
  lateFills: readonly { instrument: string; face: number }[],
): Listed[] {
  const unused = new Set(lateFills);
  return trades.map((trade) => {
    const late = [...unused].filter(
      ({ instrument, face }) => groupOf(instrument) === groupOf(trade.instrument) && face * trade.face > 0,
    );
    for (const fill of late) unused.delete(fill);
    return { ...trade, filled: trade.filled + total(late.map(({ face }) => face)) };
  });
}

export function lateFillsWarning({ awaitsFills }: HedgeMessage): string {
  const consequence = awaitsFills
    ? "They are taken off what is left to do, but not off the dealer's download."
    : "Check it against them before you trade.";
  return `This list was made before some fills of an earlier one were recorded. ${consequence} The next close works it out afresh.`;
}
