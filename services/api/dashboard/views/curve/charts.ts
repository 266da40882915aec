// The curves laid over each other, and their differences beneath.
import { tenorLabel } from "../../../../../shared/rates/curves/tenor.ts";
import type { Source } from "../../../../../shared/rates/reading/day-curve.ts";
import { firstOf } from "../../../../../shared/util/collections.ts";
import { chart } from "../../charts/chart.ts";
import type { Line, Tone } from "../../charts/definition.ts";
import { type ComparedCurve, type Comparison, differenceAt } from "./comparison.ts";

const TONES: readonly Tone[] = ["blue", "orange", "green", "purple", "teal", "grey", "text"];
const toneOf = (index: number) => TONES[index] ?? "grey";

const valuesFrom = ({ points }: ComparedCurve, wanted: Source) =>
  points.map(({ source, value }) => (source === wanted ? value : null));

/** With the point on either side, so that it joins the rest of the line. */
function extrapolatedPart({ points }: ComparedCurve) {
  const isExtrapolated = (i: number) => points[i]?.source === "extrapolated";
  return points.map(({ value }, i) =>
    isExtrapolated(i - 1) || isExtrapolated(i) || isExtrapolated(i + 1) ? value : null,
  );
}

function linesOf(curve: ComparedCurve, index: number): Line[] {
  const { label, points } = curve;
  const tone = toneOf(index);
  const known = points.map(({ source, value }) => (source === "extrapolated" ? null : value));
  return [
    { label, tone, values: known },
    { label: `${label}, extrapolated`, tone, style: "dotted", isUnlisted: true, values: extrapolatedPart(curve) },
  ];
}

export function curveChart({ grid, curves }: Comparison) {
  const chosen = firstOf(curves);
  const { isDiscount } = chosen.reading;
  const marks = curves.map(
    (curve, i): Line => ({
      label: "estimate for a missing quote",
      tone: "red",
      style: "rings",
      isMark: true,
      isUnlisted: curves.slice(0, i).some(({ points }) => points.some(({ source }) => source === "filled")),
      values: valuesFrom(curve, "filled"),
    }),
  );
  const quoted: Line = {
    label: "quoted tenor",
    tone: "blue",
    style: "dots",
    isMark: true,
    values: valuesFrom(chosen, "quoted"),
  };
  const lines = [...curves.flatMap(linesOf), quoted, ...marks];

  return chart({
    x: { kind: "tenor", values: grid },
    unit: isDiscount ? "value of 1" : "%",
    digits: isDiscount ? 6 : 3,
    height: 320,
    lines: lines.filter(({ values }) => values.some((value) => value !== null)),
  });
}

export function differenceChart(comparison: Comparison) {
  const { tenors, curves } = comparison;
  const lines = curves.slice(1).map(
    (other, i): Line => ({
      label: `against ${other.label}`,
      tone: toneOf(i + 1),
      style: "bars",
      values: tenors.map((tenor) => differenceAt(comparison, other, tenor)),
    }),
  );
  const unit = firstOf(curves).reading.isDiscount ? "bp of face" : "bp";
  return chart({ x: { kind: "name", values: tenors.map(tenorLabel) }, unit, digits: 1, height: 170, lines });
}
