// One rate over a period: its level, where that stands, and its volatility.
import type { Alert } from "../../../../../shared/alerts/messages.ts";
import { leastBy, mean, percentileOf } from "../../../../../shared/math/statistics.ts";
import { VOLATILITY_WINDOW } from "../../../../../shared/rates/reading/windows.ts";
import { firstOf, lastOf } from "../../../../../shared/util/collections.ts";
import { counted } from "../../../../../shared/util/format.ts";
import { chart } from "../../charts/chart.ts";
import type { Line, Values } from "../../charts/definition.ts";
import type { Reply } from "../../client.ts";
import { card, exhibitCard, subExhibit } from "../../elements/card.ts";
import { rateChange } from "../../elements/cells.ts";
import { box, figure, quiet } from "../../elements/dom.ts";
import { digitsFor, fixed, shortDate } from "../../format.ts";
import { levelText } from "../../words/market.ts";
import type { TimeAxis } from "../period.ts";

type Series = Reply<"seriesSchema">["series"][number];

/** Dots on a line, on the days with an alert. */
export function alertMarks(dates: readonly string[], line: Values, alerts: readonly Alert[]): Line[] {
  const alerted = new Set(alerts.map(({ date }) => date));
  const values = dates.map((date, t) => (alerted.has(date) ? (line[t] ?? null) : null));
  return values.some((value) => value !== null)
    ? [{ label: "day with an alert", tone: "red", style: "dots", isMark: true, values }]
    : [];
}

function figuresOf(dates: readonly string[], { unit, levels, changes, volatility }: Series) {
  const known = levels.flatMap((level, t) => (level === null ? [] : { t, level, date: shortDate(dates[t] ?? "") }));
  const first = firstOf(known);
  const last = lastOf(known);
  const low = leastBy(known, ({ level }) => level);
  const high = leastBy(known, ({ level }) => -level);
  const all = known.map(({ level }) => level);
  const text = (level: number) => levelText({ level, unit });
  const inBp = (change: number | null | undefined) => [rateChange(change, digitsFor([change], 0, 1)), " bp"];

  return box(
    "figures",
    figure("Latest", text(last.level), last.date),
    figure("Day's change", inBp(changes[last.t])),
    figure("Over the period", inBp((last.level - first.level) * (unit === "bp" ? 1 : 100)), `since ${first.date}`),
    figure("Low", text(low.level), low.date),
    figure("High", text(high.level), high.date),
    figure("Mean", text(Number(mean(all).toFixed(unit === "bp" ? 0 : 2)))),
    figure("Percentile", fixed(percentileOf(last.level, all), 0), `among ${counted(all.length, "day")}`),
    figure("Volatility", `${fixed(volatility[last.t], 1)} bp`, "a day"),
  );
}

export function rateCard(
  title: string,
  dates: readonly string[],
  series: Series,
  axis: TimeAxis,
  alerts: readonly Alert[],
) {
  const { label, unit, levels, volatility, estimated } = series;
  if (levels.every((level) => level === null)) {
    return card(title, quiet(`In this period the curve's quotes do not reach ${label}.`));
  }
  const digits = unit === "bp" ? digitsFor(levels, 0, 1) : digitsFor(levels, 2, 3);
  const lines: Line[] = [{ label, tone: "blue", values: levels }, ...alertMarks(dates, levels, alerts)];
  const level = chart({ ...axis, unit: unit === "bp" ? "bp" : "%", digits, height: 270, lines });
  const volatilityLine: Line = { label: "volatility", tone: "purple", values: volatility };
  const estimatedDays = estimated.filter(Boolean).length;

  const element = exhibitCard(
    title,
    level,
    estimatedDays > 0 && quiet(`On ${counted(estimatedDays, "day")} a tenor had no quote, and is read off the curve.`),
    volatility.some((value) => value !== null) &&
      subExhibit(
        `Volatility: the typical daily move of the last ${VOLATILITY_WINDOW} days`,
        chart({ ...axis, unit: "bp", digits: 1, height: 160, lines: [volatilityLine] }),
      ),
  );
  level.element.before(figuresOf(dates, series));
  return element;
}
