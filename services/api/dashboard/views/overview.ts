// Every curve at a glance: a card each for a few, and one table for many.
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { toBasisPoints, toPercent } from "../../../../shared/rates/curves/units.ts";
import { zip } from "../../../../shared/util/collections.ts";
import { chart, type Values } from "../charts.ts";
import type { Summary } from "../client.ts";
import { badge, box, card, figure, h, quiet, table, textColumn, wideCard } from "../dom.ts";
import { fixed, MISSING, signed } from "../format.ts";
import { cautions, linkTo, simulatedBadge, type ViewContent, type ViewContext } from "../view.ts";

type Move = NonNullable<Summary["move"]>;

const BENCHMARK_TENORS = [0.25, 2, 5, 10, 30];
const MOST_CARDS = 8;
/** In the order of urgency, a stale curve counts as so many open alerts. */
const URGENCY_OF_STALE = 100;

function statusBadge({ freshness, status }: Summary) {
  if (freshness.status === "stale") return badge("stale", "bad");
  if (status === "loading") return badge("filtering", "warn");
  if (status !== "final") return badge(status, "warn");
  return freshness.status === "fresh" ? badge("up to date", "good") : badge("no day is due", "plain");
}

function nameLink(summary: Summary) {
  return [h("a", { href: linkTo("curve", summary.curve) }, summary.curve), " ", simulatedBadge(summary)];
}

function alertsLink({ curve, openAlerts }: Summary) {
  return h("a", { href: linkTo("alerts", curve), className: openAlerts > 0 ? "bad" : "plain" }, openAlerts);
}

function volatilityText({ volatility }: Summary): string {
  return volatility === null ? MISSING : `${fixed(toBasisPoints(volatility), 1)} bp`;
}

/** At the benchmark tenors or, if the curve has fewer than two of them, at its shortest. */
function moveTable({ tenors, rates, changes }: Move) {
  const benchmarks = tenors.filter((tenor) => BENCHMARK_TENORS.includes(tenor));
  const shown = benchmarks.length > 1 ? benchmarks : tenors.slice(0, BENCHMARK_TENORS.length);
  const atShown = (values: Values) => shown.map((tenor) => values[tenors.indexOf(tenor)]);

  const rateRow = ["Zero rate, %", ...atShown(rates).map((rate) => fixed(rate, 3))];
  const changeRow = ["Move, bp", ...atShown(changes).map((change) => signed(change, 1))];
  return table([textColumn(""), ...shown.map(tenorLabel)], [rateRow, changeRow]);
}

function moveChart({ tenors, rates, changes }: Move, height: number) {
  const dayBefore = zip(rates, changes).map(([rate, change]) => (change === null ? null : rate - toPercent(change)));
  return chart({
    x: { kind: "tenor", values: tenors },
    unit: "zero rate, %",
    height,
    lines: [
      { label: "day before", tone: "grey", style: "dashed", values: dayBefore },
      { label: "latest", tone: "blue", values: rates },
    ],
  });
}

function curveCard(summary: Summary, isAlone: boolean) {
  const { move, lastDate, days, convention } = summary;
  const title = [nameLink(summary), " ", statusBadge(summary)];
  const figures = [
    figure("Last date", lastDate ?? MISSING),
    figure("Volatility", volatilityText(summary)),
    figure("Open alerts", alertsLink(summary)),
  ];
  const content = [
    box("figures", figures),
    cautions(summary).map((text) => quiet(text)),
    move && [moveTable(move), moveChart(move, isAlone ? 280 : 180)],
    quiet(`${fixed(days, 0)} days of ${convention ?? "quotes"}.`),
  ];
  return isAlone ? wideCard(title, content) : card(title, content);
}

/** With its sign. Null if nothing moved. */
function largestChange({ move }: Summary): number | null {
  let largest: number | null = null;
  for (const change of move?.changes ?? []) {
    if (change !== null && Math.abs(change) > Math.abs(largest ?? 0)) largest = change;
  }
  return largest;
}

function urgencyOf({ openAlerts, freshness }: Summary): number {
  return freshness.status === "stale" ? openAlerts + URGENCY_OF_STALE : openAlerts;
}

function curvesTable(curves: readonly Summary[]) {
  const mostUrgentFirst = curves.toSorted((a, b) => urgencyOf(b) - urgencyOf(a));
  const rows = mostUrgentFirst.map((summary) => [
    nameLink(summary),
    statusBadge(summary),
    summary.lastDate,
    signed(largestChange(summary), 1),
    volatilityText(summary),
    alertsLink(summary),
  ]);
  const columns = [
    textColumn("Curve"),
    textColumn("State"),
    "Last date",
    "Largest move, bp",
    "Volatility",
    "Open alerts",
  ];
  return card(`${curves.length} curves, the most urgent first`, table(columns, rows));
}

function bodyOf(curves: readonly Summary[]) {
  if (curves.length === 0) {
    return card("No curve yet", h("p", {}, "Drop a file of yields on this page, or send one with tenorline push."));
  }
  if (curves.length > MOST_CARDS) return curvesTable(curves);
  const cards = curves.map((summary) => curveCard(summary, curves.length === 1));
  return box("cards", cards);
}

export function overview({ curves }: ViewContext): ViewContent {
  return { controls: h("a", { href: linkTo("upload") }, "Add a curve from a file"), body: bodyOf(curves) };
}
