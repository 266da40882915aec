import type { Config } from "../../../../shared/pipeline/config/config.ts";
import type { ProblemKind } from "../../../../shared/pipeline/ports/problem.ts";
import type { Service } from "../../../../shared/pipeline/ports/service.ts";
import { type CurveHead, progressOf } from "../../../../shared/pipeline/store/curve-head.ts";
import { curveHead, readableHead } from "../../../../shared/pipeline/store/stored-curve-head.ts";
import { counted } from "../../../../shared/util/format.ts";
import { suggestion } from "../../../../shared/util/suggest.ts";
import { loadConfig } from "../../input/config.ts";
import { describeChanges, sendFiles } from "../../input/send-files.ts";
import { noteWithoutGasCurve, printLatest, withStatePrinting } from "../../output/latest.ts";
import { note, print } from "../../output/output.ts";
import { type Pipeline, withPipeline } from "../../runtime/connect.ts";
import { clearDemo, Demo, NEXT_STEP } from "../../runtime/demo.ts";
import { deploymentOf, lockIfEmbedded } from "../../runtime/deployment.ts";
import { despiteOutages } from "../../runtime/outages.ts";
import { throwIfAny, untilSettled } from "../../runtime/settling.ts";
import { stopSignal, untilAborted } from "../../runtime/signals.ts";
import { SERVICE_NAMES, type ServiceName } from "../../runtime/start/index.ts";
import { type ProcessHealth, throwIfFailed, withServices } from "../../runtime/supervise.ts";
import { applyRunFlags, type RunFlags } from "./run-flags.ts";

/** By `noteFaults`, or as the command's error. */
const TOLD_ELSEWHERE: readonly ProblemKind[] = ["model-fault", "messages-failing", "work-failing"];

/** Runs every service in this process. */
export async function run(files: readonly string[], flags: RunFlags): Promise<void> {
  const sharedConfig = await loadConfig(flags);
  const config = applyRunFlags(sharedConfig, flags);
  const lock = await lockIfEmbedded(config);
  const options = { config, create: true, patient: !flags.once, raisesFormat: true };
  await withPipeline(flags, options, (pipeline) => serve(pipeline, files, flags, sharedConfig));
  await lock?.release();
}

/** Sends the input, catches up with it, prints the result, and then stays live unless `--once`. */
async function serve(opened: Pipeline, files: readonly string[], flags: RunFlags, sharedConfig: Config): Promise<void> {
  const { once = false } = flags;
  const signal = stopSignal();

  if (flags.demo || isEmbedded(opened)) await clearDemo(opened);
  const isDemo = flags.demo || (await hasNothingToRun(opened, files, flags));
  const demo = isDemo ? new Demo(opened, { once }) : undefined;
  const printing = withStatePrinting(opened);
  const pipeline = { ...opened, bus: printing.bus, config: demo?.withBook(opened.config) ?? opened.config };

  if (demo) note("This is a SIMULATED market, not real quotes.");
  await demo?.sendHistory();
  await sendInput(pipeline, files, flags);

  const names = once ? SERVICE_NAMES.filter((name) => name !== "api") : SERVICE_NAMES;
  // The demo's book shares a thread with the filter, and its history would hold the curve back by seconds.
  const deferred: ServiceName[] = demo ? ["hedger"] : [];
  await withServices(pipeline, names, { once, sharedConfig, deferred }, async (services, health, startDeferred) => {
    printAddresses(services, flags);
    // A run that stays live must not end because a server is away while it catches up.
    const patiently = <Result>(work: () => Promise<Result>) => (once ? work() : despiteOutages(work, signal));
    const catchUp = () => patiently(() => untilSettled(pipeline, { groups: names, services, signal }));
    if (demo) {
      await patiently(() => demo.untilFiltered(signal));
      await startDeferred();
      await catchUp();
      if (!signal.aborted) await demo.sendExtras();
    }
    const failures = await catchUp();
    if (signal.aborted) return;

    await patiently(() => printLatest(pipeline.store, flags));
    await patiently(() => noteFaults(pipeline));
    if (once) await announceProblems(pipeline, health);
    if (demo) note(NEXT_STEP);
    throwIfFailed(services);
    if (once) return throwIfAny(failures);

    if (!flags.json) printing.switchOn();
    const ticking = demo?.startTicking();
    await untilAborted(signal);
    await ticking?.stop();
  });
}

const isEmbedded = ({ config }: Pipeline) => deploymentOf(config).kind === "embedded";

/** Never on Kafka, where other processes may bring the curves. */
async function hasNothingToRun(pipeline: Pipeline, files: readonly string[], flags: RunFlags): Promise<boolean> {
  if (files.length > 0 || flags.feed || flags.config || !isEmbedded(pipeline)) return false;
  const curves = await pipeline.store.scopes();
  return curves.length === 0;
}

async function sendInput(pipeline: Pipeline, files: readonly string[], flags: RunFlags): Promise<void> {
  // `--models` alone changes a stored curve, and must not create one.
  const hasInput =
    files.length > 0 || flags.regressors || (flags.models && (await curveHead(pipeline.store, flags.curve)));
  if (!hasInput) return;

  const summary = await sendFiles(pipeline, files, flags);
  const { days, firstDate, lastDate, changedQuotes } = summary;
  if (days > 0) note(`Read ${counted(days, "day")}, ${firstDate} to ${lastDate}, into curve "${flags.curve}".`);
  if (changedQuotes > 0) note(describeChanges(summary));
}

function printAddresses(services: readonly Service[], { json }: RunFlags): void {
  // With `--json`, standard output holds one value and nothing else.
  const show = json ? note : print;
  for (const { address } of services) {
    if (address) show(`Dashboard: ${address}`);
  }
}

/** Nothing stays running to do so later. */
async function announceProblems({ store }: Pipeline, { monitor, announcer }: ProcessHealth): Promise<void> {
  await monitor.report();
  const problems = await monitor.problems({ curves: await store.scopes(), isAtRest: true });
  for (const { kind, message } of problems) {
    if (!TOLD_ELSEWHERE.includes(kind)) note(`warning: ${message}`);
  }
  await announcer.announceOnce(problems);
}

async function noteFaults({ store, config }: Pipeline): Promise<void> {
  const curves = await store.scopes();
  for (const { id, curve } of config.books) {
    if (curves.includes(curve)) continue;
    note(`warning: book "${id}" is on curve "${curve}", which has no quotes yet.${suggestion(curve, curves)}`);
  }

  for (const curve of curves) {
    const head = await readableHead(store, curve);
    if (head) noteModelFaults(curve, head);
  }
}

function noteModelFaults(curve: string, head: CurveHead): void {
  noteWithoutGasCurve(curve, head.settings);
  for (const model of head.settings.models) {
    const { fault, final } = progressOf(head, model);
    if (fault) {
      note(`warning: ${curve}, ${model}: ${fault}`);
    } else if (final?.kind === "rewound" || final?.filter === null) {
      note(`note: ${curve}, ${model}: no parameters yet, so days get a static fit. \`tenorline status\` says why.`);
    }
  }
}
