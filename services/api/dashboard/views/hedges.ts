import { rootMeanSquare } from "../../../../shared/math/statistics.ts";
import type { HedgeMessage } from "../../../../shared/messages/hedge-messages.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import type { Risk } from "../../../../shared/rates/risk/risk.ts";
import { chart, type Line, overDates } from "../charts.ts";
import { curvePath, get, type Reply } from "../client.ts";
import { badge, box, card, figure, fixed, h, notice, quiet, select, signed, table, wideCard } from "../dom.ts";
import type { CurveScene, Drawing } from "../view.ts";

const TONES = ["blue", "grey", "orange", "green"] as const;
const percent = (text: string) => (text === "–" ? text : `${text}%`);

function riskCard({ risk, extrapolation: { share, beyond, rule } }: HedgeMessage) {
  const both = (label: string, cell: (side: Risk) => string) => [label, cell(risk.before), cell(risk.after)];
  const scenarios = [
    ["up400", "Rates +400 bp"],
    ["down400", "Rates −400 bp"],
    ["steepening", "Steepening"],
    ["flattening", "Flattening"],
  ] as const;
  const rows = [
    both("Present value", (side) => fixed(side.presentValue, 0)),
    both("Daily volatility, %", (side) => fixed(side.volatility, 3)),
    both("Rates +1 bp (DV01)", (side) => signed(side.dv01, 0)),
    ...scenarios.map(([name, label]) => both(label, (side) => signed(side.scenarios[name], 0))),
    ...["Level", "Slope", "Curvature"].map((name, k) =>
      both(`${name} duration, years`, (side) => fixed(side.factorDurations[k], 2)),
    ),
  ];
  return card(
    "Risk",
    table(["<", "Unhedged", "Hedged"], rows),
    share > 0 &&
      quiet(`${fixed(100 * share, 1)}% of the value lies past ${tenorLabel(beyond)} and rests on the ${rule} rule.`),
  );
}

function tradesCard({ trades, positions, date, live, rebalanced }: HedgeMessage) {
  const orders = trades.map(({ instrument, face, lots, cost }) => [
    instrument,
    face > 0 ? badge("buy", "good") : badge("sell", "warn"),
    fixed(Math.abs(face), 0),
    fixed(lots && Math.abs(lots), 0),
    fixed(cost, 0),
  ]);
  const held = positions.map(({ instrument, quoted, face, value, weight }) => [
    quoted ? instrument : `${instrument} (no quote)`,
    fixed(face, 0),
    fixed(value, 0),
    fixed(weight, 3),
  ]);
  return card(
    [`Trades at the close of ${date} `, !live && badge("history", "plain")],
    orders.length > 0
      ? table(["<Instrument", "<", "Face", "Lots", "Cost"], orders)
      : h("p", {}, rebalanced ? "No trade: the positions are on target." : "No trade today."),
    held.some(([instrument]) => String(instrument).startsWith("swap")) &&
      quiet("To buy a swap is to receive its fixed rate."),
    h("h2", {}, "Positions after them"),
    table(["<Instrument", "Face", "Value", "Weight"], held),
  );
}

export async function hedges({ summary, settings, set }: CurveScene): Promise<Drawing> {
  const books = await get<Reply<"bookSummarySchema">[]>(curvePath(summary.curve, "books"));
  const chosen = books.find(({ book }) => book === settings.get("book")) ?? books[0];
  if (!chosen) {
    return {
      body: card(
        "No book on this curve",
        h("p", {}, "Add one under books: in the configuration, or try one first with tenorline hedge."),
      ),
    };
  }
  const { book, latest } = chosen;
  const controls = select(
    "Book",
    books.map((one) => one.book),
    book,
    (id) => set({ book: id }),
  );
  if (!latest) return { controls, body: notice("The first hedge waits for the first final state.") };

  const { dates, errors } = await get<Reply<"errorsSchema">>(curvePath(summary.curve, "books", book, "errors"));
  const lines = Object.entries(errors).map(([name, daily], k): Line => {
    let sum = 0;
    const values = daily.map((error) => {
      sum += error ?? 0;
      return sum;
    });
    // The unhedged book swings so much more that it would flatten the others. Its legend entry shows it.
    return { label: name, tone: TONES[k]!, values, ...(k > 0 && name === "unhedged" && { style: "hidden" }) };
  });
  const sizes = Object.entries(errors).map(([name, daily]) =>
    figure(name, percent(fixed(rootMeanSquare(daily.map((error) => error ?? 0)), 3))),
  );
  const figures = [
    figure("Strategy", latest.strategy),
    figure("Book value", fixed(latest.size, 0)),
    figure("Gross position", `${fixed(latest.gross, 2)}×`),
    figure("Last error", percent(signed(latest.realisedError, 3))),
    figure("Expected next", percent(fixed(latest.expectedRisk, 3))),
  ];
  return {
    controls,
    body: [
      latest.fault && notice(latest.fault),
      box(
        "cards",
        wideCard(book, box("figures", figures)),
        tradesCard(latest),
        riskCard(latest),
        wideCard(
          "Cumulative error beside the baselines",
          chart({ x: overDates(dates), unit: "% of the book", digits: 2, height: 280, lines }),
          quiet("Typical daily error (root mean square):"),
          box("figures", sizes),
        ),
      ),
    ],
  };
}
