import type { Command } from "commander";
import { pipelineCommand } from "../../options/command-kinds.ts";
import { curveOption, envOption } from "../../options/flags.ts";
import { isoDate } from "../../options/parsers.ts";

const curveHandlers = () => import("./curve.ts");

export function addOperationCommands(program: Command): void {
  addRebuild(program);
  addDelete(program);
  addRelease(program);
  addPin(program);
  addBackup(program);
  addRestore(program);
}

function addRebuild(program: Command): void {
  pipelineCommand(program, {
    usage: "rebuild",
    description: "redo a curve's refits and states from its observations",
    examples: ["rebuild --curve usd"],
  })
    .addOption(curveOption())
    .action(async (flags) => (await curveHandlers()).rebuild(flags));
}

function addDelete(program: Command): void {
  pipelineCommand(program, {
    usage: "delete",
    description: "remove a curve and all that is stored for it",
    examples: ["delete --curve usd"],
  })
    .addOption(envOption("--curve <id>", "the curve's id").makeOptionMandatory())
    .action(async (flags) => (await curveHandlers()).remove(flags));
}

function addRelease(program: Command): void {
  pipelineCommand(program, {
    usage: "release",
    description: "let a day past the guards",
    examples: ["release 2024-03-05 --curve usd"],
  })
    .argument("<date>", "the day that is held back", isoDate)
    .addOption(curveOption())
    .action(async (date, flags) => (await curveHandlers()).release(date, flags));
}

function addPin(program: Command): void {
  pipelineCommand(program, {
    usage: "pin",
    description: "hold a model on one parameter version",
    examples: ["pin 2024-03-01 --model ekf-ns --curve usd"],
  })
    .argument("<version>", "its id or date, or `none` to follow the refits again")
    .requiredOption("--model <id>", "the model")
    .addOption(curveOption())
    .action(async (version, flags) => (await curveHandlers()).pin(version, flags));
}

function addBackup(program: Command): void {
  pipelineCommand(program, {
    usage: "backup <file>",
    description: "write everything that is stored to one file",
    examples: ["backup tenorline.backup.gz"],
  }).action(async (file, flags) => (await import("./backup.ts")).backup(file, flags));
}

function addRestore(program: Command): void {
  pipelineCommand(program, {
    usage: "restore [file]",
    description: "fill an empty deployment from a backup, or a lost store from the topics",
    examples: ["restore tenorline.backup.gz --kafka localhost:9092 --redis redis://localhost:6379"],
  })
    .option("--from-topics", "Redis was wiped: read it back from Kafka")
    .action(async (file, flags) => (await import("./restore.ts")).restore(file, flags));
}
