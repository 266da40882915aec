import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { chart } from "../charts.ts";
import type { Summary } from "../client.ts";
import { badge, box, card, figure, fixed, h, quiet, signed, table, wideCard } from "../dom.ts";
import { cautions, type Drawing, linkTo, type Scene, simulatedBadge } from "../view.ts";

const BENCHMARKS = [0.25, 2, 5, 10, 30];
const MOST_CARDS = 8;

function freshness({ freshness: { status }, status: progress }: Summary) {
  if (status === "stale") return badge("stale", "bad");
  if (progress !== "final") return badge(progress === "loading" ? "filtering" : progress, "warn");
  return status === "fresh" ? badge("up to date", "good") : badge("no day is due", "plain");
}

const nameOf = (summary: Summary) => [
  h("a", { href: linkTo("curve", summary.curve) }, summary.curve),
  " ",
  simulatedBadge(summary),
];
const alertsOf = ({ curve, openAlerts }: Summary) =>
  h("a", { href: linkTo("alerts", curve), className: openAlerts > 0 ? "bad" : "plain" }, openAlerts);
const volatilityOf = ({ volatility }: Summary) => (volatility === null ? "–" : `${fixed(100 * volatility, 1)} bp`);

function curveCard(summary: Summary, isAlone: boolean) {
  const { move, lastDate, days, convention } = summary;
  const benchmarks = move?.tenors.filter((tenor) => BENCHMARKS.includes(tenor)) ?? [];
  const shown = benchmarks.length > 1 ? benchmarks : (move?.tenors.slice(0, 5) ?? []);
  const at = (values: readonly (number | null)[], tenor: number) => values[move!.tenors.indexOf(tenor)];
  return (isAlone ? wideCard : card)(
    [nameOf(summary), " ", freshness(summary)],
    box(
      "figures",
      figure("Last date", lastDate ?? "–"),
      figure("Volatility", volatilityOf(summary)),
      figure("Open alerts", alertsOf(summary)),
    ),
    cautions(summary).map((text) => quiet(text)),
    move && [
      table(
        ["<", ...shown.map(tenorLabel)],
        [
          ["Zero rate, %", ...shown.map((tenor) => fixed(at(move.rates, tenor), 3))],
          ["Move, bp", ...shown.map((tenor) => signed(at(move.changes, tenor), 1))],
        ],
      ),
      chart({
        x: { kind: "tenor", values: move.tenors },
        unit: "zero rate, %",
        height: isAlone ? 280 : 180,
        lines: [
          {
            label: "day before",
            tone: "grey",
            style: "dashed",
            values: move.changes.map((change, i) => (change === null ? null : move.rates[i]! - change / 100)),
          },
          { label: "latest quotes", tone: "blue", values: move.rates },
        ],
      }),
    ],
    quiet(`${fixed(days, 0)} days of ${convention ?? "quotes"}.`),
  );
}

export async function overview({ curves }: Scene): Promise<Drawing> {
  const controls = h("a", { href: linkTo("upload") }, "Add a curve from a file");
  if (curves.length === 0) {
    return {
      controls,
      body: card("No curve yet", h("p", {}, "Drop a file of yields on this page, or send one with tenorline push.")),
    };
  }
  if (curves.length <= MOST_CARDS) {
    return {
      controls,
      body: box(
        "cards",
        curves.map((summary) => curveCard(summary, curves.length === 1)),
      ),
    };
  }
  const largestMove = ({ move }: Summary) =>
    move?.changes.reduce((most, change) => (Math.abs(change ?? 0) > Math.abs(most ?? 0) ? change : most), null);
  const urgency = (summary: Summary) => summary.openAlerts + 100 * Number(summary.freshness.status === "stale");
  const rows = curves
    .toSorted((a, b) => urgency(b) - urgency(a))
    .map((summary) => [
      nameOf(summary),
      freshness(summary),
      summary.lastDate,
      signed(largestMove(summary), 1),
      volatilityOf(summary),
      alertsOf(summary),
    ]);
  return {
    controls,
    body: card(
      `${curves.length} curves, the most urgent first`,
      table(["<Curve", "<State", "Last date", "Largest move, bp", "Volatility", "Open alerts"], rows),
    ),
  };
}
