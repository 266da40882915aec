// The stretch of history that a view shows.
import { addMonths } from "../../../../shared/rates/dates/dates.ts";
import { type Chart, overDates } from "../charts/definition.ts";
import { buttonGroup, input, labelled, type Option } from "../elements/controls.ts";
import { box } from "../elements/dom.ts";
import type { ViewContext } from "../view.ts";

/** What the charts of one view have in common. */
export type TimeAxis = Pick<Chart, "x" | "onZoom">;

const ALL = "all";
const USUAL_MONTHS = "12";
/** The values are months. */
const PERIODS: readonly Option[] = [
  ["3", "3 months"],
  ["12", "1 year"],
  ["36", "3 years"],
  ["120", "10 years"],
  [ALL, "All"],
];

/** A stated range, or else so many months up to `lastDate`. A bound of null is none. */
export function periodChoice({ settings, changeSettings }: ViewContext, lastDate: string | null) {
  const months = settings.get("months") ?? USUAL_MONTHS;
  const to = settings.get("to") ?? lastDate;
  const start = Number(months) > 0 && to ? addMonths(to, -Math.ceil(Number(months))) : null;
  const from = settings.get("from") ?? start;

  function dateField(label: string, setting: string, value: string | null) {
    const field = input(label, value ?? "", { type: "date" });
    field.onchange = () => {
      // While a year is being typed, it is 0002 and then 0020.
      if (field.value === "" || field.value >= "1000") changeSettings({ [setting]: field.value || null });
    };
    return labelled(label, field);
  }
  const choose = (chosen: string) => changeSettings({ months: chosen, from: null, to: null });
  const buttons = buttonGroup("Period", PERIODS, settings.has("from") ? [] : months, choose);

  return {
    range: { from, to },
    buttons,
    control: box("bar", buttons, dateField("From", "from", from), dateField("To", "to", to)),
    axisOver: (dates: readonly string[]): TimeAxis => ({
      x: overDates(dates),
      onZoom: (first, last) => changeSettings({ from: first, to: last }),
    }),
  };
}

export type Period = ReturnType<typeof periodChoice>;
