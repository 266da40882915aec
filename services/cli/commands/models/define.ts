import type { Command } from "commander";
import { fileCommand, withFitFlags, withModelFlags } from "../../options/file-command.ts";
import { choice, numberIn, tenorList, withExamples, withJson } from "../../options/flags.ts";

export function addModelCommands(program: Command): void {
  const fit = fileCommand(
    program,
    "fit <files...>",
    "estimate a model, with no starting values",
    "fit yields.csv --model ekf-ns --json > params.json",
  )
    .requiredOption("--model <id>", "see `tenorline models`")
    .action(async (files, flags) => (await import("./fit.ts")).fit(files, flags));
  withFitFlags(fit, "normal");

  const filter = fileCommand(
    program,
    "filter <files...>",
    "filter each day with one set of parameters",
    "filter yields.csv --params params.json --at 15Y,40Y",
  )
    .option("--at <tenors>", "show the curve here, in place of the model's tenors", tenorList)
    .addOption(
      choice("--as <kind>", "what to show of the curve", ["zero", "par", "forward", "discount"]).default("zero"),
    )
    .option("--level <p>", "the probability within the bands of the JSON", numberIn(0.01, 0.999), 0.8)
    .option("--smooth", "use later days too: for history only, never for a backtest")
    .action(async (files, flags) => (await import("./filter.ts")).filter(files, flags));
  withModelFlags(filter);

  const models = program
    .command("models")
    .description("list the models")
    .action(async (flags) => (await import("./models.ts")).models(flags));
  withExamples(withJson(models), "models");
}
