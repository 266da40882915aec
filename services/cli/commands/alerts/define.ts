import type { Command } from "commander";
import { fileCommand } from "../../options/file-command.ts";
import { curveOption, envOption, nameList, numberIn } from "../../options/flags.ts";
import { pipelineCommand } from "../../options/pipeline-command.ts";

const actions = () => import("./alerts.ts");

export function addAlertsCommand(program: Command): void {
  fileCommand(
    program,
    "alerts <files...>",
    "list the alerts that the live rules would have raised",
    "alerts yields.csv --per-year 5",
  )
    .addOption(curveOption())
    .addOption(envOption("--config <file>", "use this configuration's thresholds"))
    .option("--per-year <n>", "shock alerts a year (default: 3)", numberIn(0.1, 100))
    .option("--models <list>", "also run these models' weekly refits, for the refit rule", nameList)
    .action(async (files, flags) => (await actions()).listAlerts(files, flags));
}

export function addAlertOperations(program: Command): void {
  pipelineCommand(
    program,
    "acknowledge <alert>",
    "mark an alert as seen",
    "acknowledge 2024-08-02-shock-1a2b3c4d --curve usd",
  )
    .addOption(curveOption())
    .option("--by <name>", "who has seen it")
    .option("--note <text>", "what was found")
    .action(async (alert, flags) => (await actions()).acknowledge(alert, flags));

  pipelineCommand(
    program,
    "silence",
    "notify nobody of a curve's alerts for a time",
    "silence --curve usd --rule stale-feed --hours 24",
  )
    .addOption(curveOption())
    .requiredOption("--hours <n>", "0 lifts a silence", numberIn(0, 24 * 366))
    .option("--rule <name>", "default: all")
    .action(async (flags) => (await actions()).silence(flags));

  pipelineCommand(
    program,
    "test-alert",
    "send a test alert to every configured sink",
    "test-alert --config tenorline.yaml",
  ).action(async (flags) => (await actions()).testAlert(flags));
}
