import type { Command } from "commander";
import { CURVE_KINDS } from "../../../../shared/rates/curves/choices.ts";
import { fileCommand } from "../../options/command-kinds.ts";
import { withFitFlags, withModelFlags } from "../../options/fit-flags.ts";
import { choice, withExamples, withJson } from "../../options/flags.ts";
import { bandLevel, tenorList } from "../../options/parsers.ts";

export function addModelCommands(program: Command): void {
  addFit(program);
  addFilter(program);
  addModels(program);
}

function addFit(program: Command): void {
  const fit = fileCommand(program, {
    usage: "fit <files...>",
    description: "estimate a model, with no starting values",
    examples: ["fit yields.csv --model ekf-ns --json > params.json"],
  })
    .requiredOption("--model <id>", "see `tenorline models`")
    .action(async (files, flags) => (await import("./fit.ts")).fit(files, flags));
  withFitFlags(fit, "normal");
}

function addFilter(program: Command): void {
  const filter = fileCommand(program, {
    usage: "filter <files...>",
    description: "filter each day with one set of parameters",
    examples: ["filter yields.csv --params params.json --at 15Y,40Y"],
  })
    .option("--at <tenors>", "show the curve here, in place of the model's tenors", tenorList)
    .addOption(choice("--as <kind>", "what to show of the curve", CURVE_KINDS).default("zero"))
    .option("--level <p>", "the probability within the bands of the JSON", bandLevel, 0.8)
    .option("--smooth", "use later days too: for history only, never for a backtest")
    .action(async (files, flags) => (await import("./filter.ts")).filter(files, flags));
  withModelFlags(filter);
}

function addModels(program: Command): void {
  const models = program
    .command("models")
    .description("list the models")
    .action(async (flags) => (await import("./models.ts")).models(flags));
  withExamples(withJson(models), "models");
}
