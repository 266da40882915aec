import type { Command } from "commander";
import { withExamples, withJson, withPipelineFlags } from "./flags.ts";

/** A command that works on the pipeline's data. */
export const pipelineCommand = (program: Command, usage: string, description: string, ...examples: string[]): Command =>
  withExamples(withJson(withPipelineFlags(program.command(usage).description(description))), ...examples);
