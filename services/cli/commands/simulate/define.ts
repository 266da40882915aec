import type { Command } from "commander";
import { withExamples, withJson } from "../../options/flags.ts";
import { isoDate, randomSeed, wholeNumberIn } from "../../options/parsers.ts";

export function addSimulateCommand(program: Command): void {
  const command = program
    .command("simulate")
    .description("print a simulated market of zero rates as CSV, with kinks, a crisis, gaps and bad ticks")
    .option("--seed <n>", "the same seed gives the same market", randomSeed, 1)
    .option("--days <n>", "trading days", wholeNumberIn(1, 100_000), 1000)
    .option("--from <date>", "the first day (default: 2012-01-03)", isoDate)
    .option("--no-kinks", "leave out the lasting kinks, so that a smooth curve fits the market")
    .action(async (flags) => (await import("./simulate.ts")).simulate(flags));
  withExamples(withJson(command), "simulate --seed 7 --days 1500 > simulated.csv");
}
