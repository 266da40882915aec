// The day's curve and rates, as they were quoted.

import { tenorLabel } from "../../../../../shared/rates/curves/tenor.ts";
import { toPercent } from "../../../../../shared/rates/curves/units.ts";
import type { MarketReview, RateReview } from "../../../../../shared/rates/reading/market-review.ts";
import { VOLATILITY_WINDOW } from "../../../../../shared/rates/reading/windows.ts";
import { chart } from "../../charts/chart.ts";
import type { Line, XAxis } from "../../charts/definition.ts";
import type { Summary } from "../../client.ts";
import { exhibitCard, subExhibit } from "../../elements/card.ts";
import { gauge, rateChange } from "../../elements/cells.ts";
import { badge, box, h, link, quiet } from "../../elements/dom.ts";
import { csvColumn, numberColumn, pageColumn, secondary, table, textColumn } from "../../elements/table.ts";
import { capitalised, digitsFor, fixed, type MaybeNumber, shortDate } from "../../format.ts";
import { linkTo } from "../../view.ts";
import { quoteName } from "../../words/curve.ts";
import { isNotable } from "../../words/market.ts";

const levelBefore = (level: number, change: number | null) => (change === null ? null : level - toPercent(change));

export function curveCard(summary: Summary, { date, previousDate, rates }: MarketReview) {
  const tenors = rates.filter(({ tenor }) => tenor !== null);
  const x: XAxis = { kind: "name", values: tenors.map(({ label }) => label) };
  const lines: Line[] = [
    {
      label: "a month before",
      tone: "grey",
      style: "dotted",
      values: tenors.map((rate) => levelBefore(rate.level, rate.monthChange)),
    },
    {
      label: "day before",
      tone: "text",
      style: "dashed",
      values: tenors.map((rate) => levelBefore(rate.level, rate.change)),
    },
    { label: shortDate(date), tone: "blue", style: "marked", values: tenors.map(({ level }) => level) },
  ];
  const known = lines.filter(({ values }) => values.some((value) => value !== null));
  const changes: Line = {
    label: "change",
    tone: "blue",
    toneAboveZero: "orange",
    style: "bars",
    values: tenors.map(({ change }) => change),
  };

  return exhibitCard(
    `${capitalised(quoteName(summary))} curve`,
    chart({ x, unit: "%", height: 200, lines: known }),
    previousDate &&
      subExhibit(
        `Change since ${shortDate(previousDate)}`,
        chart({ x, unit: "bp", digits: 1, height: 135, hasLegend: false, lines: [changes] }),
      ),
  );
}

export function ratesCard({ curve }: Summary, { rates, firstDate, setAside }: MarketReview) {
  const quoted = rates.filter(({ estimated }) => !estimated);
  const bpDigits = digitsFor(
    quoted.map(({ unit, level }) => (unit === "bp" ? level : 100 * level)),
    0,
    1,
  );
  const inUnit = (value: MaybeNumber, { unit }: RateReview) => fixed(value, unit === "bp" ? bpDigits : bpDigits + 2);
  const changeColumn = (heading: string, value: (rate: RateReview) => MaybeNumber) =>
    numberColumn(heading, value, (change) => rateChange(change, bpDigits));
  const range = (rate: RateReview) => {
    const { low, high, level } = rate;
    const position = high > low ? (level - low) / (high - low) : 0.5;
    return box("range", h("span", {}, inUnit(low, rate)), gauge(position), h("span", {}, inUnit(high, rate)));
  };
  const firstSpread = rates.find(({ tenor }) => tenor === null);

  const exhibit = table(
    rates,
    [
      textColumn(
        "Rate",
        ({ label }) => label,
        ({ label, estimated }) => [
          link(linkTo("history", curve, { rate: label }), label),
          estimated && [" ", badge("estimated", "warn")],
        ],
      ),
      numberColumn(
        "Close",
        ({ level }) => level,
        (level, rate) => inUnit(level, rate) + (rate.unit === "bp" ? " bp" : "%"),
      ),
      csvColumn("Unit", ({ unit }) => unit),
      csvColumn("Estimated", ({ estimated }) => estimated),
      changeColumn("Day, bp", ({ change }) => change),
      numberColumn(
        "Usual move",
        ({ usualMove }) => usualMove,
        (move) => (move === null ? fixed(move, 1) : `±${fixed(move, 1)}`),
      ),
      changeColumn("Week", ({ weekChange }) => weekChange),
      changeColumn("Month", ({ monthChange }) => monthChange),
      secondary(pageColumn(`Range since ${shortDate(firstDate)}`, range)),
      csvColumn("Low", ({ low }) => low),
      csvColumn("High", ({ high }) => high),
      csvColumn("Percentile", ({ percentile }) => percentile),
    ],
    { rowClass: (rate) => `${rate === firstSpread ? "divided" : ""} ${isNotable(rate) ? "notable" : ""}` },
  );
  exhibit.element.classList.add("tall");

  return exhibitCard(
    "Rates and spreads",
    exhibit,
    setAside.map(({ tenor, rate, reason }) =>
      quiet(`The ${tenorLabel(tenor)} quote of ${rate} was not used: ${reason}.`),
    ),
    quiet(
      `The usual move is the standard deviation of a day's change, over the ${VOLATILITY_WINDOW} days before.`,
      rates.some(isNotable) && " A shaded rate moved at least three times that.",
    ),
  );
}
