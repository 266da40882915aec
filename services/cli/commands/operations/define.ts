import type { Command } from "commander";
import { pipelineCommand } from "../../options/command-kinds.ts";
import { curveOption, envOption } from "../../options/flags.ts";
import { isoDate, tenorList } from "../../options/parsers.ts";

const curveHandlers = () => import("./curve.ts");
const loadHandlers = () => import("./loads.ts");

export function addOperationCommands(program: Command): void {
  addRebuild(program);
  addDelete(program);
  addRelease(program);
  addUndo(program);
  addWithdraw(program);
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
    description: "let a held day or load into the curve",
    examples: ["release 2024-03-05 --curve usd", "release --load 3f2a9c41d07e --curve usd"],
  })
    .argument("[date]", "a day that is held back", isoDate)
    .addOption(curveOption())
    .option("--load <id>", "a load that is held, as `status` names it")
    .action(async (date, flags) => (await loadHandlers()).release(date, flags));
}

function addUndo(program: Command): void {
  pipelineCommand(program, {
    usage: "undo",
    description: "take back the latest load, and restore what it overwrote",
    examples: ["undo --curve usd"],
  })
    .addOption(curveOption())
    .option("--load <id>", "this load instead, as `export loads` names it")
    .option("--held", "only discard what is held of it")
    .action(async (flags) => (await loadHandlers()).undo(flags));
}

function addWithdraw(program: Command): void {
  pipelineCommand(program, {
    usage: "withdraw",
    description: "take back the quotes of some dates",
    examples: ["withdraw --curve usd --from 2024-04-03 --to 2024-04-03"],
  })
    .addOption(curveOption())
    .requiredOption("--from <date>", "the first day, inclusive", isoDate)
    .requiredOption("--to <date>", "the last day, inclusive", isoDate)
    .option("--tenors <list>", "only these, as 15Y,40Y", tenorList)
    .action(async (flags) => (await loadHandlers()).withdraw(flags));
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
    description: "fill an empty deployment from a backup, a lost store from the topics, or lost topics from the store",
    examples: ["restore tenorline.backup.gz --kafka localhost:9092 --redis redis://localhost:6379"],
  })
    .option("--from-topics", "Redis was wiped: read it back from Kafka")
    .option("--to-topics", "Kafka lost its data: go on from the store, and copy that to the topics")
    .action(async (file, flags) => (await import("./restore.ts")).restore(file, flags));
}
