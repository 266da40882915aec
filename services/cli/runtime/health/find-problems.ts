// The one list of problems, for `status`, the API, the metrics and the alerts. It reads a few small tables, since each
// service records what it finds in its own work.

import { PROBE_MS, withDeadline } from "../../../../infra/net/deadline.ts";
import { busFault } from "../../../../shared/pipeline/consumer/bus-check.ts";
import { backlogs, CONSUMERS, lags } from "../../../../shared/pipeline/consumer/lag.ts";
import { configDifferences } from "../../../../shared/pipeline/health/config-parts.ts";
import { checkCurve } from "../../../../shared/pipeline/health/curve-checks.ts";
import { failingMessagesProblem, messageCount } from "../../../../shared/pipeline/health/waiting-checks.ts";
import type { Finding } from "../../../../shared/pipeline/health/watch.ts";
import { type Ports, SYSTEM } from "../../../../shared/pipeline/ports/ports.ts";
import { asSentence, type Problem, problemKey, problemOf } from "../../../../shared/pipeline/ports/problem.ts";
import type { ServiceContext } from "../../../../shared/pipeline/ports/service.ts";
import { booksInForce } from "../../../../shared/pipeline/queries/saved-books.ts";
import { type InstanceRecord, instances } from "../../../../shared/pipeline/store/instance-tables.ts";
import { curveHead } from "../../../../shared/pipeline/store/stored-curve-head.ts";
import { readWaitingCurves } from "../../../../shared/pipeline/store/waiting-messages.ts";
import { forEachConcurrently } from "../../../../shared/util/concurrency.ts";
import { errorFields, InputError, messageOf, UnavailableError } from "../../../../shared/util/errors.ts";
import { checkBook } from "../../../hedger/book-checks.ts";
import { isOutage, type Outages, outageProblem } from "./outages.ts";

const CURVES_AT_ONCE = 32;

type Context = Pick<ServiceContext, "bus" | "store" | "clock" | "config" | "log">;

/** Curves to look at directly, with the configured books on them, for when no service runs to report them. */
export interface Inspection {
  readonly curves: readonly string[];
  /** The services have done all that they can, so nothing is merely under way. */
  readonly isAtRest?: boolean;
}

interface Survey extends Context, Inspection {
  readonly outages: Outages;
  /** The instances whose heartbeats are current. */
  readonly running: readonly InstanceRecord[];
}

/** A new check of the whole deployment is a function in this list, with its kind in ports/problem.ts. */
const SYSTEM_CHECKS: readonly ((survey: Survey) => Problem[] | Promise<Problem[]>)[] = [
  reportedByInstances,
  replacedBus,
  absentServices,
  failingMessages,
  ({ running }) => configDifferences(running),
  storeWarnings,
  inspectCurves,
];

export async function findProblems(context: Context, outages: Outages, inspection: Inspection = { curves: [] }) {
  const problems = [outages.store, outages.bus].filter((outage) => outage !== undefined);
  const records = await orOutage(problems, "store", () => fromStore(instances.range(context.store, SYSTEM)));
  if (records) {
    const now = context.clock.now().getTime();
    const survey = { ...context, ...inspection, outages, running: records.filter(({ expiresAt }) => expiresAt >= now) };
    const found = await Promise.all(
      SYSTEM_CHECKS.map((check) => orOutage(problems, "store", async () => check(survey))),
    );
    problems.push(...found.flatMap((some) => some ?? []));
  }
  return inOrder(problems).filter(({ kind }) => !context.config.health.ignore.includes(kind));
}

/** Each service's backlog, or null for all where a server does not tell. */
export async function backlogsOrNull(ports: Ports, outages: Outages): Promise<Record<string, number | null>> {
  const counts = outages.bus ? undefined : await orOutage([], "bus", () => fromBus(backlogs(ports)));
  return counts ?? Object.fromEntries(Object.keys(CONSUMERS).map((service) => [service, null]));
}

const fromStore = <Result>(reading: Promise<Result>) => withDeadline(reading, PROBE_MS, "The store");
const fromBus = <Result>(reading: Promise<Result>) => withDeadline(reading, PROBE_MS, "The bus");

/** A check that meets an outage must not pass for one that found nothing. */
async function orOutage<Result>(problems: Problem[], port: keyof Ports, read: () => Promise<Result>) {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof UnavailableError)) throw error;
    problems.push(outageProblem(port, error));
    return undefined;
  }
}

/** Each once, as first reported. Critical ones come first, and among them those that concern every curve. */
function inOrder(problems: readonly Problem[]): Problem[] {
  const byKey = new Map(problems.toReversed().map((problem) => [problemKey(problem), problem]));
  const orderOf = (problem: Problem) =>
    JSON.stringify([problem.severity, !isOutage(problem), problem.curve !== undefined, problemKey(problem)]);
  return [...byKey.values()].sort((a, b) => (orderOf(a) < orderOf(b) ? -1 : 1));
}

const runs = ({ running }: Survey, service: string) => running.some(({ services }) => services.includes(service));

/** In an outage that everyone has, every service stalls, and saying so would add nothing. At rest, none does. */
function reportedByInstances({ running, outages, isAtRest }: Survey): Problem[] {
  const reported = running.flatMap(({ problems }) => problems);
  if (!outages.store && !outages.bus && !isAtRest) return reported;
  return reported.filter((problem) => problem.kind !== "service-stalled" && !isOutage(problem));
}

/** A service that finds it ends, so it need be looked for only while one is missing. */
async function replacedBus(survey: Survey): Promise<Problem[]> {
  const allRun = Object.keys(CONSUMERS).every((service) => runs(survey, service));
  if (!survey.config.kafka || survey.outages.bus || allRun) return [];
  const problems: Problem[] = [];
  const fault = await orOutage(problems, "bus", () =>
    fromBus(busFault(survey, { isThorough: true })).catch((error) => {
      if (error instanceof InputError) return error;
      throw error;
    }),
  );
  return fault ? [problemOf({ kind: "bus-replaced", message: fault.message })] : problems;
}

async function absentServices(survey: Survey): Promise<Problem[]> {
  // A store that takes no writes takes no heartbeats.
  if (survey.outages.store || survey.outages.bus) return [];
  const absent = Object.keys(CONSUMERS).filter((service) => !runs(survey, service));
  const problems: Problem[] = [];
  const counts = await orOutage(problems, "bus", () => fromBus(lags(survey.bus, absent)));
  for (const [service, count] of Object.entries(counts ?? {})) {
    if (count === 0) continue;
    const message = `No ${service} is running, with ${messageCount(count)} waiting for it. Start it, or \`tenorline run\`.`;
    problems.push(problemOf({ kind: "service-absent", service, message }));
  }
  return problems;
}

async function failingMessages({ store }: Survey): Promise<Problem[]> {
  const waiting = await fromStore(readWaitingCurves(store));
  // Messages can also be left behind others that have just been cured, and have not failed themselves.
  return waiting.filter(({ error, failures }) => failures > 0 || error !== "").map(failingMessagesProblem);
}

async function storeWarnings({ store }: Survey): Promise<Problem[]> {
  const warnings = await fromStore(store.warnings());
  return warnings.map((message) => problemOf({ kind: "store-warning", subject: message, message }));
}

async function inspectCurves(survey: Survey): Promise<Problem[]> {
  const problems: Problem[] = [];
  await forEachConcurrently(survey.curves, CURVES_AT_ONCE, async (curve) => {
    try {
      problems.push(...(await inspectCurve(survey, curve)).map(problemOf));
    } catch (error) {
      if (error instanceof UnavailableError) throw error;
      survey.log.error({ curve, ...errorFields(error) }, "A health check failed");
      const message = `Curve "${curve}", or a book on it, cannot be read: ${asSentence(messageOf(error))} Report the stack in the log.`;
      problems.push(problemOf({ kind: "work-failing", curve, message }));
    }
  });
  return problems;
}

async function inspectCurve(survey: Survey, curve: string): Promise<Finding[]> {
  const { store, config, outages } = survey;
  const head = await curveHead(store, curve);
  if (!head) return [];
  const mayRun = (service: string) => runs(survey, service) || outages.store !== undefined;
  // Only a service that watches for a while can tell work under way from work that is stuck.
  const certain = (service: string, findings: Finding[]) =>
    findings.filter(({ position }) => position === undefined || survey.isAtRest || !mayRun(service));

  const findings = certain("filter", checkCurve({ curve, head, isEstimatorRunning: mayRun("estimator") }));
  for (const book of await booksInForce(store, config, curve)) {
    findings.push(...certain("hedger", await checkBook(store, book)));
  }
  return findings;
}
