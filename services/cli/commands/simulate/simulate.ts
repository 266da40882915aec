import { toPanel } from "../../../../shared/rates/curves/curve.ts";
import { type Simulation, simulateMarket } from "../../../../shared/rates/curves/simulated-market.ts";
import type { JsonFlag } from "../../options/flags.ts";
import { note, printJson } from "../../output/output.ts";
import { printPanel } from "../../output/panel.ts";

export function simulate(flags: Simulation & JsonFlag): void {
  const panel = toPanel(simulateMarket(flags));
  note(
    `Simulated market, seed ${flags.seed}: continuously compounded zero rates in percent. These are not real quotes.`,
  );

  // The label sits in the one header row, so that any CSV reader takes the file as it is.
  if (flags.json) printJson({ simulated: true, ...panel });
  else printPanel(panel, "date (simulated)");
}
