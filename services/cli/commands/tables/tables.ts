import { inspection } from "../../../../shared/loaders/inspection.ts";
import { toZeroCurve } from "../../../../shared/rates/curves/bootstrap.ts";
import { toPanel } from "../../../../shared/rates/curves/curve.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { toCsv } from "../../../../shared/util/csv.ts";
import { loadQuotes, readQuotes } from "../../input/load-curves.ts";
import type { CurveFlags } from "../../options/curve-flags.ts";
import { print, printJson, printTable } from "../../output/output.ts";

type Flags = CurveFlags & { readonly json?: boolean; readonly zero?: boolean };

export async function inspect(files: readonly string[], flags: Flags): Promise<void> {
  const read = await readQuotes(files, flags);
  const found = inspection(read);
  if (flags.json) return printJson(found);
  print(`${found.days} days, ${found.firstDate} to ${found.lastDate}: ${found.convention}\n`);
  const { dates, tenors, rates } = toPanel(read.curves);
  const rows = tenors.map((tenor, i) => {
    const quoted = [...dates.keys()].filter((t) => rates[t]![i] !== null);
    return [
      tenorLabel(tenor),
      quoted.length,
      dates[quoted[0]!],
      dates[quoted.at(-1)!],
      rates[quoted.at(-1)!]![i]!.toFixed(4),
    ];
  });
  printTable(["tenor", "quotes", "first", "last", "last value"], rows);
  print(`\n${found.notes.map((text) => `- ${text}`).join("\n")}`);
}

export async function convert(files: readonly string[], flags: Flags): Promise<void> {
  const { curves, reading } = await loadQuotes(files, flags);
  const panel = toPanel(flags.zero ? curves.map(toZeroCurve) : curves);
  const contracts = curves[0]!.contracts && { contracts: curves.map((day) => day.contracts) };
  if (flags.json) return printJson({ ...panel, quote: flags.zero ? "zero" : reading.convention.quote, ...contracts });
  process.stdout.write(
    toCsv([["date", ...panel.tenors.map(tenorLabel)], ...panel.dates.map((date, t) => [date, ...panel.rates[t]!])]),
  );
}
