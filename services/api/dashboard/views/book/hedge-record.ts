// How well a book has been hedged, beside simpler hedges.
import { rootMeanSquare } from "../../../../../shared/math/statistics.ts";
import type { HedgeMessage } from "../../../../../shared/messages/hedge-messages.ts";
import { savingsSentence } from "../../../../../shared/reports/trade-words.ts";
import { chart } from "../../charts/chart.ts";
import type { Line, Values } from "../../charts/definition.ts";
import type { Reply } from "../../client.ts";
import { exhibitCard } from "../../elements/card.ts";
import { box, figure, quiet } from "../../elements/dom.ts";
import { fixed } from "../../format.ts";
import type { Period } from "../period.ts";

/** The book's own strategy first, and then the baselines. */
const STRATEGY_TONES = ["blue", "grey", "orange", "green"] as const;
const BASELINE_NAMES = new Map([
  ["unhedged", "Without any hedge trades"],
  ["duration", "Matching duration"],
  ["longest", "Longest instrument only"],
]);

function cumulative(errors: Values): number[] {
  let sum = 0;
  return errors.map((error) => {
    sum += error ?? 0;
    return sum;
  });
}

/** The days on which every strategy has an error, but for those that mostly have none. */
function commonDays({ dates, errors }: Reply<"errorsSchema">, nameOf: (strategy: string) => string) {
  const countOf = (daily: Values) => daily.filter((error) => error !== null).length;
  const most = Math.max(...Object.values(errors).map(countOf));
  const all = Object.entries(errors).map(([strategy, daily]) => ({ strategy, daily, missed: most - countOf(daily) }));
  const compared = all.filter(({ missed }) => missed <= most / 2);
  const days = [...dates.keys()].filter((t) => compared.every(({ daily }) => daily[t] !== null));
  const byStrategy = compared.map(({ strategy, daily }): [string, Values] => [
    strategy,
    days.map((t) => daily[t] ?? null),
  ]);
  const remarks = all
    .filter(({ missed }) => missed > 0)
    .map(
      ({ strategy, missed }) =>
        `“${nameOf(strategy)}” could not be applied on ${missed} of ${most} days${missed > most / 2 ? ", and is left out" : ""}.`,
    );
  return { dates: days.map((t) => dates[t]!), byStrategy, remarks };
}

export function hedgeRecordCard(
  { strategy: own, savings }: HedgeMessage,
  reply: Reply<"errorsSchema">,
  period: Period,
) {
  const nameOf = (strategy: string) => (strategy === own ? "This book" : (BASELINE_NAMES.get(strategy) ?? strategy));
  const { dates, byStrategy, remarks } = commonDays(reply, nameOf);
  if (dates.length === 0) return undefined;
  const lines = byStrategy.map(([strategy, daily], k): Line => {
    // The unhedged book swings so much more that it would flatten the others. Its legend entry shows it.
    const isHidden = k > 0 && strategy === "unhedged";
    return {
      label: nameOf(strategy),
      tone: STRATEGY_TONES[k]!,
      values: cumulative(daily),
      style: isHidden ? "hidden" : undefined,
    };
  });
  const typicalErrors = byStrategy.map(([strategy, daily]) => {
    const size = rootMeanSquare(daily.map((error) => error ?? 0));
    return figure(nameOf(strategy), `${fixed(size, 3)}%`);
  });

  return exhibitCard(
    "How well the hedge has worked, beside simpler ones",
    chart({ ...period.axisOver(dates), unit: "cumulative profit, % of liabilities", digits: 2, lines }),
    quiet(
      `Daily tracking error as a share of the liabilities, over the same ${dates.length} days. A smaller one is a closer hedge, before its costs.`,
    ),
    box("figures", typicalErrors),
    quiet("The simpler hedges offset the DV01 alone: one with all the instruments, and one with the longest."),
    [...remarks, savingsSentence(savings)].map((text) => text && quiet(text)),
  );
}
