// The curves that are laid over the chosen one. The address has a `with` for each: 1m, 2020-03-09, or 0d@eur.
import { addDays, addMonths, isIsoDate } from "../../../../../shared/rates/dates/dates.ts";
import { button, buttonGroup, form, input, labelled } from "../../elements/controls.ts";
import { curveField } from "../../elements/curve-field.ts";
import { box, h } from "../../elements/dom.ts";
import { shortDate } from "../../format.ts";
import type { CurveContext } from "../../view.ts";

export interface Overlay {
  readonly setting: string;
  readonly curve: string;
  /** Its last day on or before this one is shown. */
  readonly date: string;
}

const MOST_OVERLAYS = 6;
const SAME_DAY = "0d";
const USUAL_OVERLAYS = ["1d", "1m"];

const EARLIER_DAYS = new Map([
  ["1d", { label: "Day before", from: (date: string) => addDays(date, -1) }],
  ["1w", { label: "Week", from: (date: string) => addDays(date, -7) }],
  ["1m", { label: "Month", from: (date: string) => addMonths(date, -1) }],
  ["1y", { label: "Year", from: (date: string) => addMonths(date, -12) }],
]);

function dateFor(when: string, shown: string): string | undefined {
  if (when === SAME_DAY) return shown;
  return isIsoDate(when) ? when : EARLIER_DAYS.get(when)?.from(shown);
}

export function chosenOverlays({ settings, summary }: CurveContext, shownDate: string): Overlay[] {
  const chosen = settings.has("with") ? settings.getAll("with") : USUAL_OVERLAYS;
  return [...new Set(chosen)].slice(0, MOST_OVERLAYS).flatMap((setting) => {
    const [, when = "", curve = summary.curve] = /^([^@]*)(?:@(.*))?$/s.exec(setting) ?? [];
    const date = dateFor(when, shownDate);
    return date === undefined ? [] : { setting, curve, date };
  });
}

export function overlayControls(context: CurveContext, overlays: readonly Overlay[]) {
  const { curves, summary, changeSettings } = context;
  const chosen = overlays.map(({ setting }) => setting);
  // An empty value tells "none" from the usual ones. The oldest choice makes room for a new one.
  const choose = (all: string[]) => changeSettings({ with: all.length > 0 ? all.slice(-MOST_OVERLAYS) : "" });
  const without = (setting: string) => chosen.filter((other) => other !== setting);
  const toggle = (setting: string) => choose(chosen.includes(setting) ? without(setting) : [...chosen, setting]);

  const own = overlays.filter(({ setting }) => !EARLIER_DAYS.has(setting));
  const removers = own.map(({ setting, curve, date }) => {
    const name = curve === summary.curve ? shortDate(date) : `${curve}, ${shortDate(date)}`;
    const remover = button(`${name} ✕`, () => toggle(setting));
    remover.ariaLabel = `Remove ${name}`;
    remover.className = "chip";
    return remover;
  });

  const dateField = input("Date to compare", "", { type: "date", required: curves.count < 2 });
  const other = curveField("Curve to compare", curves, summary.curve);
  function add() {
    const when = dateField.value || SAME_DAY;
    const curve = other.field.value || summary.curve;
    const setting = curve === summary.curve ? when : `${when}@${curve}`;
    dateField.value = "";
    if (setting !== SAME_DAY) choose([...without(setting), setting]);
  }

  const quick = Array.from(EARLIER_DAYS, ([setting, { label }]) => [setting, label] as const);
  return box(
    "bar",
    h("span", { className: "quiet" }, "Compare with"),
    buttonGroup("Compare with", quick, chosen, toggle),
    form("Add", [labelled("or", dateField), curves.count > 1 && labelled("of", other.element)], add),
    removers,
  );
}
