import type { Command } from "commander";
import { curveOption, envOption, isoDate } from "../../options/flags.ts";
import { pipelineCommand } from "../../options/pipeline-command.ts";

const actions = () => import("./curve.ts");

export function addOperationCommands(program: Command): void {
  pipelineCommand(program, "rebuild", "redo a curve's refits and states from its observations", "rebuild --curve usd")
    .addOption(curveOption())
    .action(async (flags) => (await actions()).rebuild(flags));

  pipelineCommand(program, "delete", "remove a curve and all that is stored for it", "delete --curve usd")
    .addOption(envOption("--curve <id>", "the curve's id").makeOptionMandatory())
    .action(async (flags) => (await actions()).remove(flags));

  pipelineCommand(program, "release", "let a day past the guards", "release 2024-03-05 --curve usd")
    .argument("<date>", "the day that is held back", isoDate)
    .addOption(curveOption())
    .action(async (date, flags) => (await actions()).release(date, flags));

  pipelineCommand(program, "pin", "hold a model on one parameter version", "pin 2024-03-01 --model ekf-ns --curve usd")
    .argument("<version>", "its id or date, or `none` to follow the refits again")
    .requiredOption("--model <id>", "the model")
    .addOption(curveOption())
    .action(async (version, flags) => (await actions()).pin(version, flags));

  pipelineCommand(
    program,
    "fill <file>",
    "record what was really traded: instrument, face and optionally date",
    "fill fills.csv --book pension --curve usd",
  )
    .requiredOption("--book <id>", "the book")
    .addOption(curveOption())
    .option("--date-format <format>", "the order of a date's parts, as DD/MM/YYYY")
    .action(async (file, flags) => (await actions()).fill(file, flags));

  pipelineCommand(
    program,
    "backup <file>",
    "write everything that is stored to one file",
    "backup tenorline.backup.gz",
  ).action(async (file, flags) => (await import("./backup.ts")).backup(file, flags));

  pipelineCommand(
    program,
    "restore [file]",
    "fill an empty deployment from a backup, or a lost store from the topics",
    "restore tenorline.backup.gz --kafka localhost:9092 --redis redis://localhost:6379",
  )
    .option("--from-topics", "Redis was wiped: read it back from Kafka")
    .action(async (file, flags) => (await import("./backup.ts")).restore(file, flags));
}
