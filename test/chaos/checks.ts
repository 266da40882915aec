// What must hold after the faults.
import assert from "node:assert/strict";
import type { Envelope } from "../../shared/messages/topics.ts";
import { lags } from "../../shared/pipeline/consumer/lag.ts";
import { json, until } from "../support/cli.ts";
import { openPipeline, readTopic } from "../support/pipeline.ts";
import type { Deployment } from "./deployment.ts";
import { CURVES } from "./stream.ts";

/** The harness's connection has lived through every failover, and must still find the leaders. */
export async function assertNoLag({ bus }: Deployment) {
  assert.deepEqual(Object.values(await lags(bus)), [0, 0, 0, 0]);
}

/** The stored results equal those of the same stream on the embedded store, with no faults. */
export async function assertSameAsCalmRun({ where }: Deployment, settings: object, stream: readonly Envelope[]) {
  const calm = await openPipeline(settings);
  await calm.bus.publish(stream);
  await calm.settle();
  await calm.act({ type: "rebuild", curve: "corrected" });

  async function assertSame(kind: Parameters<typeof calm.list>[0], curve: string, compared: (row: any) => unknown) {
    const actual = await json(["export", kind, "--curve", curve, ...where]);
    const expected = await calm.list(kind, {}, curve);
    // The alerts of a mistake stay on record, as withdrawn.
    const standing = actual.filter(({ resolved }: any) => !resolved?.corrected);
    assert.deepEqual(standing.map(compared), expected.map(compared), `${kind} of ${curve}`);
  }
  for (const curve of CURVES) {
    await assertSame("observations", curve, ({ id }) => id);
    await assertSame("states", curve, ({ program, ...state }) => state);
    await assertSame("parameters", curve, ({ id }) => id);
  }
  // Hedges and alerts are never revised, so on the other curves they depend on when a correction came.
  await assertSame("hedges", "steady", ({ date, positions }) => ({ date, positions }));
  await assertSame("alerts", "steady", ({ id, message }) => ({ id, message }));
  await calm.close();
}

/** A message may be published again, but only with the same content. Gives the last of each. */
function distinctMessages(
  messages: any[],
  identityOf: (message: any) => unknown[],
  contentOf = (message: any) => message,
) {
  const byIdentity = new Map<string, any>();
  for (const message of messages) {
    const identity = JSON.stringify([message.type, message.curve, ...identityOf(message)]);
    const earlier = byIdentity.get(identity);
    if (earlier) assert.deepEqual(contentOf(message), contentOf(earlier), identity);
    byIdentity.set(identity, message);
  }
  return [...byIdentity.values()];
}

/** No state or hedge has two contents, no day two hedges that stand, and no alert two ids. Gives the distinct messages. */
export async function assertRepeatsAgree({ bus, lostMessages }: Deployment) {
  const everything = async (topic: keyof typeof lostMessages) => [
    ...lostMessages[topic],
    ...(await readTopic(bus, topic)),
  ];
  const hedges = distinctMessages(await everything("hedges"), (hedge) => [hedge.id, Boolean(hedge.void)]);
  const voided = new Set(hedges.filter((hedge) => hedge.void).map(({ id }) => id));
  const standing = hedges.filter(({ id }) => !voided.has(id));
  const states = (await everything("states")).map((state) => ({ ...state, type: "state or skip" }));
  return {
    states: distinctMessages(states, ({ model, date, revision }) => [model, date, revision]),
    hedges: distinctMessages(standing, ({ book, date }) => [book, date]),
    alerts: distinctMessages(
      await everything("alerts"),
      ({ rule, date, subject }) => [rule, date, subject],
      ({ id }) => id,
    ),
  };
}

export async function assertAlertsDelivered({ webhookRequests }: Deployment, alerts: any[]) {
  const owed = alerts.filter(({ unsent }) => unsent === null);
  assert.ok(owed.length > 0, "the stream raises alerts");
  await until("every alert to arrive", () => {
    const delivered = new Set(webhookRequests.map(({ body }) => JSON.parse(body).id));
    return owed.every(({ id }) => delivered.has(id));
  });
}

export async function assertOnlyGarbageIsDeadLettered({ where }: Deployment, stream: readonly Envelope[]) {
  const valuesOf = (messages: readonly { value: string }[]) => new Set(messages.map(({ value }) => value));
  const letters = await json(["export", "dead-letters", ...where]);
  const garbage = stream.filter(({ value }) => value.includes("garbage"));
  assert.deepEqual(valuesOf(letters), valuesOf(garbage));
}

/** Gives the last line of each process that failed. */
export function assertNoCrash({ services }: Deployment): string[] {
  const exits = services.flatMap(({ failures }) => failures);
  const unexpected = exits.filter((exit) => !/restore|is gone/.test(exit));
  assert.deepEqual(unexpected, [], "only a wiped store or a replaced bus may end a service");
  return exits;
}
