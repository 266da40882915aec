// The many ways in which one table of rates can be written.
import { gzipSync, zipSync } from "fflate";
import iconv from "iconv-lite";
import { tenorLabel } from "../../shared/rates/curves/tenor.ts";
import { dayNumber } from "../../shared/rates/dates/dates.ts";
import { zip } from "../../shared/util/collections.ts";
import { bytes } from "./curves.ts";
import { workbook } from "./workbook.ts";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

export const DATE_FORMS = [
  (y: string, m: string, d: string) => `${y}-${m}-${d}`,
  (y: string, m: string, d: string) => `${d}/${m}/${y}`,
  (y: string, m: string, d: string) => `${+m}/${+d}/${y.slice(2)}`,
  (y: string, m: string, d: string) => `${d}.${m}.${y}`,
  (y: string, m: string, d: string) => `${d}-${MONTHS[+m - 1]}-${y.slice(2)}`,
  (y: string, m: string, d: string) => `${y}${m}${d}`,
  (y: string, m: string, d: string) => `${y}-${m}-${d}T00:00:00`,
  (y: string, m: string, d: string) => `${dayNumber(`${y}-${m}-${d}`) + 25_569}`,
  (y: string, m: string, d: string) => `H${+y - 1988}.${+m}.${+d}`,
];

export const TENOR_FORMS = [
  tenorLabel,
  (t: number) => `${12 * t}m`,
  (t: number) => (t < 1 ? `${12 * t} Month` : `${t} Year`),
  (t: number) => `yield_${tenorLabel(t)}`,
];

/** A heading, and then a date and its rates in each row. Null is a missing rate. */
type Rows = (string | null)[][];

const delimited =
  (separator: string, end = "\n") =>
  (rows: Rows, gap: string) => {
    const lines = rows.map((row) => row.map((cell) => cell ?? gap).join(separator));
    return lines.join(end);
  };
const csv = delimited(",");

/** Converts every cell that is not missing. It is a rate unless it is in the heading or a date. */
function mapCells<Value>(rows: Rows, convert: (cell: string, isRate: boolean) => Value): (Value | null)[][] {
  return rows.map((row, r) => row.map((cell, i) => (cell === null ? null : convert(cell, r > 0 && i > 0))));
}

const withNumbers = (rows: Rows) => mapCells(rows, (cell, isRate) => (isRate ? Number(cell) : cell));
const transposed = (rows: Rows): Rows => rows[0].map((_, i) => rows.map((row) => row[i]));

function longRows([heading, ...rows]: Rows): Rows {
  return rows.flatMap(([date, ...rates]) => rates.map((rate, i) => [date, heading[i + 1], rate]));
}

function records(rows: Rows) {
  const [heading, ...body] = withNumbers(rows);
  return body.map((row) => Object.fromEntries(zip(heading, row)));
}

function withDecimalCommas(rows: Rows, gap: string) {
  const converted = rows.map(([first, ...rest]) => [first, ...rest.map((cell) => cell?.replace(".", ",") ?? null)]);
  return delimited(";")(converted, gap);
}

function quotedWithPercentSigns(rows: Rows, gap: string) {
  const quoted = mapCells(rows, (cell, isRate) => (isRate ? `"${cell}%"` : `"${cell}"`));
  return csv(quoted, gap);
}

function withIndexAndFlag([heading, ...rows]: Rows, gap: string) {
  const numbered = rows.map((row, t) => [`${t + 1}`, ...row, "ok"]);
  return csv([["", ...heading, "status"], ...numbered], gap);
}

/** The table is on the last sheet, after one of notes and one of another curve. */
function xlsx(rows: Rows) {
  const forwards = [
    ["date", "1Y"],
    ["2020-01-02", 9],
  ];
  return workbook({ notes: [["nothing"]], "fwd curve": forwards, data: withNumbers(rows) });
}

function jsonLines(rows: Rows) {
  const lines = records(rows).map((record) => JSON.stringify(record));
  return lines.join("\n");
}

function jsonColumns(rows: Rows) {
  const columns = transposed(rows).map(([name, ...cells]) => [name, cells]);
  return JSON.stringify(Object.fromEntries(columns));
}

function jsonByTenorAndDate(rows: Rows) {
  const [[, ...dates], ...columns] = transposed(rows);
  const series = columns.map(([tenor, ...rates]) => [tenor, Object.fromEntries(zip(dates, rates))]);
  return JSON.stringify(Object.fromEntries(series));
}

function jsonByDate(rows: Rows) {
  const days = records(rows).map(({ date, ...rates }) => [date, rates]);
  return JSON.stringify(Object.fromEntries(days));
}

function xml(rows: Rows) {
  const observations = longRows(rows).map(
    ([date, tenor, value]) => `<Obs TIME_PERIOD="${date}" TENOR="${tenor}" OBS_VALUE="${value ?? ""}"/>`,
  );
  return `<data>${observations.join("")}</data>`;
}

/** Each writes a heading and rows as a file. `gap` is what stands for a missing rate. */
export const FILE_FORMS: Record<string, (rows: Rows, gap: string) => string | Uint8Array> = {
  csv,
  tabs: delimited("\t", "\r\n"),
  "old line ends": delimited("|", "\r"),
  spaces: (rows) => delimited("  ")(rows, "NA"),
  "decimal commas": withDecimalCommas,
  "quoted, with percent signs": quotedWithPercentSigns,
  "title and footer": (rows, gap) => `Yields of the realm\nAs of 2024-05-06\n\n${csv(rows, gap)}\n\nSource: the bank`,
  "index and flag columns": withIndexAndFlag,
  "newest first": ([heading, ...rows], gap) => csv([heading, ...rows.reverse()], gap),
  transposed: (rows, gap) => csv(transposed(rows), gap),
  long: (rows, gap) => csv([["date", "tenor", "value"], ...longRows(rows)], gap),
  "UTF-16 with a mark": (rows, gap) => iconv.encode(csv(rows, gap), "utf-16"),
  "UTF-16 without": (rows, gap) => iconv.encode(csv(rows, gap), "utf-16be"),
  "Windows-1252": (rows, gap) => iconv.encode(`Taux d'intérêt\n${csv(rows, gap)}`, "windows-1252"),
  gzip: (rows, gap) => gzipSync(bytes(csv(rows, gap))),
  zip: (rows, gap) => zipSync({ "README.txt": bytes("hello"), "a.csv": bytes(csv(rows, gap)) }),
  xlsx,
  "JSON records": (rows) => JSON.stringify({ meta: { count: 1 }, data: records(rows) }, null, 1),
  "JSON Lines": jsonLines,
  "JSON columns": jsonColumns,
  "JSON by tenor and date": jsonByTenorAndDate,
  "JSON by date": jsonByDate,
  XML: xml,
};
