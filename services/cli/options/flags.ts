// Parsers and flags that several commands share. Keep this light: `--help` loads it.
import { type Command, InvalidArgumentError, Option } from "commander";
import { parseTenors } from "../../../shared/rates/curves/tenor.ts";
import { type IsoDate, isIsoDate } from "../../../shared/rates/dates/dates.ts";
import { messageOf } from "../../../shared/util/errors.ts";

/** Makes a parser's error into commander's, which names the flag. */
export function parsedBy<Value>(parse: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };
}

export const tenorList = parsedBy(parseTenors);

export function nameList(text: string): string[] {
  const names = [...new Set(text.split(",").map((name) => name.trim()))].filter(Boolean);
  if (names.length === 0) throw new InvalidArgumentError("Give one or more names, separated by commas.");
  return names;
}

export function isoDate(text: string): IsoDate {
  if (!isIsoDate(text)) throw new InvalidArgumentError("Write a real date as YYYY-MM-DD.");
  return text;
}

export function numberIn(least: number, most: number, kind: "number" | "whole number" = "number") {
  return (text: string): number => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (value >= least && value <= most && (kind === "number" || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${kind} from ${least} to ${most}.`);
  };
}

export const wholeNumberIn = (least: number, most: number) => numberIn(least, most, "whole number");

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText("after", `\nExample:\n${examples.map((line) => `  tenorline ${line}`).join("\n")}`);
}

export const withJson = (command: Command): Command => command.option("--json", "print one JSON value");

/** An option that can also be set by TENORLINE_ and its name in capitals. */
export function envOption(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.env(`TENORLINE_${option.name().replaceAll("-", "_").toUpperCase()}`);
}

export interface PipelineFlags {
  readonly config?: string;
  readonly dataDir?: string;
  readonly kafka?: string[];
  readonly redis?: string;
  readonly logLevel?: "debug" | "info" | "warn" | "error" | "silent";
}

export function withPipelineFlags(command: Command): Command {
  return command
    .addOption(envOption("--config <file>", "the configuration, in YAML or JSON"))
    .addOption(envOption("--data-dir <dir>", "the embedded store's folder (default: .tenorline)"))
    .addOption(envOption("--kafka <brokers>", "host:port of each broker, separated by commas").argParser(nameList))
    .addOption(envOption("--redis <url>", "as redis://host:6379"))
    .addOption(
      envOption("--log-level <level>", "what is logged").choices(["debug", "info", "warn", "error", "silent"]),
    );
}

export interface ListenFlags {
  readonly host?: string;
  readonly port?: number;
}

export function withListenFlags(command: Command, port: string): Command {
  return command
    .addOption(envOption("--port <n>", port).argParser(wholeNumberIn(0, 65_535)))
    .addOption(envOption("--host <address>", "where to listen (default: 127.0.0.1)"));
}

export const choice = (flags: string, description: string, choices: readonly string[]) =>
  new Option(flags, description).choices(choices);

export const curveOption = (): Option => envOption("--curve <id>", "the curve's id").default("default");
