// Every curve in one row, the most urgent first.
import { tenorLabel } from "../../../../../shared/rates/curves/tenor.ts";
import type { Summary } from "../../client.ts";
import { exhibitCard } from "../../elements/card.ts";
import { rateChange } from "../../elements/cells.ts";
import { badge, link, type Verdict } from "../../elements/dom.ts";
import { numberColumn, secondary, table, textColumn } from "../../elements/table.ts";
import { fixed } from "../../format.ts";
import { linkTo } from "../../view.ts";
import { quoteName } from "../../words/curve.ts";

/** In the order of urgency, a late curve counts as so many open alerts. */
const URGENCY_OF_STALE = 100;
const MOST_SHOWN = 200;

function stateOf({ freshness, status, lastDate }: Summary): { text: string; verdict: Verdict } {
  if (lastDate === null) return { text: "no rates", verdict: "plain" };
  if (freshness.status === "stale") return { text: "late", verdict: "bad" };
  if (status === "loading") return { text: "being processed", verdict: "warn" };
  if (status === "provisional") return { text: "provisional", verdict: "warn" };
  if (freshness.status === "fresh") return { text: "up to date", verdict: "good" };
  return { text: "no daily feed", verdict: "plain" };
}

function urgencyOf({ openAlerts, freshness }: Summary): number {
  return freshness.status === "stale" ? openAlerts + URGENCY_OF_STALE : openAlerts;
}

const benchmarkName = (summary: Summary) =>
  summary.benchmark && `${tenorLabel(summary.benchmark.tenor)} ${quoteName(summary)}`;

export function curvesCard(curves: readonly Summary[]) {
  const exhibit = table(
    curves.toSorted((a, b) => urgencyOf(b) - urgencyOf(a)),
    [
      textColumn(
        "Curve",
        ({ curve }) => curve,
        ({ curve, simulated }) => [link(linkTo("today", curve), curve), simulated && [" ", badge("simulated", "warn")]],
      ),
      textColumn("Last close", ({ lastDate }) => lastDate),
      textColumn(
        "State",
        (summary) => stateOf(summary).text,
        (summary) => badge(stateOf(summary).text, stateOf(summary).verdict),
      ),
      secondary(textColumn("Benchmark", benchmarkName)),
      numberColumn(
        "Close, %",
        ({ benchmark }) => benchmark?.rate,
        (rate) => fixed(rate, 3),
      ),
      numberColumn(
        "Day, bp",
        ({ benchmark }) => benchmark?.change,
        (change) => rateChange(change, 1),
      ),
      numberColumn(
        "Open alerts",
        ({ openAlerts }) => openAlerts,
        (count, { curve }) => link(linkTo("alerts", curve), count),
      ),
    ],
    { mostShown: MOST_SHOWN },
  );
  const title = curves.length > MOST_SHOWN ? `The ${MOST_SHOWN} most urgent of ${curves.length} curves` : "All curves";
  return exhibitCard(title, exhibit);
}
