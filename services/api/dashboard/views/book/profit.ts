// A book's profit: day by day against its value at risk, and in parts.
import { total } from "../../../../../shared/math/statistics.ts";
import { monthOf } from "../../../../../shared/rates/dates/dates.ts";
import type { ExplainedProfit } from "../../../../../shared/rates/risk/profit-parts.ts";
import type { RiskReport } from "../../../../../shared/rates/risk/risk-report.ts";
import { firstOf } from "../../../../../shared/util/collections.ts";
import { counted } from "../../../../../shared/util/format.ts";
import { chart } from "../../charts/chart.ts";
import type { Line } from "../../charts/definition.ts";
import type { Reply } from "../../client.ts";
import { card, exhibitCard } from "../../elements/card.ts";
import { gain, gainBar } from "../../elements/cells.ts";
import { notice, quiet } from "../../elements/dom.ts";
import { numberColumn, pageColumn, secondary, table, textColumn } from "../../elements/table.ts";
import { fixed, listed, shortDate, signed } from "../../format.ts";
import type { Period } from "../period.ts";

type BookDay = Reply<"bookDaySchema">;
type Part = keyof ExplainedProfit;

const PARTS: Readonly<Record<Part, string>> = {
  level: "Parallel move (the mean of all tenors)",
  slope: "Steepening or flattening beyond that",
  curvature: "Curvature",
  rest: "Other moves of the curve",
  carry: "Carry",
  rollDown: "Roll-down",
  spreads: "Spreads to the curve",
  costs: "Trading costs",
  total: "Total",
};
const MOST_BREACHES_NAMED = 4;

function recordSentence(days: readonly BookDay[], level: number): string {
  const judged = days.filter(({ breached }) => breached !== null);
  const breaches = judged.filter(({ breached }) => breached).map(({ date }) => shortDate(date));
  const dates = breaches.length > 0 && breaches.length <= MOST_BREACHES_NAMED ? `: ${listed(breaches)}` : "";
  const expected = fixed((1 - level) * judged.length, 1);
  return `The loss exceeded the value at risk on ${breaches.length} of ${counted(judged.length, "day")}, where ${expected} would be expected${dates}.`;
}

export function profitHistoryCard(days: readonly BookDay[], period: Period, { level }: RiskReport, goLive: string) {
  const title = "Each day's profit against the value at risk";
  const known = days.filter(({ explained }) => explained !== null);
  if (known.length === 0)
    return card(title, quiet("There is no day's profit yet. The first comes with the next close."));

  const lines: Line[] = [
    {
      label: "profit from the move in rates",
      tone: "blue",
      style: "bars",
      values: known.map(({ curveProfit }) => curveProfit),
    },
    {
      label: "whole profit",
      tone: "grey",
      style: "readout",
      values: known.map(({ explained }) => explained?.total ?? null),
    },
    {
      label: "value at risk going into the day, as a loss",
      tone: "orange",
      values: known.map(({ statedValueAtRisk }) => statedValueAtRisk && -statedValueAtRisk),
    },
    {
      label: "breach",
      tone: "red",
      style: "rings",
      values: known.map(({ breached, curveProfit }) => (breached ? curveProfit : null)),
    },
  ];
  const exhibit = chart({
    ...period.axisOver(known.map(({ date }) => date)),
    unit: "profit",
    digits: 0,
    height: 260,
    lines,
  });
  const onPaper =
    !firstOf(known).live && ` The book started on ${shortDate(goLive)}, and the days before that are hypothetical.`;
  return exhibitCard([title, period.buttons], exhibit, quiet(recordSentence(known, level), onPaper));
}

/** `days` end with the report's, and hold all of its month. */
export function explainedCard({ date, explained, restated }: RiskReport, days: readonly BookDay[], goLive: string) {
  const title = "Profit explained";
  if (!explained) return card(title, quiet("This is the book's first day, so it has no profit yet."));

  // The go-live day's own profit is of the night before.
  const counts = (day: BookDay) => date <= goLive || day.date > goLive;
  const ofMonth = days.filter((day) => monthOf(day.date) === monthOf(date) && counts(day));
  const parts = Object.keys(PARTS) as Part[];
  const largest = Math.max(...parts.map((part) => Math.abs(explained[part])));
  const exhibit = table(
    parts,
    [
      textColumn("From", (part) => PARTS[part]),
      secondary(pageColumn("", (part) => gainBar(explained[part], largest))),
      numberColumn("The day", (part) => explained[part], gain),
      numberColumn("Month to date", (part) => total(ofMonth.map((day) => day.explained?.[part] ?? 0)), gain),
    ],
    { rowClass: (part) => (part === "total" ? "total" : "") },
  );
  const restatedInMonth = total(ofMonth.map((day) => day.restated));
  const isRestated = Math.max(Math.abs(restated), Math.abs(restatedInMonth)) >= 1;
  return exhibitCard(
    title,
    exhibit,
    isRestated &&
      notice(
        `Late fills, corrections or changes to the book also restated earlier closes, by ${signed(restated, 0)} on this day and ${signed(restatedInMonth, 0)} in the month. That is in the book's value, and in no day's profit.`,
      ),
    quiet(
      date <= goLive && "These are hypothetical, since the book had not started. ",
      "Bonds accrue to their settlement date and liabilities to the close, so the carry jumps before a weekend or holiday and falls back after it.",
    ),
  );
}
