// What the commands on files have in common.
import type { Command } from "commander";
import { withCurveFlags } from "./curve-flags.ts";
import { choice, numberIn, wholeNumberIn, withExamples, withJson } from "./flags.ts";

/** A command that reads curves from files. */
export const fileCommand = (program: Command, usage: string, description: string, ...examples: string[]): Command =>
  withExamples(withCurveFlags(withJson(program.command(usage).description(description))), ...examples);

export function withFitFlags(command: Command, effort: string): Command {
  return command
    .addOption(
      choice("--effort <level>", "how widely to search for the best optimum", ["quick", "normal", "wide"]).default(
        effort,
      ),
    )
    .option("--noise-floor <bp>", "the least noise of a tenor (default: 0.5)", numberIn(1e-4, 100))
    .option("--threads <n>", "default: one per core, at most 8", wholeNumberIn(1, 256));
}

export function withModelFlags(command: Command): Command {
  return withFitFlags(
    command.option("--model <id>", "fit this model first").option("--params <file>", "or use these parameters"),
    "normal",
  );
}
