// The buttons and the field that choose one day.
import { button, input } from "../elements/controls.ts";
import { box } from "../elements/dom.ts";
import type { ViewContext } from "../view.ts";

/** `dates` are oldest first. The address names no date for the latest day, so that the view goes on following it. */
export function dayChoice({ changeSettings }: ViewContext, dates: readonly string[], shown: string) {
  const latest = dates.at(-1) ?? shown;
  const choose = (date: string) => changeSettings({ date: date < latest ? date : null, alert: null });

  function step(label: string, name: string, date: string | undefined) {
    const element = button(label, () => date && choose(date));
    element.ariaLabel = name;
    // A disabled button would lose the focus.
    element.ariaDisabled = String(date === undefined);
    return element;
  }

  const field = input("Date", shown, { type: "date", min: dates[0], max: latest });
  field.onchange = () => {
    if (field.value && field.validity.valid) choose(field.value);
  };
  const before = dates.findLast((date) => date < shown);
  const after = dates.find((date) => date > shown);
  const toLatest = step("Latest", "Latest", after && latest);
  return box("group", step("‹", "Day before", before), field, step("›", "Day after", after), toLatest);
}
