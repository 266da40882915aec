import type { Command } from "commander";
import { EXTRAPOLATION_RULES } from "../../../../shared/rates/curves/choices.ts";
import { parseTenor } from "../../../../shared/rates/curves/tenor.ts";
import { fileCommand } from "../../options/command-kinds.ts";
import { alphaOption, choice, ultimateForwardOption } from "../../options/flags.ts";
import { isoDate, nameList, numberIn, parsedBy, wholeNumberIn } from "../../options/parsers.ts";

function withBookFlags(command: Command): Command {
  return command
    .optionsGroup("The book:")
    .requiredOption("--liability <tenor|file>", "one tenor, or a file of dates or tenors and amounts")
    .requiredOption("--instruments <list>", "as 2Y,10Y for zero-coupon bonds, bond:10Y, swap:10Y, or di1", nameList)
    .option("--amount <money>", "due at the liability's tenor (default: 1000000)", numberIn(1e-6, 1e15))
    .addOption(choice("--side <side>", "an asset is hedged by selling", ["liability", "asset"]))
    .option("--start <date>", "cash flows given by tenor age from here", isoDate)
    .option("--growth <percent>", "of every amount, a month", numberIn(-99, 100))
    .option("--lot <face>", "trade whole lots of this face value", numberIn(1e-6, 1e12))
    .option("--cost-bp <bp>", "of the value traded", numberIn(0, 1e4))
    .option("--cost-per-lot <money>", "of each lot traded", numberIn(0, 1e12))
    .option("--max-gross <n>", "the most that the weights may sum to, without sign", numberIn(1e-6, 1e6))
    .option("--long-only", "no position against the hedge's direction")
    .option("--last-liquid-point <tenor>", "no longer instrument is traded", parsedBy(parseTenor))
    .addOption(choice("--estimate-on <part>", "`liquid` stops the model at the last liquid point", ["full", "liquid"]))
    .addOption(choice("--extrapolation <rule>", "past the last quote (default: flat-forward)", EXTRAPOLATION_RULES))
    .addOption(
      choice(
        "--extrapolate-from <start>",
        "default: the last quote, or for smith-wilson a last liquid point that is given",
        ["last-quote", "last-liquid-point"],
      ),
    )
    .addOption(ultimateForwardOption())
    .addOption(alphaOption())
    .option("--model <id>", "supplies the decay of factor-neutral and mse-optimal (default: ret-dcs-garch)")
    .option("--params <file>", "fixed parameters, in place of refits")
    .option("--decay <per-year>", "a fixed decay, in place of a model", numberIn(0.01, 20))
    .option(
      "--window <n>",
      "observations in each refit; a backtest scores what follows",
      wholeNumberIn(0, 20_000),
      1000,
    );
}

export function addHedgingCommands(program: Command): void {
  const hedge = fileCommand(program, {
    usage: "hedge <files...>",
    description: "give the positions for the last day",
    examples: ["hedge yields.csv --liability pension.xlsx --instruments swap:5Y,swap:10Y,swap:30Y"],
  });
  withBookFlags(hedge)
    .option("--strategy <name>", "default: min-variance")
    .option("--holdings <file>", "what is held now, by instrument and face")
    .action(async (files, flags) => (await import("./hedge.ts")).hedge(files, flags));

  const backtest = fileCommand(program, {
    usage: "backtest <files...>",
    description: "score hedging strategies on history",
    examples: ["backtest yields.csv --liability 30Y --instruments 2Y,5Y,10Y --report hedges.html"],
  });
  withBookFlags(backtest)
    .option("--strategies <list>", "beside the baselines (default: all)", nameList)
    .option("--rebalance <rule>", "daily, weekly, monthly, or a drift such as 0.1 (default: daily)")
    .option("--report <file>", "write an HTML page with charts")
    .action(async (files, flags) => (await import("./backtest.ts")).runBacktest(files, flags));
}
