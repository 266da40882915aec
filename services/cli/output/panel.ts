import type { Panel } from "../../../shared/rates/curves/curve.ts";
import { tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import { zip } from "../../../shared/util/collections.ts";
import { printCsv } from "./output.ts";

/** As CSV, with a row for each date and a column for each tenor. */
export function printPanel({ dates, tenors, rates }: Panel, dateHeading = "date"): void {
  const header = [dateHeading, ...tenors.map(tenorLabel)];
  const rows = zip(dates, rates).map(([date, row]) => [date, ...row]);
  printCsv([header, ...rows]);
}
