// The curve in numbers: by tenor, at the user's own dates, and against a smooth fit.
import { tenorLabel } from "../../../../../shared/rates/curves/tenor.ts";
import type { Source } from "../../../../../shared/rates/reading/day-curve.ts";
import { firstOf } from "../../../../../shared/util/collections.ts";
import { type Reply, refusalOf } from "../../client.ts";
import { card, exhibitCard, subExhibit } from "../../elements/card.ts";
import { rateChange } from "../../elements/cells.ts";
import { form, input } from "../../elements/controls.ts";
import { badge, notice, quiet } from "../../elements/dom.ts";
import { csvColumn, numberColumn, secondary, table, textColumn } from "../../elements/table.ts";
import { fixed, type MaybeNumber, signed } from "../../format.ts";
import type { ViewContext } from "../../view.ts";
import {
  type ComparedCurve,
  type Comparison,
  type Curve,
  differenceAt,
  type Point,
  pointAt,
  readPoints,
} from "./comparison.ts";

const SOURCE_WORDS: Readonly<Record<Source, string>> = {
  quoted: "quoted",
  filled: "estimated",
  interpolated: "interpolated",
  extrapolated: "extrapolated",
};

function sourceCell(source: Source | undefined) {
  if (source === undefined) return undefined;
  return source === "filled" || source === "extrapolated" ? badge(SOURCE_WORDS[source], "warn") : SOURCE_WORDS[source];
}

export function tenorsCard(comparison: Comparison) {
  const chosen = firstOf(comparison.curves);
  const { isDiscount } = chosen.reading;
  const sourceOf = (tenor: number, curve = chosen) => pointAt(comparison, curve, tenor)?.source;
  const valueColumn = (curve: ComparedCurve) =>
    numberColumn<number>(
      curve.label,
      (tenor) => pointAt(comparison, curve, tenor)?.value,
      (value, tenor) => fixed(value, isDiscount ? 6 : 3) + (sourceOf(tenor, curve) === "extrapolated" ? "*" : ""),
    );
  const others = comparison.curves.slice(1).flatMap((other) => [
    valueColumn(other),
    csvColumn<number>(`${other.label}, source`, (tenor) => SOURCE_WORDS[sourceOf(tenor, other) ?? "quoted"]),
    numberColumn<number>(
      isDiscount ? "Change, bp of face" : "Change, bp",
      (tenor) => differenceAt(comparison, other, tenor),
      (change) => rateChange(change, 1),
    ),
  ]);
  const exhibit = table(comparison.tenors, [
    textColumn("Tenor", tenorLabel),
    secondary(
      textColumn(
        "Source",
        (tenor) => SOURCE_WORDS[sourceOf(tenor) ?? "quoted"],
        (tenor) => sourceCell(sourceOf(tenor)),
      ),
    ),
    valueColumn(chosen),
    ...others,
  ]);
  const hasExtrapolated = comparison.curves.some((curve) =>
    comparison.tenors.some((tenor) => sourceOf(tenor, curve) === "extrapolated"),
  );
  return exhibitCard(
    isDiscount ? "By tenor" : "By tenor, in %",
    exhibit,
    hasExtrapolated && quiet("* Extrapolated: it lies beyond that day's quotes."),
  );
}

/** The points at the dates and tenors that the address lists, or why there are none. */
export async function readOwnPoints({ settings }: ViewContext, day: Curve, compounding: string) {
  const maturities =
    settings
      .get("at")
      ?.split(/[\s,;]+/)
      .filter(Boolean) ?? [];
  try {
    return { points: await readPoints(day, { compounding }, maturities), refusal: null };
  } catch (error) {
    return { points: [], refusal: refusalOf(error, "at") };
  }
}

function ownPointsTable(points: readonly Point[]) {
  const rate = (value: MaybeNumber) => fixed(value, 4);
  return table(points, [
    textColumn("Date or tenor", ({ date, years }) => date ?? tenorLabel(years)),
    csvColumn("Years", ({ years }) => years),
    numberColumn("Zero, %", ({ zero }) => zero, rate),
    numberColumn("Par, %", ({ par }) => par, rate),
    numberColumn("Forward, %", ({ forward }) => forward, rate),
    numberColumn(
      "Discount",
      ({ discount }) => discount,
      (value) => fixed(value, 8),
    ),
    textColumn(
      "Source",
      ({ source }) => SOURCE_WORDS[source],
      ({ source }) => sourceCell(source),
    ),
  ]);
}

export function ownDatesCard(
  context: ViewContext,
  read: Awaited<ReturnType<typeof readOwnPoints>>,
  compounding: string,
) {
  const { settings, changeSettings } = context;
  const field = input("Dates or tenors", settings.get("at") ?? "", {
    className: "grow",
    placeholder: "15Y, 40Y, 2040-06-30",
  });
  return card(
    "At your own dates",
    form("Show", field, () => changeSettings({ at: field.value.trim() || null })),
    read.refusal && notice(read.refusal),
    read.points.length > 0
      ? [
          subExhibit("Rates and discount factors", ownPointsTable(read.points)),
          quiet(`Zero and instantaneous forward rates have ${compounding} compounding.`),
        ]
      : quiet("Type any tenors or payment dates, or paste a column of them, to get their rates and discount factors."),
  );
}

export function richCheapCard({ quotes }: Reply<"richCheapSchema">, tenors: readonly number[]) {
  const rows = quotes.filter(({ tenor, spread, verdict }) => spread !== null && (verdict || tenors.includes(tenor)));
  if (rows.length === 0) return undefined;
  const exhibit = table(rows, [
    textColumn("Tenor", ({ tenor }) => tenorLabel(tenor)),
    numberColumn(
      "Above a smooth curve, bp",
      ({ spread }) => spread,
      (spread) => signed(spread, 1),
    ),
    numberColumn(
      "Usually",
      ({ usual }) => usual,
      (usual) => signed(usual, 1),
    ),
    numberColumn(
      "Standard deviations from usual",
      ({ zScore }) => zScore,
      (zScore) => signed(zScore, 1),
    ),
    textColumn(
      "Verdict",
      ({ verdict }) => verdict,
      ({ verdict }) => verdict && badge(verdict, verdict === "cheap" ? "good" : "warn"),
    ),
  ]);
  const method =
    "A tenor is cheap or rich when its gap to the smooth curve is two standard deviations above or below its mean of 250 days.";
  return exhibitCard("Rich and cheap, against each tenor's own history", exhibit, quiet(method));
}
