// The many ways in which one table of rates can be written.
import { gzipSync, zipSync } from "fflate";
import iconv from "iconv-lite";
import { tenorLabel } from "../../shared/rates/curves/tenor.ts";
import { dayNumber } from "../../shared/rates/dates/dates.ts";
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

type Rows = (string | null)[][];

const delimited =
  (separator: string, end = "\n") =>
  (rows: Rows, gap: string) =>
    rows.map((row) => row.map((cell) => cell ?? gap).join(separator)).join(end);
const csv = delimited(",");

const long = ([head, ...rows]: Rows): Rows => [
  ["date", "tenor", "value"],
  ...rows.flatMap((row) => row.slice(1).map((cell, i) => [row[0], head[i + 1], cell])),
];

const records = ([head, ...rows]: Rows) =>
  rows.map((row) =>
    Object.fromEntries(row.map((cell, i) => [head[i], i === 0 || cell === null ? cell : Number(cell)])),
  );

/** Each writes a heading and rows as a file. `gap` is what stands for a missing rate. */
export const FILE_FORMS: Record<string, (rows: Rows, gap: string) => string | Uint8Array> = {
  csv,
  tabs: delimited("\t", "\r\n"),
  "old line ends": delimited("|", "\r"),
  spaces: (rows) => delimited("  ")(rows, "NA"),
  "decimal commas": (rows, gap) =>
    delimited(";")(
      rows.map((row) => row.map((cell, i) => (i > 0 && cell ? cell.replace(".", ",") : cell))),
      gap,
    ),
  "quoted, with percent signs": (rows, gap) =>
    csv(
      rows.map((row, r) => row.map((cell, i) => cell && `"${cell}${r * i > 0 ? "%" : ""}"`)),
      gap,
    ),
  "title and footer": (rows, gap) => `Yields of the realm\nAs of 2024-05-06\n\n${csv(rows, gap)}\n\nSource: the bank`,
  "index and flag columns": (rows, gap) =>
    csv(
      rows.map((row, r) => [r ? `${r}` : "", ...row, r ? "ok" : "status"]),
      gap,
    ),
  "newest first": ([head, ...rows], gap) => csv([head, ...rows.reverse()], gap),
  transposed: (rows, gap) =>
    csv(
      rows[0].map((_, i) => rows.map((row) => row[i])),
      gap,
    ),
  long: (rows, gap) => csv(long(rows), gap),
  "UTF-16 with a mark": (rows, gap) => iconv.encode(csv(rows, gap), "utf-16"),
  "UTF-16 without": (rows, gap) => iconv.encode(csv(rows, gap), "utf-16be"),
  "Windows-1252": (rows, gap) => iconv.encode(`Taux d'intérêt\n${csv(rows, gap)}`, "windows-1252"),
  gzip: (rows, gap) => gzipSync(bytes(csv(rows, gap))),
  zip: (rows, gap) => zipSync({ "README.txt": bytes("hello"), "a.csv": bytes(csv(rows, gap)) }),
  xlsx: (rows) =>
    workbook({
      notes: [["nothing"]],
      "fwd curve": [
        ["date", "1Y"],
        ["2020-01-02", 9],
      ],
      data: rows.map((row, r) => row.map((cell, i) => (r * i > 0 && cell ? Number(cell) : cell))),
    }),
  "JSON records": (rows) => JSON.stringify({ meta: { count: 1 }, data: records(rows) }, null, 1),
  "JSON Lines": (rows) =>
    records(rows)
      .map((record) => JSON.stringify(record))
      .join("\n"),
  "JSON columns": (rows) =>
    JSON.stringify(Object.fromEntries(rows[0].map((name, i) => [name, rows.slice(1).map((row) => row[i])]))),
  "JSON by tenor and date": ([head, ...rows]) =>
    JSON.stringify(
      Object.fromEntries(
        head.slice(1).map((name, i) => [name, Object.fromEntries(rows.map((row) => [row[0], row[i + 1]]))]),
      ),
    ),
  "JSON by date": (rows) => JSON.stringify(Object.fromEntries(records(rows).map(({ date, ...rest }) => [date, rest]))),
  XML: (rows) =>
    `<data>${long(rows)
      .slice(1)
      .map(([date, tenor, value]) => `<Obs TIME_PERIOD="${date}" TENOR="${tenor}" OBS_VALUE="${value ?? ""}"/>`)
      .join("")}</data>`,
};
