// Invented curves of any size, and the peak memory of the command that reads them.
import { closeSync, openSync, writeSync } from "node:fs";
import { fromDayNumber } from "../../shared/rates/dates/dates.ts";
import { tenorline } from "./cli.ts";

/** 2025-03-14. */
const LAST_DAY = 20_161;
/** The kernel's own record of the peak, which sampling would miss. */
const REPORT_PEAK = `import{readFileSync}from'node:fs';process.on('exit',()=>console.error(/VmHWM.*/.exec(readFileSync('/proc/self/status','utf8'))[0]))`;

export interface Panel {
  readonly dates: string[];
  readonly tenors: string[];
  /** With enough decimals, nearly every rate differs from every other. */
  rate(day: number, tenor: number): string;
}

export function panelOf(days: number, tenorCount: number, decimals = 2): Panel {
  return {
    dates: Array.from({ length: days }, (_, day) => fromDayNumber(LAST_DAY - days + 1 + day)),
    tenors: Array.from({ length: tenorCount }, (_, tenor) => `${tenor + 1}M`),
    rate: (day, tenor) => (3 + Math.sin(day / 400) + Math.log(tenor + 2) / 5).toFixed(decimals),
  };
}

export function* wideRows({ dates, tenors, rate }: Panel) {
  yield ["date", ...tenors];
  for (const [day, date] of dates.entries()) yield [date, ...tenors.map((_, tenor) => rate(day, tenor))];
}

export function* transposedRows({ dates, tenors, rate }: Panel) {
  yield ["tenor", ...dates];
  for (const [tenor, label] of tenors.entries()) yield [label, ...dates.map((_, day) => rate(day, tenor))];
}

export function* longRows({ dates, tenors, rate }: Panel) {
  yield ["date", "tenor", "rate"];
  for (const [day, date] of dates.entries()) {
    for (const [tenor, label] of tenors.entries()) yield [date, label, rate(day, tenor)];
  }
}

export const csvLine = (cells: string[]) => `${cells.join(",")}\n`;
export const quotedLine = (cells: string[]) => `"${cells.join('","')}"\r\n`;

/** Writes in pieces, and gives the path. */
export function writeRows(path: string, rows: Iterable<string[]>, line = csvLine, encoding: BufferEncoding = "utf8") {
  const descriptor = openSync(path, "w");
  let piece = "";
  for (const cells of rows) {
    piece += line(cells);
    if (piece.length < 2 ** 20) continue;
    writeSync(descriptor, piece, null, encoding);
    piece = "";
  }
  writeSync(descriptor, piece, null, encoding);
  closeSync(descriptor);
  return path;
}

/** Runs `inspect`, on Linux, and gives its peak resident memory beside its output. */
export async function inspectMeasured(paths: string[]) {
  const env = { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(REPORT_PEAK)}` };
  const exit = await tenorline(["inspect", ...paths, "--json"], { env });
  return { ...exit, megabytes: Number(/VmHWM:\s*(\d+)/.exec(exit.stderr)?.[1]) / 1024 };
}
