// The two kinds of command, each with the flags that all of its kind take.
import type { Command } from "commander";
import { withCurveFlags } from "./curve-flags.ts";
import { withExamples, withJson, withPipelineFlags } from "./flags.ts";

interface CommandHelp {
  readonly usage: string;
  readonly description: string;
  readonly examples: readonly string[];
}

/** A command that reads curves from files. */
export function fileCommand(program: Command, { usage, description, examples }: CommandHelp): Command {
  const command = program.command(usage).description(description);
  withJson(command);
  withCurveFlags(command);
  return withExamples(command, ...examples);
}

/** A command that works on the pipeline's data. */
export function pipelineCommand(program: Command, { usage, description, examples }: CommandHelp): Command {
  const command = program.command(usage).description(description);
  withPipelineFlags(command);
  withJson(command);
  return withExamples(command, ...examples);
}
