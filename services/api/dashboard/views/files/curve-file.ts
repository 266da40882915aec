// Choose or drop a file of rates, see what was understood, and confirm.

import { DUPLICATES, TENOR_UNITS, UNITS } from "../../../../../shared/loaders/choices.ts";
import { COMPOUNDINGS } from "../../../../../shared/rates/curves/choices.ts";
import { tenorLabel } from "../../../../../shared/rates/curves/tenor.ts";
import { chart, drawCharts } from "../../charts/chart.ts";
import {
  curvePath,
  type Directory,
  LONGEST_ID,
  type Reply,
  readSummary,
  type Summary,
  sendFile,
} from "../../client.ts";
import { subExhibit } from "../../elements/card.ts";
import { input, labelled, type Option, select, toast } from "../../elements/controls.ts";
import { suggestingField } from "../../elements/curve-field.ts";
import { box, disclosure, figure, fill, h, notice, quiet } from "../../elements/dom.ts";
import { fixed } from "../../format.ts";
import { linkTo } from "../../view.ts";
import { READING_FIELDS, withFieldNames } from "../../words/reading.ts";
import { notesList } from "../book/positions.ts";

type Inspection = Reply<"inspectionSchema">;
/** The curve's id, and how the file is to be read, by the names of the API's parameters. */
type UploadOptions = { curve: string } & Record<string, string>;

const LONGEST_OPTION = 2000;
const MOST_TENORS_LISTED = 40;
const QUOTES: readonly Option[] = [
  ["par", "par yields"],
  ["swap", "par swap rates"],
  ["zero", "zero rates"],
  ["discount", "discount factors"],
];
const DATE_ORDERS: readonly Option[] = [
  ["dmy", "day first"],
  ["mdy", "month first"],
  ["ymd", "year first"],
];

const fileInput = h("input", { type: "file", ariaLabel: "A file of yields" });
fileInput.onchange = () => {
  const file = fileInput.files?.[0];
  if (file) startUpload(file);
};

const invitation = quiet(
  "Choose a CSV, Excel, Parquet, JSON or XML file of yields, or drop it on this page. Nothing is stored until you confirm.",
);
const optionsBar = h("div");
const resultArea = h("div");
const persistent = h(
  "section",
  { className: "card spaced" },
  box("title", h("h2", {}, "Rates")),
  invitation,
  fileInput,
  optionsBar,
  resultArea,
);

let knownCurves: Directory | undefined;
/** Counts the inspections, so that the reply to an overtaken one is ignored. */
let latestInspection = 0;

async function confirmUpload(file: File, { curve, ...reading }: UploadOptions): Promise<void> {
  try {
    const query = { ...reading, name: file.name };
    const { held, changedQuotes } = await sendFile<Reply<"receiptSchema">>(curvePath(curve, "files"), file, query);
    if (held) toast(`${file.name} is held back. ${held.reason} Use it anyway or discard it under Upload.`);
    else if (changedQuotes > 0) toast(`${file.name} changes ${fixed(changedQuotes, 0)} stored quotes.`);
  } catch (error) {
    resultArea.append(h("div", { role: "alert" }, notice(withFieldNames((error as Error).message))));
    return;
  }
  fileInput.value = "";
  location.hash = linkTo("today", curve, { sent: "1" });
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
  const items = leftOut.map(({ kind, name, reason }) =>
    h("li", {}, `${name} (${kind}), since ${withFieldNames(reason)}`),
  );
  return disclosure("All that is left out", h("ul", {}, items));
}

/** `known` is the curve as it is stored, if it is. */
function confirmation(curve: string, known: Summary | undefined, inspection: Inspection, onConfirm: () => void) {
  const { convention, firstDate } = inspection;
  if (known?.lastDate && known.convention !== convention) {
    return notice(
      `The curve ${curve} holds ${known.convention}, and these are ${convention}. Correct the kind of rate, or make a new curve.`,
    );
  }
  const overlaps = known?.lastDate && firstDate <= known.lastDate;
  const effect = known ? `These days are added to the curve ${curve}.` : `This makes a new curve, ${curve}.`;
  return box(
    "bar",
    h("button", { type: "button", className: "primary", onclick: onConfirm }, "Confirm"),
    h("span", {}, effect, overlaps && " Where it has a date already, this file's quotes replace its own."),
  );
}

function understood(fileName: string, inspection: Inspection) {
  const { days, firstDate, lastDate, convention, notes } = inspection;
  const figures = [
    figure("Days", fixed(days, 0)),
    figure("From", firstDate),
    figure("To", lastDate),
    figure("Quotes", convention),
  ];
  return [
    h("h3", {}, `What was understood of ${fileName}`),
    box("figures", figures),
    tenorsLine(inspection),
    notesList(notes.map(withFieldNames)),
    leftOutList(inspection),
    subExhibit("Its last day", lastCurveChart(inspection)),
  ];
}

/** The message shows rows whose columns must line up. */
function refused(fileName: string, message: string) {
  const [question = "", ...details] = message.split("\n");
  return [
    h("h3", {}, `${fileName} needs an answer`),
    notice(withFieldNames(question)),
    h("pre", {}, details.join("\n")),
  ];
}

async function inspect(file: File, options: UploadOptions): Promise<void> {
  latestInspection += 1;
  const thisInspection = latestInspection;
  fill(resultArea, notice(`Reading ${file.name}…`));

  const query = { ...options, name: file.name };
  const { curve } = options;
  const reading = Promise.all([sendFile<Inspection>("inspections", file, query), readSummary(curve)]);
  const outcome = await reading.catch((error: Error) => error);
  if (thisInspection !== latestInspection) return;
  if (outcome instanceof Error) {
    fill(resultArea, refused(file.name, outcome.message));
    optionsBar.querySelector("details")?.setAttribute("open", "");
    return;
  }

  const onConfirm = () => confirmUpload(file, options);
  const [inspection, known] = outcome;
  fill(resultArea, understood(file.name, inspection), confirmation(curve, known, inspection, onConfirm));
  drawCharts();
}

function curveIdFor({ name }: File): string {
  const withoutExtensions = name.replace(/(\.\w{1,5})+$/, "");
  return withoutExtensions.slice(0, LONGEST_ID) || "default";
}

type ReadingOption = keyof typeof READING_FIELDS;

function nameField(options: UploadOptions, onChange: (name: string, value: string) => void) {
  const { field, element } = suggestingField("Name of the curve", options.curve, { size: 24, maxLength: LONGEST_ID });
  field.oninput = () => onChange("curve", field.value);
  function choose(curve: string) {
    field.value = curve;
    onChange("curve", curve);
  }
  // Among many curves, the field's suggestions take the menu's place.
  const ids = knownCurves?.next === null ? knownCurves.items.map(({ curve }) => curve) : [];
  const known = select(
    "Add to",
    [["", "a new curve"], ...ids],
    ids.includes(options.curve) ? options.curve : "",
    (curve) => choose(curve || field.defaultValue),
  );
  return [ids.length > 0 && known, labelled("Name of the curve", element)];
}

function optionFields(options: UploadOptions, onChange: (name: string, value: string) => void) {
  function menu(name: ReadingOption, values: readonly Option[]) {
    return select(READING_FIELDS[name], [["", "as the file says"], ...values], "", (value) => onChange(name, value));
  }
  function textField(name: ReadingOption, size: number, placeholder = "") {
    const field = input(READING_FIELDS[name], "", { size, maxLength: LONGEST_OPTION, placeholder });
    field.oninput = () => onChange(name, field.value);
    return labelled(READING_FIELDS[name], field);
  }

  const further = [
    textField("columns", 28, "Obs=date,Price=10Y"),
    textField("date", 11, "YYYY-MM-DD"),
    menu("compounding", COMPOUNDINGS),
    menu("unit", UNITS),
    menu("dateFormat", DATE_ORDERS),
    menu("tenorUnit", TENOR_UNITS),
    textField("sheet", 8),
    textField("select", 8),
    textField("timezone", 14, "Asia/Tokyo"),
    menu("duplicates", DUPLICATES),
  ];
  return [
    box("bar", nameField(options, onChange), menu("quote", QUOTES)),
    disclosure("Correct how it is read", box("bar", further)),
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

/** A file may be dropped on any view, so the page says at each drawing which curves there are. */
export function noteCurves(curves: Directory): void {
  knownCurves = curves;
}

/** The same element each time, so that it keeps its file. */
export const curveUpload = (): HTMLElement => persistent;
