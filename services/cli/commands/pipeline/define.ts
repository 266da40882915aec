import { Argument, type Command } from "commander";
import { FEED_NAMES } from "../../../../shared/loaders/publishers/registry.ts";
import { withCurveFlags } from "../../options/curve-flags.ts";
import {
  curveOption,
  envOption,
  isoDate,
  nameList,
  withExamples,
  withListenFlags,
  withPipelineFlags,
} from "../../options/flags.ts";
import { pipelineCommand } from "../../options/pipeline-command.ts";

const modelsOption = () =>
  envOption("--models <list>", "the curve's models from now on, as ekf-ns,gas-t-1tv").argParser(nameList);

export function addPipelineCommands(program: Command): void {
  const run = pipelineCommand(
    program,
    "run [files...]",
    "run all services in one process; with nothing to read, a simulated demo",
    "run yields.csv --curve usd",
    "run --feed us-treasury",
  )
    .addOption(curveOption())
    .addOption(modelsOption())
    .addOption(envOption("--feed <source>", `backfill and poll ${FEED_NAMES.join(", ")}, a URL or a folder`))
    .addOption(envOption("--once", "exit when all is processed"))
    .addOption(envOption("--demo", "run the simulated market, whatever else is stored"))
    .action(async (files, flags) => (await import("./run.ts")).run(files, flags));
  withCurveFlags(withListenFlags(run, "of the dashboard and the API (default: 8080, or any free one)"));

  const service = withPipelineFlags(program.command("service <name>"))
    .description("run one service: ingest, filter, estimator, hedger, alerter or api")
    .action(async (name, flags) => (await import("./service.ts")).service(name, flags));
  withListenFlags(service, "of /healthz, /readyz and /metrics, or of the API");
  withExamples(service, "service filter --kafka localhost:9092 --redis redis://localhost:6379 --port 9101");

  const push = pipelineCommand(
    program,
    "push [files...]",
    "send curves to a running pipeline",
    "push today.csv --curve usd",
  )
    .addOption(curveOption())
    .addOption(modelsOption())
    .action(async (files, flags) => (await import("./push.ts")).push(files, flags));
  withCurveFlags(push);

  pipelineCommand(
    program,
    "export",
    "print what is stored, as CSV or a JSON array",
    "export states --curve usd --from 2024-01-01",
  )
    .addArgument(
      new Argument("<kind>").choices(["states", "parameters", "hedges", "alerts", "observations", "dead-letters"]),
    )
    .addOption(curveOption())
    .option("--model <id>", "only this model's states or parameters")
    .option("--book <id>", "only this book's hedges")
    .option("--from <date>", "the first day, inclusive", isoDate)
    .option("--to <date>", "the last day, inclusive", isoDate)
    .option("--revisions", "add revision numbers, and the parameters of earlier generations")
    .action(async (kind, flags) => (await import("./export.ts")).exportRows(kind, flags));

  pipelineCommand(program, "status", "show what is stored, due and stuck", "status --json")
    .option("--curve <id>", "only this curve")
    .action(async (flags) => (await import("./status.ts")).status(flags));
}
