import type { Command } from "commander";
import { fileCommand, pipelineCommand } from "../../options/command-kinds.ts";
import { curveOption, envOption } from "../../options/flags.ts";
import { nameList, numberIn } from "../../options/parsers.ts";

export function addAlertsCommand(program: Command): void {
  fileCommand(program, {
    usage: "alerts <files...>",
    description: "list the alerts that the live rules would have raised",
    examples: ["alerts yields.csv --per-year 5"],
  })
    .addOption(curveOption())
    .addOption(envOption("--config <file>", "use this configuration's thresholds"))
    .option("--per-year <n>", "shock alerts a year (default: 3)", numberIn(0.1, 100))
    .option("--models <list>", "also run these models' weekly refits, for the refit rule", nameList)
    .action(async (files, flags) => (await import("./list.ts")).listAlerts(files, flags));
}

export function addAlertOperations(program: Command): void {
  pipelineCommand(program, {
    usage: "acknowledge <alert>",
    description: "mark an alert as seen",
    examples: ["acknowledge 2024-08-02-shock-1a2b3c4d --curve usd"],
  })
    .addOption(curveOption())
    .option("--by <name>", "who has seen it")
    .option("--note <text>", "what was found")
    .action(async (alert, flags) => (await import("./respond.ts")).acknowledge(alert, flags));

  pipelineCommand(program, {
    usage: "silence",
    description: "notify nobody of a curve's alerts for a time",
    examples: ["silence --curve usd --rule stale-feed --hours 24"],
  })
    .addOption(curveOption())
    .requiredOption("--hours <n>", "0 lifts a silence", numberIn(0, 24 * 366))
    .option("--rule <name>", "default: all")
    .action(async (flags) => (await import("./respond.ts")).silence(flags));

  pipelineCommand(program, {
    usage: "test-alert",
    description: "send a test alert to every configured sink",
    examples: ["test-alert --config tenorline.yaml"],
  }).action(async (flags) => (await import("./test-alert.ts")).testAlert(flags));
}
