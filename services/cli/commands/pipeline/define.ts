import { Argument, type Command } from "commander";
import { FEED_NAMES } from "../../../../shared/loaders/publishers/registry.ts";
import { pipelineCommand } from "../../options/command-kinds.ts";
import { withCurveFlags } from "../../options/curve-flags.ts";
import { curveOption, envOption, withExamples, withListenFlags, withPipelineFlags } from "../../options/flags.ts";
import { isoDate, nameList } from "../../options/parsers.ts";

const modelsOption = () =>
  envOption("--models <list>", "the curve's models from now on, as gas-curve,ekf-ns").argParser(nameList);

export function addPipelineCommands(program: Command): void {
  addRun(program);
  addService(program);
  addPush(program);
  addExport(program);
  addStatus(program);
}

function addRun(program: Command): void {
  const run = pipelineCommand(program, {
    usage: "run [files...]",
    description: "run all services in one process; with nothing to read, a simulated demo",
    examples: ["run yields.csv --curve usd", "run --feed us-treasury"],
  })
    .addOption(curveOption())
    .addOption(modelsOption())
    .addOption(envOption("--feed <source>", `backfill and poll ${FEED_NAMES.join(", ")}, a URL or a folder`))
    .addOption(envOption("--once", "exit when all is processed"))
    .addOption(envOption("--demo", "run the simulated market, whatever else is stored"))
    .action(async (files, flags) => (await import("./run.ts")).run(files, flags));
  withListenFlags(run, "of the dashboard and the API (default: 8080, or any free one)");
  withCurveFlags(run);
}

function addService(program: Command): void {
  const service = withPipelineFlags(program.command("service <name>"))
    .description("run one service: ingest, filter, estimator, hedger, alerter or api")
    .action(async (name, flags) => (await import("./service.ts")).service(name, flags));
  withListenFlags(service, "of /healthz, /readyz and /metrics, or of the API");
  withExamples(service, "service filter --kafka localhost:9092 --redis redis://localhost:6379 --port 9101");
}

function addPush(program: Command): void {
  const push = pipelineCommand(program, {
    usage: "push [files...]",
    description: "send curves to a running pipeline",
    examples: ["push today.csv --curve usd"],
  })
    .addOption(curveOption())
    .addOption(modelsOption())
    .action(async (files, flags) => (await import("./push.ts")).push(files, flags));
  withCurveFlags(push);
}

function addExport(program: Command): void {
  pipelineCommand(program, {
    usage: "export",
    description: "print what is stored, as CSV or a JSON array",
    examples: ["export states --curve usd --from 2024-01-01"],
  })
    .addArgument(
      new Argument("<kind>").choices([
        "states",
        "parameters",
        "hedges",
        "risk",
        "positions",
        "alerts",
        "observations",
        "loads",
        "dead-letters",
      ]),
    )
    .addOption(curveOption())
    .option("--model <id>", "only this model's states or parameters")
    .option("--book <id>", "only this book's hedges, risk or positions")
    .option("--from <date>", "the first day, inclusive", isoDate)
    .option("--to <date>", "the last day, inclusive", isoDate)
    .option("--revisions", "add revision numbers, the parameters of earlier generations, and what is void")
    .action(async (kind, flags) => (await import("./export.ts")).exportRows(kind, flags));
}

function addStatus(program: Command): void {
  pipelineCommand(program, {
    usage: "status",
    description: "show what is stored, due and stuck",
    examples: ["status --json", "status --check"],
  })
    .option("--curve <id>", "only this curve")
    .option("--check", "exit with 1 if there is a problem")
    .action(async (flags) => (await import("./status.ts")).status(flags));
}
