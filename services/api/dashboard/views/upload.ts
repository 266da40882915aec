// Choose or drop a file, see what was understood, and confirm.

import { QUOTES, TENOR_UNITS, UNITS } from "../../../../shared/loaders/choices.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { chart, drawCharts } from "../charts.ts";
import { curvePath, type Reply, send } from "../client.ts";
import { box, card, figure, fill, fixed, h, notice, quiet, select, toast } from "../dom.ts";
import { type Drawing, linkTo } from "../view.ts";

const chooser = h("input", {
  type: "file",
  ariaLabel: "A file of yields",
  onchange: () => chooser.files?.[0] && offer(chooser.files[0]),
});
const form = box("bar");
const result = h("div");
const steady = h(
  "div",
  {},
  box(
    "card drop",
    h("p", {}, "Drop a CSV, Excel, JSON or XML file of yields anywhere on this page, or choose one."),
    chooser,
  ),
  h("p"),
  form,
  result,
);

let asked = 0;

async function inspect(file: File, options: Record<string, string>): Promise<void> {
  const turn = ++asked;
  const { curve = "", ...reading } = options;
  const query = { ...reading, name: file.name };
  const confirm = async () => {
    await send(curvePath(options.curve!, "files"), file, query);
    [chooser.value, location.hash] = ["", linkTo("curve", options.curve, { sent: "1" })];
    for (const part of [form, result]) fill(part);
  };
  fill(result, notice(`Reading ${file.name}…`));
  const found = await send<Reply<"inspectionSchema">>("inspections", file, { ...query, curve }).catch(
    (error: Error) => error,
  );
  if (turn !== asked) return;
  if (found instanceof Error) return fill(result, notice(found.message));
  const { days, firstDate, lastDate, convention, tenors, lastCurve, notes } = found;
  fill(
    result,
    card(
      `What was understood of ${file.name}`,
      box(
        "figures",
        figure("Days", fixed(days, 0)),
        figure("From", firstDate),
        figure("To", lastDate),
        figure("Quotes", convention),
      ),
      quiet(`Tenors: ${tenors.slice(0, 40).map(tenorLabel).join(" ")}${tenors.length > 40 ? " …" : ""}`),
      h(
        "ul",
        {},
        notes.map((note) => h("li", {}, note)),
      ),
      chart({
        x: { kind: "tenor", values: lastCurve.tenors },
        unit: found.quote === "discount" ? "discount factor" : "%",
        height: 200,
        lines: [{ label: `quotes of ${lastDate}`, tone: "blue", style: "dots", values: lastCurve.rates }],
      }),
      h(
        "button",
        {
          type: "button",
          className: "primary",
          onclick: () => confirm().catch((error: Error) => toast(error.message)),
        },
        "Confirm and filter",
      ),
    ),
  );
  drawCharts();
}

export function offer(file: File): void {
  const options: Record<string, string> = { curve: file.name.replace(/(\.\w{1,5})+$/, "").slice(0, 100) || "default" };
  const change = (name: string) => (value: string) => void inspect(file, Object.assign(options, { [name]: value }));
  const choice = (label: string, name: string, values: readonly string[]) =>
    select(label, [["", "as the file says"], ...values], "", change(name));
  const typed = (label: string, name: string, size: number) => {
    const input = h("input", {
      value: options[name] ?? "",
      size,
      maxLength: 100,
      oninput: () => change(name)(input.value),
    });
    return h("label", {}, label, input);
  };
  fill(
    form,
    typed("Curve id", "curve", 24),
    choice("Quotes", "quote", QUOTES),
    choice("Unit", "unit", UNITS),
    choice("Date order", "dateFormat", ["dmy", "mdy", "ymd"]),
    choice("Bare tenors", "tenorUnit", TENOR_UNITS),
    typed("Sheet", "sheet", 8),
    typed("Select", "select", 8),
  );
  location.hash = linkTo("upload");
  void inspect(file, options);
}

export const upload = async (): Promise<Drawing> => ({ steady, body: null });
