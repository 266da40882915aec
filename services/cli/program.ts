import { Command } from "commander";
import { addAlertOperations, addAlertsCommand } from "./commands/alerts/define.ts";
import { addCurveCommand } from "./commands/curve/define.ts";
import { addForecastCommands } from "./commands/forecasts/define.ts";
import { addHedgingCommands } from "./commands/hedging/define.ts";
import { addModelCommands } from "./commands/models/define.ts";
import { addOperationCommands } from "./commands/operations/define.ts";
import { addPipelineCommands } from "./commands/pipeline/define.ts";
import { addSimulateCommand } from "./commands/simulate/define.ts";
import { addTableCommands } from "./commands/tables/define.ts";
import { VERSION } from "./version.ts";

/** The commands only declare their flags; each loads its handler when it runs, so `--help` is prompt. */
export function createProgram(): Command {
  const program = new Command("tenorline")
    .description("Filter yield curves day by day, hedge against them, and alert on what is unusual.")
    .version(VERSION)
    .exitOverride();

  program.commandsGroup("On the pipeline:");
  addPipelineCommands(program);
  addOperationCommands(program);
  addAlertOperations(program);

  program.commandsGroup("On files, with nothing stored:");
  addTableCommands(program);
  addCurveCommand(program);
  addModelCommands(program);
  addForecastCommands(program);
  addHedgingCommands(program);
  addAlertsCommand(program);
  addSimulateCommand(program);
  return program;
}
