// A book's latest trades, positions and risk, and how well it has been hedged.

import { rootMeanSquare } from "../../../../shared/math/statistics.ts";
import type { HedgeMessage } from "../../../../shared/messages/hedge-messages.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { isOfWatchedBook } from "../../../../shared/rates/hedging/watched.ts";
import type { Risk } from "../../../../shared/rates/risk/risk.ts";
import { quantityOf, savingsSentence, sideOf } from "../../../../shared/reports/trade-words.ts";
import { chart, type Line, overDates, type Values } from "../charts.ts";
import { curvePath, get, type Reply, save } from "../client.ts";
import {
  actionButton,
  badge,
  box,
  card,
  figure,
  h,
  notice,
  proseColumn,
  quiet,
  select,
  table,
  textColumn,
  wideCard,
} from "../dom.ts";
import { fixed, MISSING, signed } from "../format.ts";
import type { CurveContext, ViewContent } from "../view.ts";
import { valueAtRiskCard } from "./value-at-risk-card.ts";

/** The book's own strategy first, and then the baselines. */
const STRATEGY_TONES = ["blue", "grey", "orange", "green"] as const;

/** Each row of the risk table, with its cell for the book before and after the hedge. */
const RISK_ROWS: Record<string, (risk: Risk) => string> = {
  "Daily volatility, %": (risk) => fixed(risk.volatility, 3),
  "Rates +1 bp (DV01)": (risk) => signed(risk.dv01, 0),
  "Rates +400 bp": (risk) => signed(risk.scenarios.up400, 0),
  "Rates −400 bp": (risk) => signed(risk.scenarios.down400, 0),
  Steepening: (risk) => signed(risk.scenarios.steepening, 0),
  Flattening: (risk) => signed(risk.scenarios.flattening, 0),
  "Level duration, years": (risk) => fixed(risk.factorDurations[0], 2),
  "Slope duration, years": (risk) => fixed(risk.factorDurations[1], 2),
  "Curvature duration, years": (risk) => fixed(risk.factorDurations[2], 2),
};

const inPercent = (text: string) => (text === MISSING ? text : `${text}%`);

function overviewCard(book: string, { strategy, size, gross, realisedError, expectedRisk }: HedgeMessage) {
  const figures = [
    figure("Strategy", strategy),
    figure("Book value", fixed(size, 0)),
    figure("Gross position", `${fixed(gross, 2)}×`),
    figure("Last error", inPercent(signed(realisedError, 3))),
    figure("Expected next", inPercent(fixed(expectedRisk, 3))),
  ];
  return wideCard(book, box("figures", figures));
}

function riskCard({ risk, extrapolation: { share, beyond, rule } }: HedgeMessage) {
  const rows = Object.entries(RISK_ROWS).map(([label, cell]) => [label, cell(risk.before), cell(risk.after)]);
  return card(
    "Risk",
    table([textColumn(""), "Unhedged", "Hedged"], rows),
    share > 0 &&
      quiet(`${fixed(100 * share, 1)}% of the value lies past ${tenorLabel(beyond)} and rests on the ${rule} rule.`),
  );
}

function tradesTable({ trades, rebalanced }: HedgeMessage) {
  if (trades.length === 0) return h("p", {}, rebalanced ? "Nothing needs doing." : "No rebalancing today.");
  const rows = trades.map((trade) => {
    const { quantity, unit } = quantityOf(trade);
    return [
      badge(sideOf(trade), trade.face > 0 ? "good" : "warn"),
      fixed(quantity, 0) + (unit === "contracts" ? " contracts" : ""),
      trade.instrument,
      fixed(trade.riskRemoved, 0),
      fixed(trade.cost, 0),
      trade.reason,
    ];
  });
  return table(
    [textColumn(""), "Quantity", textColumn("Instrument"), "Daily risk removed", "Cost", proseColumn("Why")],
    rows,
  );
}

function positionsTable({ positions }: HedgeMessage) {
  const rows = positions.map(({ instrument, quoted, face, value, weight }) => [
    quoted ? instrument : `${instrument} (no quote)`,
    fixed(face, 0),
    fixed(value, 0),
    fixed(weight, 3),
  ]);
  return table([textColumn("Instrument"), "Face", "Exposure", "Weight"], rows);
}

function tradesCard(hedge: HedgeMessage) {
  const { curve, book, date, trades, binding = [], notes = [], savings } = hedge;
  const path = curvePath(curve, "books", book, "trades");
  const download = () => save(path, { date, format: "csv" }, `trades-${date}.csv`);
  const remarks = [
    ...notes,
    binding.length > 0 && `The hedge is held back by: ${binding.join("; ")}.`,
    savingsSentence(savings),
  ];
  return wideCard(
    [`Trades at the close of ${date} `, !hedge.live && badge("history", "plain")],
    tradesTable(hedge),
    trades.length > 0 && h("p", {}, actionButton("Download for the dealer", date, "Downloaded.", download)),
    remarks.map((text) => text && quiet(text)),
  );
}

function cumulative(errors: Values): number[] {
  let sum = 0;
  return errors.map((error) => {
    sum += error ?? 0;
    return sum;
  });
}

/** The days on which every strategy has an error, but for those that mostly have none. */
function commonDays({ dates, errors }: Reply<"errorsSchema">) {
  const countOf = (daily: Values) => daily.filter((error) => error !== null).length;
  const most = Math.max(...Object.values(errors).map(countOf));
  const all = Object.entries(errors).map(([strategy, daily]) => ({ strategy, daily, missed: most - countOf(daily) }));
  const compared = all.filter(({ missed }) => missed <= most / 2);
  const days = [...dates.keys()].filter((t) => compared.every(({ daily }) => daily[t] !== null));
  const byStrategy = compared.map(({ strategy, daily, missed }): [string, Values] => [
    missed > 0 ? `${strategy} *` : strategy,
    days.map((t) => daily[t] ?? null),
  ]);
  const remarks = all
    .filter(({ missed }) => missed > 0)
    .map(
      ({ strategy, missed }) =>
        `* ${strategy} could not be applied on ${missed} of ${most} days${missed > most / 2 ? ", and is left out" : ""}.`,
    );
  return { dates: days.map((t) => dates[t]!), byStrategy, remarks };
}

function errorsCard(reply: Reply<"errorsSchema">) {
  const { dates, byStrategy, remarks } = commonDays(reply);
  if (dates.length === 0) return undefined;
  const lines = byStrategy.map(([strategy, daily], k): Line => {
    // The unhedged book swings so much more that it would flatten the others. Its legend entry shows it.
    const isHidden = k > 0 && strategy === "unhedged";
    return {
      label: strategy,
      tone: STRATEGY_TONES[k]!,
      values: cumulative(daily),
      style: isHidden ? "hidden" : undefined,
    };
  });
  const typicalErrors = byStrategy.map(([strategy, daily]) => {
    const size = rootMeanSquare(daily.map((error) => error ?? 0));
    return figure(strategy, inPercent(fixed(size, 3)));
  });

  return wideCard(
    "Cumulative error beside the baselines",
    chart({ x: overDates(dates), unit: "% of the book", digits: 2, height: 280, lines }),
    quiet(`Typical daily error (root mean square), on the same ${dates.length} days:`),
    box("figures", typicalErrors),
    remarks.map((text) => quiet(text)),
  );
}

export async function hedgesView({ summary: { curve }, settings, changeSettings }: CurveContext): Promise<ViewContent> {
  const books = await get<Reply<"bookSummarySchema">[]>(curvePath(curve, "books"));
  const chosen = books.find(({ book }) => book === settings.get("book")) ?? books[0];
  if (!chosen) {
    const advice = "Add one under books: in the configuration, or try one first with tenorline hedge.";
    return { body: card("No book on this curve", h("p", {}, advice)) };
  }

  const { book, latest } = chosen;
  const ids = books.map((summary) => summary.book);
  const controls = select("Book", ids, book, (id) => changeSettings({ book: id }));
  if (!latest) return { controls, body: notice("The first hedge waits for the first final state.") };

  const fault = latest.fault && notice(latest.fault);
  const inMoney = latest.report && valueAtRiskCard(latest.report);
  if (isOfWatchedBook(latest)) return { controls, body: [fault, box("cards", [inMoney])] };

  const errors = await get<Reply<"errorsSchema">>(curvePath(curve, "books", book, "errors"));
  const cards = [
    overviewCard(book, latest),
    tradesCard(latest),
    inMoney,
    card("Positions after the trades", positionsTable(latest)),
    riskCard(latest),
    errorsCard(errors),
  ];
  return { controls, body: [fault, box("cards", cards)] };
}
