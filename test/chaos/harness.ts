// Real services on real servers, fed a seeded stream while faults are injected, and then compared with a calm run.
import { setTimeout as sleep } from "node:timers/promises";
import { seededRandom } from "../../shared/math/random.ts";
import type { Envelope } from "../../shared/messages/topics.ts";
import { fit } from "../../shared/rates/estimation/fit.ts";
import { json, succeed } from "../support/cli.ts";
import { zeros } from "../support/curves.ts";
import { SMALL } from "../support/pipeline.ts";
import {
  assertAlertsDelivered,
  assertNoCrash,
  assertNoLag,
  assertOnlyGarbageIsDeadLettered,
  assertRepeatsAgree,
  assertSameAsCalmRun,
} from "./checks.ts";
import { type Deployment, settle, startDeployment } from "./deployment.ts";
import { CRASHES, type Fault, type FaultContext, pick } from "./faults.ts";
import { Feeder } from "./feeder.ts";
import { HealthWatch } from "./health-watch.ts";
import { OPERATIONS } from "./operations.ts";
import { STALLS } from "./stalls.ts";
import { CURVES, HISTORY_DAYS, quoteStream } from "./stream.ts";

const FAULTS = [...OPERATIONS, ...CRASHES, ...STALLS];
const DAYS_PER_BATCH = 4;
/** Beyond one batch for each fault. They are sent after the last. */
const SPARE_BATCHES = 2;
const HISTORY_MESSAGES = CURVES.length * HISTORY_DAYS;
/** Faults overlap with the recovery from earlier ones, but the services must get somewhere now and then. */
const FAULTS_BETWEEN_RESTS = 10;
const PAUSE_MS = 700;

interface Options {
  readonly faults: number;
  readonly seed: number;
  readonly brokers: number;
  /** In place of the default settings, for a short run. */
  readonly health?: object;
  readonly say?: (line: string) => void;
}

function pipelineSettings() {
  return {
    defaults: { ...SMALL, models: ["gas-curve", ...SMALL.models] },
    curves: [{ id: "fixed", models: ["kf-ns"], parameters: [fit("kf-ns", zeros(200), { effort: "quick" })] }],
    books: CURVES.map((curve) => ({ id: `on ${curve}`, curve, liability: "30Y", instruments: ["5Y", "10Y"] })),
  };
}

async function rest({ deployment, feeder }: Pick<FaultContext, "deployment" | "feeder">): Promise<void> {
  await settle(deployment);
  feeder.forgetSent();
}

/** Each kind of fault once, and then kinds drawn by weight. Gives the count of each. */
async function injectFaults(total: number, context: FaultContext): Promise<Record<string, number>> {
  const { deployment, random, say } = context;
  const kinds = FAULTS.filter((fault) => !fault.needsSeveralBrokers || deployment.brokers.length > 1);
  const weighted = kinds.flatMap((fault): Fault[] => Array(fault.weight).fill(fault));

  const counts: Record<string, number> = {};
  for (let n = 1; n <= total; n++) {
    const fault = kinds[n - 1] ?? pick(weighted, random);
    counts[fault.name] = (counts[fault.name] ?? 0) + 1;
    say(`${new Date().toISOString().slice(11, 19)} ${n}/${total} ${fault.name}`);
    await fault.inject(context);

    if (n % FAULTS_BETWEEN_RESTS === 0) await rest(context);
    else await sleep(PAUSE_MS);
  }
  return counts;
}

/** Sends the whole stream, with a fault on each batch after the history. */
async function feedWithFaults(
  deployment: Deployment,
  stream: readonly Envelope[],
  { faults, random, say }: { faults: number } & Pick<FaultContext, "random" | "say">,
) {
  const batchSize = Math.ceil((stream.length - HISTORY_MESSAGES) / (faults + SPARE_BATCHES));
  const feeder = new Feeder(deployment, stream, batchSize);
  await feeder.send(feeder.take(HISTORY_MESSAGES));
  await rest({ deployment, feeder });

  async function feedAndWait(milliseconds: number) {
    await feeder.send(feeder.take());
    await sleep(milliseconds);
  }
  const interruptedCommits = { kills: 0, replies: 0 };
  const health = new HealthWatch(deployment, feeder);
  try {
    const counts = await injectFaults(faults, {
      deployment,
      random,
      feeder,
      health,
      feedAndWait,
      interruptedCommits,
      say,
    });
    await feeder.send(feeder.take(stream.length));
    await settle(deployment);
    for (const { proxy } of deployment.services) proxy.loseNoReply();
    health.assertNeverSilent();
    return { counts, interruptedCommits, secondsToRed: health.secondsToRed, longestSilence: health.longestSilence };
  } finally {
    await health.stop();
  }
}

async function checkResults(deployment: Deployment, settings: object, stream: readonly Envelope[]) {
  // Refits are not repeated after a correction, so only a rebuild makes this curve independent of timing.
  await succeed(["rebuild", "--curve", "corrected", ...deployment.where]);
  await settle(deployment);

  await assertNoLag(deployment);
  await assertSameAsCalmRun(deployment, settings, stream);
  const { states, hedges, alerts } = await assertRepeatsAgree(deployment);
  await assertAlertsDelivered(deployment, alerts);
  await assertOnlyGarbageIsDeadLettered(deployment, stream);
  const exits = assertNoCrash(deployment);
  return { states: states.length, hedges: hedges.length, alerts: alerts.length, exits: exits.length };
}

async function describeFailure({ services, where }: Deployment, say: (line: string) => void) {
  for (const { name, running } of services) say(`${name}:\n${running.output.stderr.slice(-1500)}`);
  say(JSON.stringify(await json(["status", ...where]).catch(String)));
}

/** Rejects if any result differs from the calm run's. */
export async function chaos({ faults, seed, brokers, health, say = () => {} }: Options) {
  const random = seededRandom(seed);
  const stream = quoteStream(HISTORY_DAYS + DAYS_PER_BATCH * (faults + SPARE_BATCHES), random);
  const settings = pipelineSettings();
  const deployment = await startDeployment({ ...settings, health }, brokers);
  try {
    const injected = await feedWithFaults(deployment, stream, { faults, random, say });
    const results = await checkResults(deployment, settings, stream);
    return { ...injected, messages: stream.length, ...results };
  } catch (error) {
    await describeFailure(deployment, say);
    throw error;
  } finally {
    await deployment.close();
  }
}
