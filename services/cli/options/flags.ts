// Flags that several commands share. Keep this light: `--help` loads it.
import { type Command, Option } from "commander";
import { nameList, numberIn, wholeNumberIn } from "./parsers.ts";

export function withExamples(command: Command, ...examples: string[]): Command {
  const lines = examples.map((example) => `  tenorline ${example}`);
  return command.addHelpText("after", `\nExample:\n${lines.join("\n")}`);
}

export interface JsonFlag {
  readonly json?: boolean;
}

export const withJson = (command: Command): Command => command.option("--json", "print one JSON value");

/** An option that can also be set by TENORLINE_ and its name in capitals. */
export function envOption(flags: string, description: string): Option {
  const option = new Option(flags, description);
  const name = option.name().replaceAll("-", "_").toUpperCase();
  return option.env(`TENORLINE_${name}`);
}

const LOG_LEVELS = ["debug", "info", "warn", "error", "silent"] as const;

export interface PipelineFlags {
  readonly config?: string;
  readonly dataDir?: string;
  readonly kafka?: string[];
  readonly redis?: string;
  readonly logLevel?: (typeof LOG_LEVELS)[number];
}

export function withPipelineFlags(command: Command): Command {
  return command
    .addOption(envOption("--config <file>", "the configuration, in YAML or JSON"))
    .addOption(envOption("--data-dir <dir>", "the embedded store's folder (default: .tenorline)"))
    .addOption(envOption("--kafka <brokers>", "host:port of each broker, separated by commas").argParser(nameList))
    .addOption(envOption("--redis <url>", "as redis://host:6379"))
    .addOption(envOption("--log-level <level>", "what is logged").choices(LOG_LEVELS));
}

export interface ListenFlags {
  readonly host?: string;
  readonly port?: number;
}

export function withListenFlags(command: Command, portHelp: string): Command {
  return command
    .addOption(envOption("--port <n>", portHelp).argParser(wholeNumberIn(0, 65_535)))
    .addOption(envOption("--host <address>", "where to listen (default: 127.0.0.1)"));
}

export const choice = (flags: string, description: string, choices: readonly string[]) =>
  new Option(flags, description).choices(choices);

export const curveOption = (): Option => envOption("--curve <id>", "the curve's id").default("default");

/** The flags of a command on one stored curve. */
export interface StoredCurveFlags extends PipelineFlags, JsonFlag {
  readonly curve: string;
}

export const ultimateForwardOption = (): Option =>
  new Option("--ultimate-forward <percent>", "for smith-wilson (default: 3.3)").argParser(numberIn(-5, 50));

export const alphaOption = (): Option =>
  new Option("--alpha <n>", "smith-wilson's speed of convergence (default: 0.1)").argParser(numberIn(0.01, 2));
