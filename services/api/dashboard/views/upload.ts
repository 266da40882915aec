// Choose or drop a file, see what was understood, and confirm.

import { DUPLICATES, QUOTES, TENOR_UNITS, UNITS } from "../../../../shared/loaders/choices.ts";
import { COMPOUNDINGS } from "../../../../shared/rates/curves/choices.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { chart, drawCharts } from "../charts.ts";
import { curvePath, type Reply, sendFile } from "../client.ts";
import { box, card, figure, fill, h, notice, quiet, select, toast } from "../dom.ts";
import { fixed } from "../format.ts";
import { linkTo, type ViewContent } from "../view.ts";

type Inspection = Reply<"inspectionSchema">;
/** The curve's id, and how the file is to be read, by the names of the API's parameters. */
type UploadOptions = { curve: string } & Record<string, string>;

const LONGEST_ID = 100;
const LONGEST_OPTION = 2000;
const MOST_TENORS_LISTED = 40;

const fileInput = h("input", { type: "file", ariaLabel: "A file of yields" });
fileInput.onchange = () => {
  const file = fileInput.files?.[0];
  if (file) startUpload(file);
};

const invitation = h(
  "p",
  {},
  "Drop a CSV, Excel, Parquet, JSON or XML file of yields anywhere on this page, or choose one.",
);
const optionsBar = box("bar");
const resultArea = h("div");
const persistent = h("div", {}, box("card drop", invitation, fileInput), h("p"), optionsBar, resultArea);

/** Counts the inspections, so that the reply to an overtaken one is ignored. */
let latestInspection = 0;

async function confirmUpload(file: File, { curve, ...reading }: UploadOptions): Promise<void> {
  try {
    const query = { ...reading, name: file.name };
    const { held, changedQuotes } = await sendFile<Reply<"receiptSchema">>(curvePath(curve, "files"), file, query);
    if (held) toast(`${file.name} is held until it is released under Operations. ${held.reason}`);
    else if (changedQuotes > 0) toast(`${file.name} changes ${fixed(changedQuotes, 0)} stored quotes.`);
  } catch (error) {
    toast((error as Error).message);
    return;
  }
  fileInput.value = "";
  location.hash = linkTo("curve", curve, { sent: "1" });
  optionsBar.replaceChildren();
  resultArea.replaceChildren();
}

function tenorsLine({ tenors }: Inspection) {
  const listed = tenors.slice(0, MOST_TENORS_LISTED).map(tenorLabel);
  const more = tenors.length > MOST_TENORS_LISTED ? " …" : "";
  return quiet(`Tenors: ${listed.join(" ")}${more}`);
}

function lastCurveChart({ lastCurve, lastDate, quote }: Inspection) {
  return chart({
    x: { kind: "tenor", values: lastCurve.tenors },
    unit: quote === "discount" ? "discount factor" : "%",
    height: 200,
    lines: [{ label: `quotes of ${lastDate}`, tone: "blue", style: "dots", values: lastCurve.rates }],
  });
}

function leftOutList({ leftOut }: Inspection) {
  if (leftOut.length === 0) return quiet("Every number in the file is used.");
  const items = leftOut.map(({ kind, name, reason }) => h("li", {}, `${name} (${kind}), since ${reason}`));
  return h("details", {}, h("summary", {}, "All that is left out"), h("ul", {}, items));
}

function inspectionCard(fileName: string, inspection: Inspection, onConfirm: () => void) {
  const { days, firstDate, lastDate, convention, notes } = inspection;
  const figures = [
    figure("Days", fixed(days, 0)),
    figure("From", firstDate),
    figure("To", lastDate),
    figure("Quotes", convention),
  ];
  const noteItems = notes.map((note) => h("li", {}, note));
  return card(
    `What was understood of ${fileName}`,
    box("figures", figures),
    tenorsLine(inspection),
    h("ul", {}, noteItems),
    leftOutList(inspection),
    lastCurveChart(inspection),
    h("button", { type: "button", className: "primary", onclick: onConfirm }, "Confirm and filter"),
  );
}

/** The message names the command line's options, and shows rows whose columns must line up. */
function refusalCard(fileName: string, message: string) {
  const [question = "", ...details] = message.split("\n");
  const hint = question.includes(" --") ? quiet("Each option, such as --columns, is one of the fields above.") : null;
  return card(`${fileName} needs an answer`, notice(question), hint, h("pre", {}, details.join("\n")));
}

async function inspect(file: File, options: UploadOptions): Promise<void> {
  latestInspection += 1;
  const thisInspection = latestInspection;
  fill(resultArea, notice(`Reading ${file.name}…`));

  const query = { ...options, name: file.name };
  const outcome = await sendFile<Inspection>("inspections", file, query).catch((error: Error) => error);
  if (thisInspection !== latestInspection) return;
  if (outcome instanceof Error) {
    fill(resultArea, refusalCard(file.name, outcome.message));
    return;
  }

  const onConfirm = () => confirmUpload(file, options);
  fill(resultArea, inspectionCard(file.name, outcome, onConfirm));
  drawCharts();
}

function curveIdFor({ name }: File): string {
  const withoutExtensions = name.replace(/(\.\w{1,5})+$/, "");
  return withoutExtensions.slice(0, LONGEST_ID) || "default";
}

function optionFields(options: UploadOptions, onChange: (name: string, value: string) => void) {
  function menu(label: string, name: string, values: readonly string[]) {
    return select(label, [["", "as the file says"], ...values], "", (value) => onChange(name, value));
  }
  function textField(label: string, name: string, size: number, placeholder = "") {
    const maxLength = name === "curve" ? LONGEST_ID : LONGEST_OPTION;
    const input = h("input", { value: options[name] ?? "", size, maxLength, placeholder });
    input.oninput = () => onChange(name, input.value);
    return h("label", {}, label, input);
  }

  return [
    textField("Curve id", "curve", 24),
    menu("Quotes", "quote", QUOTES),
    menu("Compounding", "compounding", COMPOUNDINGS),
    menu("Unit", "unit", UNITS),
    menu("Date order", "dateFormat", ["dmy", "mdy", "ymd"]),
    menu("Bare tenors", "tenorUnit", TENOR_UNITS),
    textField("Sheet", "sheet", 8),
    textField("Select", "select", 8),
    textField("Columns", "columns", 28, "Obs=date,Price=10Y"),
    textField("Date", "date", 11, "YYYY-MM-DD"),
    textField("Time zone", "timezone", 14, "Asia/Tokyo"),
    menu("Duplicates", "duplicates", DUPLICATES),
  ];
}

/** Opens the upload view on the file. Each change of an option inspects it again. */
export function startUpload(file: File): void {
  const options: UploadOptions = { curve: curveIdFor(file) };
  const fields = optionFields(options, (name, value) => {
    options[name] = value;
    void inspect(file, options);
  });
  fill(optionsBar, fields);

  location.hash = linkTo("upload");
  void inspect(file, options);
}

export const uploadView = (): ViewContent => ({ persistent, body: null });
