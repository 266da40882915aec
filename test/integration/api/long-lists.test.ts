// Paging and streaming, on rows that are written straight into the store.
import { once } from "node:events";
import { get, type IncomingMessage } from "node:http";
import { connect } from "node:net";
import { expect, onTestFinished, test, vi } from "vitest";
import { SYSTEM, type Write } from "../../../shared/pipeline/ports/ports.ts";
import { ALERTER, alerts, pendingDeliveries } from "../../../shared/pipeline/store/alert-tables.ts";
import { heldDays, observations } from "../../../shared/pipeline/store/curve-tables.ts";
import { OutboxWriter } from "../../../shared/pipeline/store/outbox-writer.ts";
import { stateKey, states } from "../../../shared/pipeline/store/state-tables.ts";
import { FILTER } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { deadLetters } from "../../../shared/pipeline/store/system-tables.ts";
import { sortableNumber } from "../../../shared/pipeline/store/table.ts";
import { addDays } from "../../../shared/rates/dates/dates.ts";
import { UnavailableError } from "../../../shared/util/errors.ts";
import { quotes } from "../../support/curves.ts";
import { apiOn } from "../../support/in-process-api.ts";
import { testPipeline } from "../../support/integration.ts";
import { SMALL } from "../../support/pipeline.ts";

const CURVE = "v1/curves/c";
const [FIRST_MODEL, SECOND_MODEL] = SMALL.models;

const dayNumber = (t: number) => addDays("2020-01-01", t);
const times = <Item>(length: number, make: (i: number) => Item) => Array.from({ length }, (_, i) => make(i));

function observationOn(t: number, tenors = [1, 10]): Write {
  return observations.put(dayNumber(t), { date: dayNumber(t), tenors, rates: tenors } as any);
}

function alertOn(t: number, number: number, message = ""): Write {
  const id = `${dayNumber(t)}-${sortableNumber(number)}`;
  return alerts.put(id, { id, date: dayNumber(t), message, details: {} } as any);
}

/** A curve of one day, long before the rows that the tests add. */
async function servedCurve() {
  const pipeline = await testPipeline({ api: { port: 0 } }, { services: ["filter"] });
  await pipeline.load(quotes(1));
  await pipeline.stop("filter");
  const api = await apiOn(pipeline);
  onTestFinished(() => api.stop());

  const range = pipeline.store.range.bind(pipeline.store);
  const reads = vi.spyOn(pipeline.store, "range");
  return {
    pipeline,
    api,
    reads,
    write: (writer: string, writes: Write[], scope = "c") =>
      new OutboxWriter(pipeline, writer).update(scope, (state = null) => ({ state, writes })),
    /** Runs `work` before the read of the store with this number, counted from now. */
    beforeRead(number: number, work: () => Promise<unknown>) {
      let count = 0;
      reads.mockImplementation(async (...request) => {
        count += 1;
        if (count === number) await work();
        return range(...request);
      });
    },
  };
}

const outage = () => Promise.reject(new UnavailableError("The store is away."));

test("without a limit CSV has every row, and JSON still has a page", async () => {
  const { api, write } = await servedCurve();
  const held = times(1200, (t) => heldDays.put(dayNumber(t), { date: dayNumber(t), reason: "far" }));
  const pending = times(300, (i) => pendingDeliveries.put(sortableNumber(i), { alert: { details: {} } } as any));
  const letters = times(1200, sortableNumber).map((id) => deadLetters.put(id, { id } as any));
  await write(FILTER, [...times(2500, (t) => observationOn(t)), ...held, ...pending]);
  await write(deadLetters.name, letters, SYSTEM);

  const lists = [`${CURVE}/observations`, `${CURVE}/held-days`, `${CURVE}/deliveries`, "v1/dead-letters"];
  const asCsv = await Promise.all(lists.map((list) => api.records(list)));
  const asJson = await Promise.all(lists.map((list) => api.read(list)));
  expect(asCsv.map((rows) => rows.length)).toEqual([2501, 1200, 300, 1200]);
  expect(asJson.map((body) => (body.items ?? body).length)).toEqual([500, 100, 100, 100]);

  const pages = await api.pages("v1/dead-letters?limit=500");
  expect(pages.map((page) => page.length - 1)).toEqual([500, 500, 200]);
});

test("a page has all of its last day, however many rows that day has", async () => {
  const { api, write } = await servedCurve();
  await write(ALERTER, [...times(450, (i) => alertOn(0, i)), alertOn(1, 0)]);
  const { items, next } = await api.read(`${CURVE}/alerts?limit=1`);
  expect([items.length, next]).toEqual([450, dayNumber(1)]);
});

test("a model's long run of skipped days loses none of its later states", async () => {
  const { api, write } = await servedCurve();
  const put = (model: string, t: number, type: string) =>
    states.put(stateKey(model, dayNumber(t)), { type, model, date: dayNumber(t) } as any);
  await write(FILTER, [
    ...times(320, (t) => put(FIRST_MODEL, t, t < 300 ? "skip" : "state")),
    ...times(300, (t) => put(SECOND_MODEL, 310 + t, "state")),
  ]);
  const { items, next } = await api.read(`${CURVE}/states?from=${dayNumber(0)}&limit=5`);
  expect(items.map(({ date }: any) => date)).toEqual(times(5, (t) => dayNumber(300 + t)));
  expect(next).toBe(dayNumber(305));
});

test("the columns are looked for once, and again only when the rows have changed", async () => {
  const { api, write, reads } = await servedCurve();
  await write(
    FILTER,
    times(2000, (t) => observationOn(t)),
  );
  const header = async () => (await api.table(`${CURVE}/observations?limit=1`))[0];
  expect(await header()).not.toContain("50Y");

  reads.mockClear();
  await header();
  expect(reads).toHaveBeenCalledTimes(1);

  await write(FILTER, [observationOn(1000, [50])]);
  expect(await header()).toContain("50Y");
});

test.each(["observations", "alerts"])(
  "a failure before the first byte of %s is a problem, and is not kept",
  async (list) => {
    const { api, beforeRead } = await servedCurve();
    beforeRead(1, outage);
    const reply = await api.call(`${CURVE}/${list}?format=csv`);
    expect(await reply.json()).toMatchObject({ status: 503, detail: "The store is away." });
    expect(reply.headers.get("content-disposition")).toBeNull();
    expect((await api.table(`${CURVE}/${list}`))[0]).toContain("date");
  },
);

test.each([
  ["the store fails", "The store is away."],
  ["the curve is deleted", 'Curve "c" was deleted while it was read.'],
  ["a row comes that has no column", "The list got a new column while it was read. Ask again."],
])("the connection is broken if %s on the way", async (event, error) => {
  const { pipeline, api, write, beforeRead } = await servedCurve();
  await write(
    FILTER,
    times(2000, (t) => observationOn(t)),
  );
  await api.table(`${CURVE}/observations?limit=1`);

  const events: Record<string, () => Promise<unknown>> = {
    "the store fails": outage,
    "the curve is deleted": () => pipeline.store.drop("c"),
    "a row comes that has no column": () => write(FILTER, [observationOn(2000, [50])]),
  };
  beforeRead(4, events[event]);
  const download = api.call(`${CURVE}/observations?format=csv`).then((reply) => reply.text());
  await expect(download).rejects.toThrow(/terminated|fetch failed/);
  expect(pipeline.log.lines).toContainEqual(expect.objectContaining({ message: "A CSV reply was broken off", error }));
});

test("a client of HTTP/1.0, which has no chunks, sees the failure too", async () => {
  const { api, write, beforeRead } = await servedCurve();
  await write(
    ALERTER,
    times(1000, (t) => alertOn(t, 0)),
  );
  const { hostname, port } = new URL(api.address!);
  const socket = connect(Number(port), hostname);
  const begun = once(socket, "data");
  beforeRead(3, () => begun.then(outage));
  socket.write(`GET /${CURVE}/alerts?format=csv HTTP/1.0\r\nhost: localhost\r\n\r\n`);
  await expect(once(socket, "end")).rejects.toThrow("ECONNRESET");
});

test("the store is read only as fast as the client reads, and no more once it has gone", async () => {
  const { api, write, reads } = await servedCurve();
  // 60 MB in 60 reads, which is far more than a connection's buffers hold.
  await write(
    ALERTER,
    times(12_000, (t) => alertOn(t, 0, "x".repeat(5000))),
  );
  /** Each request takes some turns of the event loop, in any of which the stream could read on. */
  async function readsAfterOtherRequests() {
    for (let i = 0; i < 100; i++) expect(await api.read("healthz")).toEqual({ status: "ok" });
    return reads.mock.calls.length;
  }

  const request = get(`${api.address}${CURVE}/alerts?format=csv`);
  const [reply] = (await once(request, "response")) as [IncomingMessage];
  const whileStalled = await readsAfterOtherRequests();
  expect(whileStalled).toBeLessThan(30);

  reply.destroy();
  expect(await readsAfterOtherRequests()).toBe(whileStalled);

  await api.call(`${CURVE}/alerts?format=csv`, { method: "HEAD" });
  expect(await readsAfterOtherRequests()).toBe(whileStalled + 1);
});
