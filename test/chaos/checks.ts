// What must hold after the faults.
import assert from "node:assert/strict";
import type { Envelope, Topic } from "../../shared/messages/topics.ts";
import { lags } from "../../shared/pipeline/consumer/lag.ts";
import type { Bus } from "../../shared/pipeline/ports/ports.ts";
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
    assert.deepEqual(actual.map(compared), expected.map(compared), `${kind} of ${curve}`);
  }
  for (const curve of CURVES) {
    await assertSame("observations", curve, ({ id }) => id);
    await assertSame("states", curve, ({ program, ...state }) => state);
    await assertSame("parameters", curve, ({ id }) => id);
  }
  // Hedges and alerts are never revised, so on the other curves they depend on when a correction came.
  await assertSame("hedges", "steady", ({ id, positions }) => ({ id, positions }));
  await assertSame("alerts", "steady", ({ id, message }) => ({ id, message }));
  await calm.close();
}

/** A message may be published again, but only with the same content. Gives the last of each. */
async function distinctMessages(bus: Bus, topic: Topic, identifiedBy: string[], contentOf = (message: any) => message) {
  const byIdentity = new Map<string, any>();
  for (const message of await readTopic(bus, topic)) {
    const identity = JSON.stringify(identifiedBy.map((field) => message[field]));
    const earlier = byIdentity.get(identity);
    if (earlier) assert.deepEqual(contentOf(message), contentOf(earlier), `${topic} ${identity}`);
    byIdentity.set(identity, message);
  }
  return [...byIdentity.values()];
}

/** No state or hedge has two contents, and no alert two ids. Gives the distinct messages. */
export async function assertRepeatsAgree({ bus }: Deployment) {
  return {
    states: await distinctMessages(bus, "states", ["curve", "model", "date", "revision"]),
    hedges: await distinctMessages(bus, "hedges", ["curve", "book", "date"]),
    alerts: await distinctMessages(bus, "alerts", ["curve", "rule", "date", "subject"], ({ id }) => id),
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
  const unexpected = exits.filter((exit) => !exit.includes("restore"));
  assert.deepEqual(unexpected, [], "only a wiped store may end a service");
  return exits;
}
