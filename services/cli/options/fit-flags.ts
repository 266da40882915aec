import type { Command } from "commander";
import type { FitOptions } from "../../../shared/rates/estimation/fit.ts";
import type { CurveFlags } from "./curve-flags.ts";
import { choice, type JsonFlag } from "./flags.ts";
import { numberIn, wholeNumberIn } from "./parsers.ts";

export interface FitFlags extends CurveFlags, JsonFlag, Pick<FitOptions, "effort" | "noiseFloor"> {
  readonly threads?: number;
}

export function withFitFlags(command: Command, defaultEffort: FitOptions["effort"]): Command {
  const effort = choice("--effort <level>", "how widely to search for the best optimum", ["quick", "normal", "wide"]);
  return command
    .addOption(effort.default(defaultEffort))
    .option("--noise-floor <bp>", "the least noise of a tenor (default: 0.5)", numberIn(1e-4, 100))
    .option("--threads <n>", "default: one per core, at most 8", wholeNumberIn(1, 256));
}

export interface ModelFlags extends FitFlags {
  readonly model?: string;
  readonly params?: string;
}

export function withModelFlags(command: Command): Command {
  command
    .option("--model <id>", "fit this model first (default: gas-curve)")
    .option("--params <file>", "or use these parameters");
  return withFitFlags(command, "normal");
}
