import type { Command } from "commander";
import { COMPOUNDINGS, CURVE_EXTRAPOLATIONS } from "../../../../shared/rates/curves/choices.ts";
import { parseMaturities } from "../../../../shared/rates/curves/maturity.ts";
import { parseTenor } from "../../../../shared/rates/curves/tenor.ts";
import { fileCommand } from "../../options/command-kinds.ts";
import { withModelFlags } from "../../options/fit-flags.ts";
import { alphaOption, choice, ultimateForwardOption, withPipelineFlags } from "../../options/flags.ts";
import { parsedBy, wholeNumberIn } from "../../options/parsers.ts";

export function addCurveCommand(program: Command): void {
  const curve = fileCommand(program, {
    usage: "curve [files...]",
    description: "give the last day's curve at any tenors or dates, from files or from a stored curve",
    examples: [
      "curve yields.csv --at 15Y,2030-06-30 --output-compounding annual",
      "curve --curve usd --to 2024-06-28 --interpolation monotone-convex",
      "curve swaps.csv --at 60Y --extrapolation smith-wilson --last-liquid-point 20Y",
    ],
  })
    .option("--at <list>", "tenors and dates (default: the quoted tenors)", parsedBy(parseMaturities))
    .addOption(
      choice("--output-compounding <rule>", "of the zero and forward rates shown (default: continuous)", COMPOUNDINGS),
    )
    .option(
      "--output-frequency <n>",
      "coupons a year of the par rates shown (default: the quotes', or 2)",
      wholeNumberIn(1, 12),
    )
    .option(
      "--forward-period <tenor>",
      "the length of a forward loan, as 3M (default: instantaneous)",
      parsedBy(parseTenor),
    )
    .addOption(choice("--extrapolation <rule>", "past the last quote (default: flat-forward)", CURVE_EXTRAPOLATIONS))
    .option("--last-liquid-point <tenor>", "extrapolate from here, and ignore longer quotes", parsedBy(parseTenor))
    .addOption(ultimateForwardOption())
    .addOption(alphaOption())
    .option("--curve <id>", "with no file: read this stored curve")
    .action(async (files, flags) => (await import("./curve.ts")).showCurve(files, flags));
  withModelFlags(curve);
  withPipelineFlags(curve);
}
