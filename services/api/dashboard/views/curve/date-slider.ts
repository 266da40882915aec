// The slider, date picker and button that choose a day. They are made once, so that a drag outlasts a redraw.
import { box, h } from "../../elements/dom.ts";
import type { ViewContext } from "../../view.ts";

const slider = h("input", { type: "range", className: "grow", min: "0", ariaLabel: "Day" });
const picker = h("input", { type: "date", ariaLabel: "Date" });
const latestButton = h("button", { type: "button" }, "Latest");
const bar = box("bar", slider, picker, latestButton);

/** Shows `dates[index]` as chosen, except in a control that the user is working with. */
export function dateSlider({ changeSettings }: ViewContext, dates: readonly string[], index: number): HTMLElement {
  const lastIndex = dates.length - 1;
  const lastDate = dates[lastIndex]!;
  const shownDate = dates[index]!;

  // The address names no date for the latest day, so that the view goes on following it.
  function choose(date: string | undefined) {
    changeSettings({ date: date && date < lastDate ? date : null });
  }

  slider.max = String(lastIndex);
  if (document.activeElement !== slider || index === lastIndex) slider.value = String(index);
  slider.ariaValueText = shownDate;
  slider.oninput = () => choose(dates[Number(slider.value)]);

  picker.min = dates[0]!;
  picker.max = lastDate;
  if (document.activeElement !== picker) picker.value = shownDate;
  picker.onchange = () => {
    if (picker.validity.valid) choose(picker.value);
  };

  latestButton.onclick = () => choose(lastDate);
  return bar;
}
