// Real services on real servers, fed a seeded stream while faults are injected, and then compared with a calm run.
import { setTimeout as sleep } from "node:timers/promises";
import { seededRandom } from "../../shared/math/random.ts";
import type { Envelope } from "../../shared/messages/topics.ts";
import type { Bus } from "../../shared/pipeline/ports/ports.ts";
import { fit } from "../../shared/rates/estimation/fit.ts";
import { json, resolves, succeed, until } from "../support/cli.ts";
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
import { FAULTS, type Fault, type FaultContext, pick } from "./faults.ts";
import { CURVES, HISTORY_DAYS, quoteStream } from "./stream.ts";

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
  readonly say?: (line: string) => void;
}

function pipelineSettings() {
  return {
    defaults: { ...SMALL, models: ["gas-curve", ...SMALL.models] },
    curves: [{ id: "fixed", models: ["kf-ns"], parameters: [fit("kf-ns", zeros(200), { effort: "quick" })] }],
    books: CURVES.map((curve) => ({ id: `on ${curve}`, curve, liability: "30Y", instruments: ["5Y", "10Y"] })),
  };
}

/** Gives a function that publishes the stream's next messages, and tries until Kafka takes them. */
function feederOf(bus: Bus, stream: readonly Envelope[]) {
  const unsent = [...stream];
  return async (count: number) => {
    const batch = unsent.splice(0, count);
    await until("Kafka to take the quotes", () => resolves(bus.publish(batch)));
  };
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
    say(`${n}/${total} ${fault.name}`);
    await fault.inject(context);

    if (n % FAULTS_BETWEEN_RESTS === 0) await settle(deployment);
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
  const feed = feederOf(deployment.bus, stream);
  await feed(HISTORY_MESSAGES);
  await settle(deployment);

  const batchSize = Math.ceil((stream.length - HISTORY_MESSAGES) / (faults + SPARE_BATCHES));
  async function feedAndWait(milliseconds: number) {
    await feed(batchSize);
    await sleep(milliseconds);
  }
  const interruptedCommits = { kills: 0, replies: 0 };
  const counts = await injectFaults(faults, { deployment, random, feedAndWait, interruptedCommits, say });

  await feed(stream.length);
  await settle(deployment);
  for (const { proxy } of deployment.services) proxy.loseNoReply();
  return { counts, interruptedCommits };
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
  return { states: states.length, hedges: hedges.length, alerts: alerts.length, exits };
}

async function describeFailure({ services, where }: Deployment, say: (line: string) => void) {
  for (const { name, running } of services) say(`${name}:\n${running.output.stderr.slice(-1500)}`);
  say(JSON.stringify(await json(["status", ...where]).catch(String)));
}

/** Rejects if any result differs from the calm run's. */
export async function chaos({ faults, seed, brokers, say = () => {} }: Options) {
  const random = seededRandom(seed);
  const stream = quoteStream(HISTORY_DAYS + DAYS_PER_BATCH * (faults + SPARE_BATCHES), random);
  const settings = pipelineSettings();
  const deployment = await startDeployment(settings, brokers);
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
