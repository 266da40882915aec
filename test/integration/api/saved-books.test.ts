import { expect, test } from "vitest";
import { z } from "zod";
import * as schemas from "../../../services/api/book-schemas.ts";
import { followRecords } from "../../../services/api/curve-changes.ts";
import { checkBook } from "../../../services/hedger/book-checks.ts";
import { startHedger } from "../../../services/hedger/service.ts";
import { envelope } from "../../../shared/messages/topics.ts";
import { deleteCurve } from "../../../shared/pipeline/commands/delete.ts";
import { booksInForce } from "../../../shared/pipeline/queries/saved-books.ts";
import { storedBooks } from "../../../shared/pipeline/store/hedge-tables.ts";
import { TimeoutError } from "../../../shared/util/errors.ts";
import { bookApi, bookPath, DEFINITION } from "../../support/book-api.ts";
import { scratch, until } from "../../support/cli.ts";
import { quotes } from "../../support/curves.ts";
import { mapRates } from "../../support/days.ts";
import { openPipeline } from "../../support/pipeline.ts";
import { BOOK, GO_LIVE, LIABILITY, LONG, latestOf, MARKET } from "../../support/traded-book.ts";

const B = bookPath();
const TODAY = MARKET[GO_LIVE].date;
const HALF_HEDGED = { ...DEFINITION, mandate: { hedgeRatio: 0.5 } };
const facesOf = ({ trades }: any) => trades.map(({ instrument, face }) => [instrument, face]);

test("files become a book that is hedged at once, and nothing that they held is lost", async () => {
  const api = await bookApi();
  const held =
    "Holdings as of 2012-06-01\nid,type,coupon,maturity,Encours\nT40,Bond,3,2040-05-15,4000000\nTII,TIPS,1,2030-01-15,500\n";
  const refused = await api.call("POST", "v1/inspections/holdings?name=held.csv", held);
  expect(refused).toMatchObject({
    status: 200,
    body: { holdings: null, refusal: expect.stringContaining("held.csv") },
  });
  expect(refused.body.columns.at(-1)).toMatchObject({ key: "5", heading: "Encours", role: null });

  const { body: ofHoldings } = await api.call("POST", "v1/inspections/holdings?name=held.csv&columns=5=face", held);
  expect(schemas.holdingsInspectionSchema.parse(ofHoldings).totals).toEqual([
    { type: "bond", count: 1, face: 4e6 },
    { type: "left out", count: 1, face: 500 },
  ]);
  const owed = "Year,Total,Present value\n2030,10000,5000\n2040,20000,7000\n";
  const { body: ofFlows } = await api.call("POST", "v1/inspections/cash-flows?name=owed.csv&unit=1000", owed);
  expect(schemas.cashFlowsInspectionSchema.parse(ofFlows).totals).toMatchObject({ count: 2, amount: 3e7 });

  const definition = { holdings: ofHoldings.holdings, liabilities: [ofFlows.liability], instruments: ["swap:30Y"] };
  const receipt = await api.save(definition);
  const books = z.array(schemas.listedBookSchema).parse(await api.read("v1/curves/c/books"));
  expect(books).toMatchObject([{ book: "b", origin: "api", status: "current", revision: receipt.revision }]);
  expect(books[0].latest).toMatchObject({ date: TODAY, live: true, awaitsFills: true, trades: [{ kind: "swap" }] });

  const risk = await api.read(`${B}/risk`);
  expect(risk.leftOut).toMatchObject([{ id: "TII", face: 500 }]);
  expect(risk.notes.join()).toContain('owed.csv: Columns left out: "Present value"');
  const saved = await api.read(`${B}/definition`);
  expect(saved.definition).toEqual(definition);
  expect(saved.revisions).toMatchObject([
    { files: ["held.csv", "owed.csv"], change: "The book was created.", undone: false },
  ]);
});

test("a saved book trades as the same book in the configuration does, from close to close", async () => {
  const api = await bookApi({ settings: { books: [{ ...BOOK, id: "configured" }] } });
  await api.save({ ...DEFINITION, fills: "assumed" });
  await api.pipeline.load(MARKET.slice(GO_LIVE + 1, GO_LIVE + 60));
  const figuresOf = async (book: string) =>
    (await api.pipeline.list("hedges", { book })).map(({ trades, report }) => ({ trades, report }));
  expect(await figuresOf("b")).toEqual(await figuresOf("configured"));
  expect(await api.summary("configured")).toMatchObject({ origin: "configuration", revision: null, status: "current" });
});

test("on a long history a book reports one year, and its list is that of a book which has seen it all", async () => {
  const days = quotes(2800);
  const terms = { liability: "30Y", instruments: ["5Y", "10Y"], fills: "required" };
  const defaults = { models: ["two-step"], refit: { every: "year" } };
  const api = await bookApi({ settings: { defaults, books: [{ ...terms, id: "configured", curve: "c" }] }, days });
  await api.save(terms);
  const hedges = await api.pipeline.list("hedges", { book: "b" });
  expect(hedges.map(({ date }) => date)).toEqual(days.slice(-251).map(({ date }) => date));

  const { latest } = await api.summary("configured");
  expect(hedges.at(-1).report.valueAtRisk / latest.report.valueAtRisk).toBeCloseTo(1, 4);
  for (const [i, { face }] of latest.trades.entries()) expect(hedges.at(-1).trades[i].face / face).toBeCloseTo(1, 2);
  expect((await api.read(`${B}/errors?format=csv`)).trim().split("\n")).toHaveLength(252);
});

test("a change issues the latest list again, an undo brings the first one back, and a retry changes nothing", async () => {
  const api = await bookApi();
  const first = await api.save();
  const before = await latestOf(api.pipeline);
  const second = await api.save(HALF_HEDGED);
  expect(second).toMatchObject({ applies: "now", revision: second.id });
  const changed = await latestOf(api.pipeline);
  expect(changed.date).toBe(TODAY);
  expect(changed.report.proposed.hedgeRatio).toBeCloseTo(0.5, 1);
  expect(await api.pipeline.topic("hedges")).toContainEqual(
    expect.objectContaining({ id: before.id, void: expect.objectContaining({ reason: "The book was changed." }) }),
  );

  expect(await api.save(HALF_HEDGED)).toMatchObject({ revision: second.id });
  expect((await latestOf(api.pipeline)).id).toBe(changed.id);
  expect((await api.call("POST", `${B}/undo`, { revision: first.id })).status).toBe(409);

  for (const _ of ["once", "again"]) {
    expect(await api.write("POST", `${B}/undo`, { revision: second.id })).toMatchObject({ revision: first.id });
    const restored = await latestOf(api.pipeline);
    expect(restored.report).toEqual(before.report);
    expect([before.id, changed.id]).not.toContain(restored.id);
  }
  expect((await api.read(`${B}/definition`)).revisions).toMatchObject([
    { id: second.id, change: "Changed mandate (positions, cash, hedgeRatio).", undone: true },
    { id: first.id, undone: false },
  ]);

  expect(await api.write("POST", `${B}/undo`, { revision: first.id })).toMatchObject({ revision: null });
  expect(await api.read("v1/curves/c/books")).toEqual([]);
  expect(await api.pipeline.list("hedges")).toEqual([]);
});

test("a list with fills stays, the change applies from the next close, and only the latest list is ever issued again", async () => {
  const api = await bookApi();
  await api.save();
  await api.fillAll();
  const filled = await latestOf(api.pipeline);
  expect(await api.save(HALF_HEDGED)).toMatchObject({ applies: "next-close", notes: [expect.stringContaining(TODAY)] });
  expect(await api.summary()).toMatchObject({ status: "next-close", latest: { id: filled.id } });

  await api.nextClose();
  const { status, latest } = await api.summary();
  expect(status).toBe("current");
  expect(latest.report.proposed.hedgeRatio).toBeCloseTo(0.5, 1);
  await api.nextClose(2);

  const before = await api.pipeline.list("hedges");
  await api.save({ ...DEFINITION, mandate: { hedgeRatio: 0.7 } });
  const after = await api.pipeline.list("hedges");
  expect(after.slice(0, -1)).toEqual(before.slice(0, -1));
  expect(after.at(-1).report.proposed.hedgeRatio).toBeCloseTo(0.7, 1);
  // What was filled is still held.
  expect(after.at(-1).report.dv01).toBeCloseTo(before.at(-1).report.dv01, 6);
});

test("wrong holdings for a running book are undone, and its list is what it was", async () => {
  const api = await bookApi();
  await api.save();
  await api.fillAll();
  await api.nextClose();
  const before = await latestOf(api.pipeline);
  const wrong = await api.save({ ...DEFINITION, holdings: [{ ...LONG, face: 4e8 }] });
  expect((await latestOf(api.pipeline)).report.dv01).toBeLessThan(before.report.dv01);

  await api.write("POST", `${B}/undo`, { revision: wrong.id });
  const after = await latestOf(api.pipeline);
  expect(facesOf(after)).toEqual(facesOf(before));
  expect(after.report.value).toBeCloseTo(before.report.value, 3);
});

test("a removed book has void hedges and no alerts, and one of the same name starts with nothing of it", async () => {
  const api = await bookApi();
  await api.save({ ...DEFINITION, limits: { dv01: 1 } });
  const first = await latestOf(api.pipeline);
  await api.fillAll();
  await api.nextClose();
  const openAlerts = async () =>
    (await api.pipeline.list("alerts")).filter(({ status, details }) => status === "open" && details.book === "b");
  expect(await openAlerts()).toMatchObject([{ subject: "dv01/b" }]);

  await api.write("DELETE", B);
  expect(await openAlerts()).toEqual([]);
  expect(await storedBooks(api.pipeline.store, "c")).toEqual([]);
  expect(await api.pipeline.list("hedges", { book: "b", void: true })).toHaveLength(GO_LIVE + 2);
  for (const path of ["trades", "risk", "definition"]) expect((await api.call("GET", `${B}/${path}`)).status).toBe(404);
  expect((await api.call("DELETE", B)).status).toBe(404);

  await api.save();
  expect(await latestOf(api.pipeline)).toMatchObject({ goLive: MARKET[GO_LIVE + 1].date, fills: [] });
  expect((await latestOf(api.pipeline)).trades).toHaveLength(first.trades.length);
  expect((await api.read(`${B}/definition`)).revisions).toHaveLength(1);

  await deleteCurve(api.pipeline, "c");
  await api.pipeline.load(MARKET.slice(0, 5));
  expect(await api.read("v1/curves/c/books")).toEqual([]);
});

test("actions that waited for the hedger, or come twice, or meet two hedgers, give one result", async () => {
  const api = await bookApi();
  const { pipeline } = api;
  await api.save();
  await pipeline.stop("hedger");
  await api.write("DELETE", B);
  await api.save(HALF_HEDGED);
  await api.save({ ...DEFINITION, mandate: { hedgeRatio: 0.7 } });

  // The embedded bus gives a group one consumer, so the second hedger has only its sweep.
  const subscribe = async () => ({ rewind() {}, async stop() {} });
  const second = await startHedger({
    ...pipeline,
    bus: Object.assign(Object.create(pipeline.bus), { subscribe, publish: (sent) => pipeline.bus.publish(sent) }),
  } as any);
  await pipeline.start("hedger");
  await pipeline.settle();
  await second.stop();
  const hedges = await pipeline.list("hedges");
  expect(hedges.map(({ bookRevision }) => bookRevision)).toEqual(Array(GO_LIVE + 1).fill(3));

  for (const action of await pipeline.topic("actions")) await pipeline.act(action);
  expect(await pipeline.list("hedges")).toEqual(hedges);
  expect((await api.read("v1/dead-letters")).items).toEqual([]);
});

test("a book outlasts a restart with another configuration, in which a book of its name takes its place", async () => {
  const dataDir = scratch();
  async function restartWith(books: object[], day: number, work = async (_: any) => {}) {
    const pipeline = await openPipeline({ defaults: { models: ["gas-curve"] }, books }, { dataDir });
    await pipeline.load(MARKET.slice(0, day + 1));
    await work(pipeline);
    const latest = (await pipeline.list("hedges", { book: "b" })).at(-1);
    await pipeline.close();
    return [latest.date, latest.bookRevision];
  }
  await restartWith([], GO_LIVE, (pipeline) => pipeline.act({ type: "save-book", book: "b", definition: DEFINITION }));
  expect(await restartWith([{ ...BOOK, id: "other" }], GO_LIVE + 1)).toEqual([MARKET[GO_LIVE + 1].date, 1]);
  expect(await restartWith([BOOK], GO_LIVE + 2)).toEqual([MARKET[GO_LIVE + 2].date, undefined]);
  expect(await restartWith([], GO_LIVE + 3)).toEqual([MARKET[GO_LIVE + 3].date, 1]);
});

test("a book that needs a model says that it waits for it, and is hedged once the curve has it", async () => {
  const api = await bookApi({ settings: { defaults: { models: ["gas-curve"], refit: { every: "year" } } } });
  await api.pipeline.stop("filter");
  await api.save({
    liability: "30Y",
    instruments: ["2Y", "5Y", "10Y", "20Y"],
    strategy: "factor-neutral",
    model: "two-step",
  });
  expect(await api.summary()).toMatchObject({
    latest: null,
    status: "waiting",
    reason: expect.stringContaining("two-step"),
  });

  await api.pipeline.start("filter");
  await api.pipeline.settle();
  expect(await api.summary()).toMatchObject({ status: "current", latest: { date: TODAY, model: "two-step" } });
});

test("a correction and a rebuild leave a saved book's lists, and it goes on", async () => {
  const api = await bookApi();
  await api.save();
  const before = await api.pipeline.list("hedges");
  await api.pipeline.load([mapRates(MARKET[GO_LIVE - 20], (rate) => rate + 0.01)]);
  await api.pipeline.act({ type: "rebuild" });
  await api.nextClose();
  const after = await api.pipeline.list("hedges");
  expect(after.slice(0, -1)).toEqual(before);
  expect(after.at(-1)).toMatchObject({ date: MARKET[GO_LIVE + 1].date, fault: null, bookRevision: 1 });
});

test("a book that is saved while its curve is loading goes live on the load's last day", async () => {
  const api = await bookApi({ days: [] });
  const through = MARKET[GO_LIVE].date;
  const send = (days: typeof MARKET) =>
    api.pipeline.bus.publish(
      days.map((day) => envelope("curves", { format: 1, type: "quotes", curve: "c", ...day, through })),
    );
  await send(MARKET.slice(0, 50));
  await until("the first days", async () => (await api.pipeline.head())?.screening);
  const { body } = await api.call("PUT", B, DEFINITION);
  expect(body.notes).toEqual([expect.stringContaining("still loading")]);
  await until("the book", () => api.summary());

  await send(MARKET.slice(50, GO_LIVE + 1));
  await api.pipeline.settle();
  const live = (await api.pipeline.list("hedges")).filter(({ live }) => live);
  expect(live.map(({ date }) => date)).toEqual([through]);
});

test("a book whose first day is taken back goes live on the day before", async () => {
  const api = await bookApi();
  await api.nextClose();
  await api.save();
  await api.pipeline.undo();
  expect(await api.summary()).toMatchObject({ status: "current", latest: { date: TODAY, live: true } });
});

test("market alerts and the health check know a saved book", async () => {
  const api = await bookApi();
  const { pipeline } = api;
  await api.save();
  await pipeline.stop("hedger");
  await pipeline.load([mapRates(MARKET[GO_LIVE + 1], (rate) => rate + 0.6)]);
  const shock = (await pipeline.list("alerts")).findLast(({ rule }) => rule === "shock");
  expect(shock.details.books).toMatchObject([{ book: "b", estimated: true }]);

  const [book] = await booksInForce(pipeline.store, pipeline.config, "c");
  expect(await checkBook(pipeline.store, book)).toMatchObject([{ kind: "book-unhedged", book: "b" }]);
});

test("thousands of holdings travel in messages that Kafka takes", async () => {
  const api = await bookApi({ days: MARKET.slice(0, 40) });
  const positions = Array.from({ length: 6000 }, (_, i) => ({ ...LONG, id: `${"債".repeat(60)}${i}`, face: 1000 }));
  await api.save({ holdings: { name: "large.csv", positions } });
  const sizes = (await api.pipeline.topic("actions")).map((action) => Buffer.byteLength(JSON.stringify(action)));
  expect(Math.max(...sizes)).toBeLessThan(1e6);
  expect(sizes.reduce((sum, size) => sum + size)).toBeGreaterThan(1e6);
  expect((await api.read(`${B}/risk`)).positions.map(({ id }) => id)).toEqual(positions.map(({ id }) => id));
});

test("a book that would fail is refused with the place and the cure, and nothing is sent", async () => {
  const api = await bookApi({ settings: { books: [{ ...BOOK, id: "elsewhere", curve: "other" }] } });
  const tight = { hedgeRatio: 1, positions: { "swap:30Y": { max: 1 } } };
  const onlyLeftOut = { positions: [], leftOut: [{ id: "TII", face: 1, reason: "linked" }] };
  const refusals: [object, RegExp][] = [
    [{ holdings: "held.csv" }, /^holdings: .* cannot name a file.*inspections\/holdings/],
    [{ liability: "../owed.csv" }, /^liability: .* cannot name a file/],
    [{ liabilities: ["10Y", { file: "owed.csv" }] }, /^liabilities\[1\]: .* cannot name a file/],
    [{ instruments: ["bonds:listed.csv"] }, /^instruments\[0\]: .* cannot name a file/],
    [{ holdingsSheet: "2" }, /^holdingsSheet: .*inspection/],
    [{ id: "another" }, /^id: the path names the book "b"/],
    [{ mandat: {} }, /no key "mandat". Did you mean "mandate"/],
    [{ instruments: ["swop:10Y"] }, /^instruments\[0\]/],
    [{ instruments: ["13Y"], mandate: {} }, /does not quote 13Y. Choose/],
    [{ instruments: [], mandate: {}, strategy: "efficient" }, /^instruments: efficient needs some/],
    [{ instruments: ["swap:30Y"], mandate: {}, strategy: "factor-neutral" }, /needs \d instruments/],
    [{ mandate: { locked: ["lnog"] } }, /names "lnog"/],
    [{ instruments: ["swap:30Y"], mandate: tight }, /cannot all be met.*Relax one/],
    [{ liability: [{ date: "2001-01-01", amount: 1 }] }, /^liabilities: no payment lies after/],
    [{ holdings: onlyLeftOut, instruments: ["swap:30Y"], mandate: {} }, /^holdings: none of them can be valued/],
  ];
  for (const [change, detail] of refusals) {
    const reply = await api.call("PUT", B, { ...DEFINITION, ...change });
    expect(reply).toMatchObject({ status: 422, body: { detail: expect.stringMatching(detail) } });
  }
  expect((await api.call("PUT", bookPath("elsewhere"), DEFINITION)).body).toMatchObject({
    status: 409,
    detail: expect.stringContaining('configuration has a book "elsewhere", on curve "other"'),
  });
  expect((await api.call("PUT", bookPath("b", "none"), DEFINITION)).status).toBe(404);
  expect(await api.pipeline.topic("actions")).toEqual([]);
});

test("a book whose trial takes too long is refused", async () => {
  const api = await bookApi({ workers: { tryBook: () => Promise.reject(new TimeoutError()) } });
  expect((await api.call("PUT", B, DEFINITION)).body).toMatchObject({
    status: 422,
    detail: expect.stringContaining("fewer instruments"),
  });
});

test("holdings without dates can be corrected for the first list, and are refused later", async () => {
  const api = await bookApi();
  const holding = (face: number) => ({
    liability: LIABILITY,
    instruments: ["10Y"],
    holdings: [{ instrument: "10Y", face }],
  });
  await api.save(holding(1e6));
  await api.save(holding(2e6));
  const { positions, trades } = await latestOf(api.pipeline);
  expect(positions[0].face - trades[0].face).toBeCloseTo(2e6, 3);

  await api.nextClose();
  expect((await api.call("PUT", B, holding(3e6))).body.detail).toMatch(/^holdings: .*Record the difference as fills/);
});

test.each(["<img src=x>&/#?", "=1+1", "Übergröße 年金", "__proto__"])(
  "a book and its files may be called %s",
  async (name) => {
    const api = await bookApi({ days: MARKET.slice(0, 60) });
    const path = `v1/inspections/holdings?name=${encodeURIComponent(name)}`;
    const { body } = await api.call("POST", path, `id,coupon,maturity,face\n${name},3,2040-05-15,1000\n`);
    expect(body.columns[0].samples).toEqual([name]);
    await api.save({ liability: LIABILITY, holdings: body.holdings, instruments: ["swap:30Y"] }, name);
    expect(await api.fillAll(name)).toMatchObject({ recorded: 1 });

    expect(await api.read(`${bookPath(name)}/definition`)).toMatchObject({
      book: name,
      revisions: [{ files: [name] }],
    });
    const [heading, row] = (await api.read("v1/curves/c/books?format=csv")).split("\n");
    expect(heading).toBe(
      "book,origin,status,date,live,strategy,size,value,dv01,valueAtRisk,hedgeRatio,trades,cost,fault,reason",
    );
    expect(row.split(",").slice(0, 3)).toEqual([name.replace(/^=/, "'="), "api", "current"]);
    await api.write("DELETE", bookPath(name));
    expect(await api.summary(name)).toBeUndefined();
  },
);

test("the read-only token can change nothing", async () => {
  const readToken = "r".repeat(16);
  const api = await bookApi({ settings: { api: { readToken, writeToken: "w".repeat(16) } } });
  await api.pipeline.act({ type: "save-book", id: "first", book: "b", definition: DEFINITION });
  const headers = { authorization: `Bearer ${readToken}` };
  const list = await api.call("GET", `${B}/trades?format=csv`, undefined, headers);
  expect((await api.call("GET", `${B}/definition`, undefined, headers)).status).toBe(200);

  const writes: [string, string, (object | string)?][] = [
    ["PUT", B, HALF_HEDGED],
    ["DELETE", B],
    ["POST", `${B}/undo`, { revision: "first" }],
    ["POST", `${B}/fills/file`, list.body],
    ["POST", `${B}/fills/none`],
    ["POST", `${B}/fills/any/undo`],
  ];
  for (const [method, path, body] of writes)
    expect((await api.call(method, path, body, headers)).status, path).toBe(403);
  expect(await api.pipeline.topic("actions")).toHaveLength(1);
});

test("a listener hears of each change of a book or its fills, even without the alerter", async () => {
  const api = await bookApi();
  await api.pipeline.stop("alerter");
  const sent: string[] = [];
  const records = followRecords(api.pipeline, (text) => sent.push(text));
  async function hasEvent() {
    // Stopping logs all that a service has changed.
    for (const service of ["filter", "hedger"]) {
      await api.pipeline.stop(service);
      await api.pipeline.start(service);
    }
    sent.length = 0;
    await records.refresh();
    return sent.join("").includes("event: curve");
  }
  await hasEvent();
  await api.save();
  expect(await hasEvent()).toBe(true);
  expect(await hasEvent()).toBe(false);
  const { id } = await api.fillAll();
  expect(await hasEvent()).toBe(true);
  await api.write("POST", `${B}/fills/${id}/undo`);
  expect(await hasEvent()).toBe(true);
  await api.write("DELETE", B);
  expect(await hasEvent()).toBe(true);
});
