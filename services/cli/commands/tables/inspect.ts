import { inspection } from "../../../../shared/loaders/inspection.ts";
import { type Panel, toPanel } from "../../../../shared/rates/curves/curve.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { firstOf, lastOf, zip } from "../../../../shared/util/collections.ts";
import { readQuotes } from "../../input/load-curves.ts";
import type { CurveFlags } from "../../options/curve-flags.ts";
import type { JsonFlag } from "../../options/flags.ts";
import { print, printJson } from "../../output/output.ts";
import { printTable } from "../../output/table.ts";

export async function inspect(files: readonly string[], flags: CurveFlags & JsonFlag): Promise<void> {
  const read = await readQuotes(files, flags);
  const summary = inspection(read);
  if (flags.json) return printJson(summary);

  print(`${summary.days} days, ${summary.firstDate} to ${summary.lastDate}: ${summary.convention}\n`);
  printTenors(toPanel(read.curves));
  const notes = summary.notes.map((text) => `- ${text}`);
  print(`\n${notes.join("\n")}`);
}

function printTenors(panel: Panel): void {
  const rows = panel.tenors.map((tenor, column) => {
    const quotes = quotesIn(panel, column);
    const last = lastOf(quotes);
    return [tenorLabel(tenor), quotes.length, firstOf(quotes).date, last.date, last.rate.toFixed(4)];
  });
  printTable(["tenor", "quotes", "first", "last", "last value"], rows);
}

function quotesIn({ dates, rates }: Panel, column: number): { date: string; rate: number }[] {
  return zip(dates, rates).flatMap(([date, row]) => {
    const rate = row[column];
    return typeof rate === "number" ? [{ date, rate }] : [];
  });
}
