// A book's latest trades, positions and risk, and how well it has been hedged.

import { rootMeanSquare } from "../../../../shared/math/statistics.ts";
import type { HedgeMessage } from "../../../../shared/messages/hedge-messages.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { isOfWatchedBook } from "../../../../shared/rates/hedging/watched.ts";
import type { Risk } from "../../../../shared/rates/risk/risk.ts";
import { chart, type Line, overDates, type Values } from "../charts.ts";
import { curvePath, get, type Reply } from "../client.ts";
import { badge, box, card, figure, h, notice, quiet, select, table, textColumn, wideCard } from "../dom.ts";
import { fixed, MISSING, signed } from "../format.ts";
import type { CurveContext, ViewContent } from "../view.ts";
import { valueAtRiskCard } from "./value-at-risk-card.ts";

/** The book's own strategy first, and then the baselines. */
const STRATEGY_TONES = ["blue", "grey", "orange", "green"] as const;

/** Each row of the risk table, with its cell for the book before and after the hedge. */
const RISK_ROWS: Record<string, (risk: Risk) => string> = {
  "Value, without the hedge's cash": (risk) => fixed(risk.presentValue, 0),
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
  if (trades.length === 0) return h("p", {}, rebalanced ? "No trade: the positions are on target." : "No trade today.");
  const rows = trades.map(({ instrument, face, lots, cost }) => [
    instrument,
    face > 0 ? badge("buy", "good") : badge("sell", "warn"),
    fixed(Math.abs(face), 0),
    fixed(lots && Math.abs(lots), 0),
    fixed(cost, 0),
  ]);
  return table([textColumn("Instrument"), textColumn(""), "Face", "Lots", "Cost"], rows);
}

function positionsTable({ positions }: HedgeMessage) {
  const rows = positions.map(({ instrument, quoted, face, value, weight }) => [
    quoted ? instrument : `${instrument} (no quote)`,
    fixed(face, 0),
    fixed(value, 0),
    fixed(weight, 3),
  ]);
  return table([textColumn("Instrument"), "Face", "Value", "Weight"], rows);
}

function tradesCard(hedge: HedgeMessage) {
  const hasSwaps = hedge.positions.some(({ instrument }) => instrument.startsWith("swap"));
  return card(
    [`Trades at the close of ${hedge.date} `, !hedge.live && badge("history", "plain")],
    tradesTable(hedge),
    hasSwaps && quiet("To buy a swap is to receive its fixed rate."),
    h("h2", {}, "Positions after them"),
    positionsTable(hedge),
  );
}

function cumulative(errors: Values): number[] {
  let sum = 0;
  return errors.map((error) => {
    sum += error ?? 0;
    return sum;
  });
}

function errorsCard({ dates, errors }: Reply<"errorsSchema">) {
  const byStrategy = Object.entries(errors);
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
    quiet("Typical daily error (root mean square):"),
    box("figures", typicalErrors),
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
  const cards = [overviewCard(book, latest), inMoney, tradesCard(latest), riskCard(latest), errorsCard(errors)];
  return { controls, body: [fault, box("cards", cards)] };
}
