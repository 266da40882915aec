import { get as httpGet } from "node:http";
import { beforeAll, expect, test } from "vitest";
import { z } from "zod";
import * as schemas from "../../services/api/schemas.ts";
import { file, scratch, tenorline, until } from "../support/cli.ts";
import { csvOf, quotes } from "../support/curves.ts";
import { SMALL } from "../support/pipeline.ts";
import { serveApi } from "../support/served.ts";

const MARKET = quotes(130);
const NAME = "=a/b <i>?#%";
const CURVE = `v1/curves/${encodeURIComponent(NAME)}`;
let api: Awaited<ReturnType<typeof serveApi>>;

beforeAll(async () => {
  api = await serveApi({
    defaults: SMALL,
    api: { bodyMegabytes: 1 },
    books: [{ id: "b", curve: NAME, liability: "30Y", instruments: ["5Y", "10Y"] }],
  });
  expect((await api.call(`${CURVE}/files`, csvOf(MARKET.slice(0, 120)))).status).toBe(202);
  await api.settle(NAME, MARKET[119].date);
});

test("the reads give what the document says", async () => {
  const reads: [string, z.ZodType][] = [
    ["v1/curves", schemas.pageOf(schemas.summarySchema)],
    [CURVE, schemas.statusSchema],
    [`${CURVE}/curve`, schemas.curveSchema],
    [`${CURVE}/history?model=gas-t-1tv`, schemas.historySchema],
    [`${CURVE}/forecast?horizon=3&model=kf-ns`, schemas.forecastSchema],
    [`${CURVE}/books`, z.array(schemas.bookSummarySchema).length(1)],
    [`${CURVE}/books/b/errors`, schemas.errorsSchema],
    ["v1/status", schemas.pipelineSchema],
  ];
  for (const [path, schema] of reads) expect(schema.safeParse(await api.read(path)).error, path).toBeUndefined();
  const { paths } = await api.read("openapi.json");
  const routes = Object.entries<any>(paths).flatMap(([path, methods]) =>
    Object.entries<any>(methods).map(([method, { parameters = [] }]) =>
      `${method} ${path} ${parameters.filter((one: any) => one.in === "query").map(({ name }: any) => name)}`.trim(),
    ),
  );
  await expect(`${routes.sort().join("\n")}\n`).toMatchFileSnapshot("../fixtures/routes.txt");
});

test("any date's curve at any tenors, and the live forecast", async () => {
  const { date, points } = await api.read(`${CURVE}/curve?date=2012-05-06&tenors=0,4Y,50Y&kind=discount`);
  expect(date).toBe("2012-05-04");
  expect(points[0].value).toBe(1);
  expect(points.map(({ extrapolated }: any) => extrapolated)).toEqual([true, false, true]);
  expect((await api.read(`${CURVE}/forecast?horizon=2`)).steps[1].mean).toEqual(MARKET[119].rates);
});

test("pages join up, as JSON and as CSV, in which names stay text", async () => {
  const all = (await api.read(`${CURVE}/states?limit=2000`)).items;
  const paged = [];
  for (let from = "2000-01-01"; from; ) {
    const { items, next } = await api.read(`${CURVE}/states?limit=51&from=${from}`);
    paged.push(...items);
    from = next;
  }
  expect(paged).toEqual(all);
  expect(all.length).toBe(240);
  const csv = await api.call(`${CURVE}/observations?limit=2`, undefined, { accept: "text/csv" });
  expect(await csv.text()).toEqual(csvOf(MARKET.slice(0, 2)));
  expect(csv.headers.get("link")).toEqual(expect.stringContaining("from=2012-01-05"));
  await api.call(`${CURVE}/quotes`, { date: MARKET[5].date, tenors: ["10Y"], rates: [44] });
  const alert = await until("the correction's alert", async () =>
    (await (await api.call(`${CURVE}/alerts?format=csv`)).text())
      .split("\n")
      .find((line) => line.startsWith(`${MARKET[5].date},bad-quote,`)),
  );
  expect(alert).toContain(`,'${NAME},`);
  expect((await api.read(`${CURVE}/days/${MARKET[5].date}/revisions`)).observations).toHaveLength(2);
});

test("a pushed day arrives on the event stream; held days, pins and fills are acted on", async () => {
  const reader = (await api.call("v1/events")).body!.pipeThrough(new TextDecoderStream()).getReader();
  await api.call(`${CURVE}/quotes`, [MARKET[120], { ...MARKET[121], rates: MARKET[121].rates.map(() => 0) }]);
  for (let text = ""; !new RegExp(`event: state\ndata: .*"date":"${MARKET[120].date}"`).test(text); ) {
    text += (await reader.read()).value;
  }
  await reader.cancel();

  await until("the held day", async () => (await api.read(`${CURVE}/held-days`)).items.length === 1);
  await until("the hedge", async () => (await api.read(`${CURVE}/books`))[0].latest.date === MARKET[120].date);
  const { id } = await (await api.call(`${CURVE}/books/b/fills`, { instrument: "10y", face: 5 })).json();
  const [{ id: version }] = (await api.read(`${CURVE}/parameters?model=kf-ns`)).items;
  await api.call(`${CURVE}/pins/kf-ns`, { version }, {}, "PUT");
  await api.settle(NAME, MARKET[121].date);
  await api.call(`${CURVE}/days/${MARKET[121].date}/release`, {});
  await until("the fill", async () => (await api.read(`${CURVE}/books`))[0].latest.fills.includes(id));
  expect(await api.read(`${CURVE}/curve`)).toMatchObject({ date: MARKET[121].date, parameterVersion: version });
});

test("a dead letter can be mended and tried again", async () => {
  const value = JSON.stringify({ format: 1, type: "quotes", curve: "late", ...MARKET[0] });
  await api.publish({ topic: "curves", key: "late", value: value.slice(1) });
  const [{ id }] = await until(
    "the letter",
    async () => (await api.read("v1/dead-letters")).items[0] && (await api.read("v1/dead-letters")).items,
  );
  await api.call(`v1/dead-letters/${id}/retry`, { value });
  await api.settle("late", MARKET[0].date);
  expect((await api.read("v1/dead-letters")).items).toEqual([]);
});

test.each<[number, string, string, unknown?]>(
  [
    [404, "v1/curves/none/curve", "no curve"],
    [404, "v1/nothing", "no such route"],
    [400, "v1/curves/%E0%A4%A", "url"],
    [400, `${CURVE}/curve?tenors=-1`, "not a tenor"],
    [400, `${CURVE}/quotes`, "date", { tenors: [], rates: [] }],
    [422, `${CURVE}/quotes`, "future", { date: "2999-01-01", tenors: [1], rates: [1] }],
    [422, `${CURVE}/files?quote=par`, "holds zero rates", "date,1Y\n2024-01-02,1.5"],
    [422, "v1/inspections", "no dates", "hello"],
    [413, "v1/inspections", "too large", "x".repeat(1_100_000)],
  ].map((row) => row as any),
)("%i from %s is a problem that says why", async (status, path, detail, body) => {
  const reply = await api.call(path, body);
  expect([reply.status, reply.headers.get("content-type")?.split(";")[0], await reply.json()]).toMatchObject([
    status,
    "application/problem+json",
    { status, detail: expect.stringContaining(detail) },
  ]);
});

test("another site can neither read nor write", async () => {
  const foreign = { origin: "https://other.example" };
  const rebound = await new Promise((resolve) =>
    httpGet(`${api.url}v1/curves`, { headers: { host: "other.example" } }, (reply) =>
      resolve(reply.resume().statusCode),
    ),
  );
  const statuses = [
    await api.call("v1/curves", undefined, foreign),
    await api.call(`${CURVE}/files`, "x", foreign),
    await api.call("v1/curves", undefined, { origin: api.url.slice(0, -1) }),
  ];
  expect([rebound, ...statuses.map(({ status }) => status)]).toEqual([403, 403, 403, 200]);
});

test("tokens separate reading from writing, the rate is limited, and an open address needs a token", async () => {
  const readToken = "r".repeat(16);
  const writeToken = "w".repeat(16);
  const guarded = await serveApi({ api: { readToken, writeToken, requestsPerMinute: 7 } });
  const statusAs = async (token: string, path: string, body?: object) =>
    (await guarded.call(path, body, { authorization: `Bearer ${token}` })).status;
  const day = { date: "2024-01-02", tenors: [1], rates: [1] };
  expect(await statusAs("wrong", "v1/curves")).toBe(401);
  expect(await statusAs("wrong", "%761/curves")).toBe(401);
  expect(await statusAs("wrong", "metrics")).toBe(401);
  expect(await statusAs("wrong", "healthz")).toBe(200);
  expect(await statusAs(readToken, "v1/curves")).toBe(200);
  expect(await statusAs(readToken, "v1/curves/c/quotes", day)).toBe(403);
  expect(await statusAs(writeToken, "v1/curves/c/quotes", day)).toBe(202);
  expect(await statusAs(writeToken, "v1/curves")).toBe(429);
  expect(
    await tenorline(["service", "api", "--host", "0.0.0.0", "--data-dir", scratch(), "--config", file("c.yaml", "")]),
  ).toMatchObject({ status: 2, stderr: expect.stringContaining("TENORLINE_TOKEN") });
});
