import type { LeftOut } from "../../../../shared/loaders/formats/left-out.ts";
import { inspection } from "../../../../shared/loaders/inspection.ts";
import { notesOnLeftOut } from "../../../../shared/loaders/left-out-notes.ts";
import { leftOutBySelection, selectCurves } from "../../../../shared/loaders/selection.ts";
import { type Panel, toPanel } from "../../../../shared/rates/curves/curve.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { firstOf, lastOf, zip } from "../../../../shared/util/collections.ts";
import { readQuotes } from "../../input/load-curves.ts";
import type { CurveFlags } from "../../options/curve-flags.ts";
import type { JsonFlag } from "../../options/flags.ts";
import { print, printable, printJson } from "../../output/output.ts";
import { printTable } from "../../output/table.ts";

const MOST_LISTED = 100;

export async function inspect(files: readonly string[], flags: CurveFlags & JsonFlag): Promise<void> {
  const read = await readQuotes(files, flags);
  const curves = selectCurves(read.curves, flags);
  const summary = inspection({
    ...read,
    curves,
    leftOut: [...read.leftOut, ...leftOutBySelection(read.curves, curves)],
  });
  if (flags.json) return printJson(summary);

  const days =
    summary.days === 1
      ? `1 day, ${summary.lastDate}`
      : `${summary.days} days, ${summary.firstDate} to ${summary.lastDate}`;
  print(`${days}: ${summary.convention}\n`);
  printTenors(toPanel(curves));
  // The table below has what the notes on it only sum up.
  const summedUp = notesOnLeftOut(read.leftOut);
  const assumptions = read.notes.filter((text) => !summedUp.includes(text));
  print(`\n${assumptions.map((text) => `- ${printable(text)}`).join("\n")}\n`);
  printLeftOut(summary.leftOut);
}

function printLeftOut(leftOut: readonly LeftOut[]): void {
  if (leftOut.length === 0) {
    print("Every number in the file is used.");
    return;
  }
  const rows = leftOut.slice(0, MOST_LISTED).map(({ kind, name, numbers, reason }) => [kind, name, numbers, reason]);
  printTable(["left out", "name", "numbers", "since"], rows);
  if (leftOut.length > MOST_LISTED) print(`and ${leftOut.length - MOST_LISTED} more, which --json lists.`);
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
