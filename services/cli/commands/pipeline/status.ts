import { checkStore } from "../../../../shared/pipeline/consumer/format-check.ts";
import { type Store, SYSTEM } from "../../../../shared/pipeline/ports/ports.ts";
import type { Problem } from "../../../../shared/pipeline/ports/problem.ts";
import { curveStatus } from "../../../../shared/pipeline/queries/curve-status.ts";
import { curveFlag } from "../../../../shared/pipeline/queries/loads.ts";
import type { CurveHead } from "../../../../shared/pipeline/store/curve-head.ts";
import { heldDays } from "../../../../shared/pipeline/store/curve-tables.ts";
import { readableHead } from "../../../../shared/pipeline/store/stored-curve-head.ts";
import { deadLetters } from "../../../../shared/pipeline/store/system-tables.ts";
import { within } from "../../../../shared/pipeline/store/table.ts";
import { versionKey, versions } from "../../../../shared/pipeline/store/version-tables.ts";
import { mapConcurrently } from "../../../../shared/util/concurrency.ts";
import { UnavailableError } from "../../../../shared/util/errors.ts";
import type { JsonFlag, PipelineFlags } from "../../options/flags.ts";
import { curveName } from "../../output/labels.ts";
import { print, printable, printJson } from "../../output/output.ts";
import { printTable } from "../../output/table.ts";
import { requireCurve, withPipeline } from "../../runtime/connect.ts";
import { backlogsOrNull, findProblems } from "../../runtime/health/find-problems.ts";
import { probeServers } from "../../runtime/health/outages.ts";

interface StatusFlags extends PipelineFlags, JsonFlag {
  readonly curve?: string;
  readonly check?: boolean;
}

type ModelStatus = Awaited<ReturnType<typeof curveStatus>>["models"][number];
type CurveReport = NonNullable<Awaited<ReturnType<typeof curveReport>>>;

const EXIT_PROBLEMS = 1;
const CURVES_AT_ONCE = 32;

export function status(flags: StatusFlags): Promise<void> {
  return withPipeline(flags, { busOptional: true, unchecked: true }, async (pipeline) => {
    const { store } = pipeline;
    // An outage is listed with the problems.
    await checkStore(pipeline).catch((error) => {
      if (!(error instanceof UnavailableError)) throw error;
    });
    if (flags.curve !== undefined) await requireCurve(store, flags.curve);
    const ids = flags.curve === undefined ? await store.scopes() : [flags.curve];
    const reports = await mapConcurrently(ids, CURVES_AT_ONCE, (curve) => curveReport(store, curve));
    const curves = reports.filter((report) => report !== undefined);
    const outages = await probeServers(pipeline);
    const [lag, allProblems] = await Promise.all([
      backlogsOrNull(pipeline, outages),
      findProblems(pipeline, outages, { curves: ids }),
    ]);
    const problems = allProblems.filter(({ curve }) => !flags.curve || curve === undefined || curve === flags.curve);
    if (flags.check && problems.length > 0) process.exitCode = EXIT_PROBLEMS;

    const deadLetterCount = await store.count(SYSTEM, deadLetters.name);
    if (flags.json) return printJson({ curves, lag, deadLetters: deadLetterCount, problems });

    if (curves.length === 0) {
      print("No curve is stored.");
    } else {
      printCurves(curves);
      print("");
      printModels(curves);
      await printHeldDays(store, curves);
    }
    printBacklog(lag, deadLetterCount);
    printProblems(problems);
  });
}

async function curveReport(store: Store, curve: string) {
  const head = await readableHead(store, curve);
  if (!head) return undefined;

  const status = await curveStatus(store, curve, head);
  const models = status.models.map(async (model) => ({ ...model, note: await modelNote(store, curve, head, model) }));
  return { ...status, models: await Promise.all(models) };
}

/** The most pressing reason why a model is not up to date, if there is one. */
async function modelNote(store: Store, curve: string, head: CurveHead, status: ModelStatus): Promise<string | null> {
  if (typeof status.fault === "string") return status.fault;

  const ofThisGeneration = within(versionKey(status.model, head.history.generation, ""));
  const lastRefit = await versions.last(store, curve, ofThisGeneration);
  if (lastRefit?.reason) return `the refit of ${lastRefit.asOf} was rejected: ${lastRefit.reason}`;
  if (status.refitsDue > 0) return "waiting for the estimator";

  const isWarmingUp = status.parameterVersion === null && !lastRefit;
  return isWarmingUp
    ? `warming up: the first fit needs ${head.settings.refit.minimum} days, and the end of a ${head.settings.refit.every}`
    : null;
}

function printCurves(curves: readonly CurveReport[]): void {
  const rows = curves.map((curve) => [
    curveName(curve),
    curve.convention,
    curve.days,
    curve.firstDate,
    curve.lastDate,
    curve.goLive,
    curve.heldDays,
  ]);
  printTable(["curve", "quotes", "days", "first", "last", "live from", "held back"], rows);
}

function printModels(curves: readonly CurveReport[]): void {
  const rows = curves.flatMap((curve) =>
    curve.models.map((model) => [
      curveName(curve),
      model.model,
      model.filteredThrough,
      model.parameterVersion,
      model.refitsDue,
      model.note ?? (model.pinned ? "pinned" : ""),
    ]),
  );
  printTable(["curve", "model", "filtered to", "parameters", "refits due", "note"], rows);
}

/** The latest of each curve. */
async function printHeldDays(store: Store, curves: readonly CurveReport[]): Promise<void> {
  for (const { curve } of curves.filter((report) => report.heldDays > 0)) {
    const held = await heldDays.last(store, curve);
    if (!held) continue;
    const command = `tenorline release ${held.date} ${curveFlag(curve)}`;
    print(printable(`\nCurve "${curve}" holds back ${held.date}: ${held.reason}. Correct it, or run \`${command}\`.`));
  }
}

function printBacklog(lag: Readonly<Record<string, number | null>>, deadLetterCount: number): void {
  const waiting = Object.entries(lag).map(([service, count]) => `${service} ${count ?? "unknown"}`);
  print(`\nMessages waiting: ${waiting.join(", ")}.`);

  const advice = deadLetterCount > 0 ? " `tenorline export dead-letters` gives their reasons." : "";
  print(`Dead letters: ${deadLetterCount}.${advice}`);
}

function printProblems(problems: readonly Problem[]): void {
  print(`Problems: ${problems.length || "none"}.`);
  for (const { kind, severity, since, message } of problems) {
    const start = since === null ? "" : `, since ${since.slice(0, 10)} ${since.slice(11, 19)} UTC`;
    print(`\n${kind} (${severity}${start})\n  ${message}`);
  }
}
