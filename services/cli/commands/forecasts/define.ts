import { Argument, type Command } from "commander";
import { fileCommand } from "../../options/command-kinds.ts";
import { withCurveFlags } from "../../options/curve-flags.ts";
import { withFitFlags, withModelFlags } from "../../options/fit-flags.ts";
import { choice, withExamples, withJson, withPipelineFlags } from "../../options/flags.ts";
import { bandLevel, isoDate, nameList, randomSeed, tenorList, wholeNumberIn } from "../../options/parsers.ts";

const COMPARED_BY_DEFAULT = ["two-step", "kf-ns", "kf-nss", "ekf-ns", "gas-t-1tv"];
const REFIT_KINDS = ["none", "rolling", "expanding"];

const horizon = wholeNumberIn(1, 5000);

function horizonList(text: string): number[] {
  const horizons = nameList(text).map(horizon);
  return horizons.sort((a, b) => a - b);
}

export function addForecastCommands(program: Command): void {
  addForecast(program);
  addCompare(program);
  addStudy(program);
}

function addForecast(program: Command): void {
  const forecast = fileCommand(program, {
    usage: "forecast [files...]",
    description: "forecast zero rates with bands, from files or from a stored curve",
    examples: ["forecast yields.csv --horizon 21", "forecast --curve usd --model ekf-ns --horizon 5"],
  })
    .requiredOption("--horizon <n>", "observations ahead", horizon)
    .option("--level <p>", "the probability within the bands", bandLevel, 0.8)
    .option("--at <tenors>", "forecast these, in place of the model's tenors", tenorList)
    .option("--anchor", "start a model's forecast from today's quotes")
    .option("--simulate", "draw from a score-driven model's own law, in place of the bootcast")
    .option("--paths <n>", "where paths are drawn", wholeNumberIn(2, 100_000), 1000)
    .option("--seed <n>", "the same seed gives the same paths", randomSeed, 1)
    .option("--scenarios <file>", "also write the paths as CSV")
    .option("--curve <id>", "with no file: forecast this stored curve from its live state")
    .action(async (files, flags) => (await import("./forecast.ts")).runForecast(files, flags));
  withModelFlags(forecast);
  withPipelineFlags(forecast);
}

function addCompare(program: Command): void {
  const compare = fileCommand(program, {
    usage: "compare <files...>",
    description: "compare models in and out of sample",
    examples: ["compare yields.csv --models kf-ns,ekf-ns,gas-t-1tv --report models.html"],
  })
    .option("--models <list>", "see `tenorline models`", nameList, COMPARED_BY_DEFAULT)
    .option("--split <date>", "the first forecast origin (default: after 70% of the days)", isoDate)
    .option("--horizons <list>", "in observations (default: a day, a week and a month)", horizonList)
    .option("--origins <n>", "the most origins, evenly spread (default: 150)", wholeNumberIn(5, 100_000))
    .option("--level <p>", "the probability within the bands (default: 0.8)", bandLevel)
    .addOption(choice("--refit <how>", "out of sample (default: none, one fit up to the split)", REFIT_KINDS))
    .addOption(choice("--refit-every <period>", "default: month", ["week", "month", "quarter", "year"]))
    .option("--window <n>", "observations in a rolling refit (default: 1000)", wholeNumberIn(30, 20_000))
    .option("--anchor", "start the forecasts from each day's quotes")
    .option("--no-forecasts", "in sample only")
    .option("--hide <tenors>", "leave these out, and score how well they are recovered", tenorList)
    .option("--report <file>", "write an HTML page with charts")
    .action(async (files, flags) => (await import("./compare.ts")).runCompare(files, flags));
  withFitFlags(compare, "quick");
}

function addStudy(program: Command): void {
  const study = program
    .command("study")
    .description("run a simulation study: the filters' accuracy and cost, or the models against known truths")
    .addArgument(new Argument("<subject>").choices(["filters", "models"]))
    .argument("[files...]", "for `models`: the curve that the truths are modelled on (default: the simulated market)")
    .option("--replications <n>", "samples of each design", wholeNumberIn(1, 10_000), 2)
    .option("--days <n>", "in each sample (default: 3000 for filters, 1050 for models)", wholeNumberIn(150, 20_000))
    .option("--seed <n>", "the same seed gives the same samples", randomSeed, 1)
    .option("--models <list>", "default: the paper's thirteen", nameList)
    .option("--truths <list>", "default: all twelve", nameList)
    .action(async (subject, files, flags) => (await import("./study.ts")).study(subject, files, flags));
  withJson(study);
  withFitFlags(study, "quick");
  withCurveFlags(study);
  withExamples(study, "study filters --replications 10");
}
