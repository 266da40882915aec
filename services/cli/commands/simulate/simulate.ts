import { toPanel } from "../../../../shared/rates/curves/curve.ts";
import { type Simulation, simulateMarket } from "../../../../shared/rates/curves/simulated-market.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { toCsv } from "../../../../shared/util/csv.ts";
import { note, printJson } from "../../output/output.ts";

export function simulate(flags: Simulation & { readonly json?: boolean }): void {
  const panel = toPanel(simulateMarket(flags));
  note(
    `Simulated market, seed ${flags.seed}: continuously compounded zero rates in percent. These are not real quotes.`,
  );
  if (flags.json) {
    printJson({ simulated: true, ...panel });
    return;
  }
  // The label sits in the one header row, so that any CSV reader takes the file as it is.
  const header = ["date (simulated)", ...panel.tenors.map(tenorLabel)];
  process.stdout.write(toCsv([header, ...panel.dates.map((date, i) => [date, ...panel.rates[i]!])]));
}
