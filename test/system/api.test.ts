// The HTTP API of the built program. The tests share one server, and run in order.
import { once } from "node:events";
import { get as httpGet } from "node:http";
import { beforeAll, expect, test } from "vitest";
import { z } from "zod";
import * as schemas from "../../services/api/schemas.ts";
import { bookRiskSchema, riskReportSchema } from "../../shared/messages/risk-messages.ts";
import { file, scratch, succeed, tenorline, until } from "../support/cli.ts";
import { csvOf, quotes } from "../support/curves.ts";
import { mapRates } from "../support/days.ts";
import { SMALL } from "../support/pipeline.ts";
import { serveApi } from "../support/served.ts";

const MARKET = quotes(130);
/** A name that needs escaping in a path, in HTML and in a spreadsheet. */
const NAME = "=a/b <i>?#%";
const CURVE = `v1/curves/${encodeURIComponent(NAME)}`;
let api: Awaited<ReturnType<typeof serveApi>>;

beforeAll(async () => {
  api = await serveApi({
    defaults: SMALL,
    api: { bodyMegabytes: 1 },
    books: [{ id: "b", curve: NAME, liability: "30Y", instruments: ["5Y", "10Y"] }],
  });
  const upload = await api.call(`${CURVE}/files`, csvOf(MARKET.slice(0, 120)));
  expect(upload.status).toBe(202);
  await api.settle(NAME, MARKET[119].date);
});

const itemsOf = async (path: string): Promise<any[]> => (await api.read(path)).items;

/** A line for each route, with its method, path and query parameters. */
function routeLines({ paths }: any): string[] {
  const lines = [];
  for (const [path, methods] of Object.entries<any>(paths)) {
    for (const [method, { parameters = [] }] of Object.entries<any>(methods)) {
      const inQuery = parameters.filter((parameter: any) => parameter.in === "query");
      const names = inQuery.map(({ name }: any) => name).join(",");
      lines.push(`${method} ${path} ${names}`.trim());
    }
  }
  return lines.sort();
}

async function readUntil(stream: Response, pattern: RegExp) {
  let text = "";
  for await (const chunk of stream.body!.pipeThrough(new TextDecoderStream())) {
    text += chunk;
    if (pattern.test(text)) return;
  }
  throw new Error(`The stream ended without ${pattern}.`);
}

test("the reads give what the document says", async () => {
  const reads: [string, z.ZodType][] = [
    ["v1/curves", schemas.pageOf(schemas.summarySchema)],
    [CURVE, schemas.statusSchema],
    [`${CURVE}/curve`, schemas.curveSchema],
    [`${CURVE}/history?model=gas-t-1tv`, schemas.historySchema],
    [`${CURVE}/forecast?horizon=3&model=kf-ns`, schemas.forecastSchema],
    [`${CURVE}/books`, z.array(schemas.bookSummarySchema).length(1)],
    [`${CURVE}/books/b/errors`, schemas.errorsSchema],
    [`${CURVE}/books/b/risk`, bookRiskSchema],
    [`${CURVE}/positions`, schemas.pageOf(bookRiskSchema)],
    [`${CURVE}/risk?limit=5`, schemas.pageOf(riskReportSchema)],
    ["v1/status", schemas.pipelineSchema],
  ];
  for (const [path, schema] of reads) {
    const { error } = schema.safeParse(await api.read(path));
    expect(error, path).toBeUndefined();
  }

  const routes = routeLines(await api.read("openapi.json"));
  await expect(`${routes.join("\n")}\n`).toMatchFileSnapshot("../fixtures/routes.txt");
});

test("any date's curve at any tenors, and the live forecast", async () => {
  const { date, points } = await api.read(`${CURVE}/curve?date=2012-05-06&tenors=0,4Y,50Y&kind=discount`);
  expect(date).toBe("2012-05-04");
  expect(points).toMatchObject([{ value: 1, extrapolated: true }, { extrapolated: false }, { extrapolated: true }]);

  const { steps } = await api.read(`${CURVE}/forecast?horizon=2`);
  expect(steps[1].mean).toEqual(MARKET[119].rates);
});

test("a book's risk, as JSON and as CSV, and scenarios on it", async () => {
  const book = `${CURVE}/books/b`;
  const { liabilities, scenarios, positions } = await api.read(`${book}/risk`);
  const shifted = await api.read(`${book}/scenario?shift=400`);
  expect(shifted.liabilities).toBeCloseTo(liabilities.value * Math.expm1(-0.04 * 30), 5);
  expect(shifted.held).toBeCloseTo(scenarios[0].change, 5);

  const rows = (await (await api.call(`${book}/risk?format=csv`)).text()).trim().split("\n");
  expect(rows.map((row) => row.split(",")[1])).toEqual(["id", ...positions.map(({ id }: any) => id)]);

  const list = await (await api.call(`${book}/trades?format=csv`)).text();
  expect(list.trim().split("\n")).toHaveLength(1 + (await api.read(`${book}/trades`)).trades.length);
  expect(list).toMatch(/^list date,instrument,.*\n.*,10Y,,(BUY|SELL),/s);

  const refused = ["scenario", "scenario?shift=up", "scenario?from=2012-02-01&to=2030-01-01", "../other/risk"];
  const replies = await Promise.all(refused.map((path) => api.call(`${book}/${path}`)));
  expect(replies.map(({ status }) => status)).toEqual([422, 400, 422, 404]);
});

test("`export --revisions` is the API's CSV, and a plain export lacks only the columns on revisions", async () => {
  const where = ["--curve", NAME, "--data-dir", api.dataDir];
  const headerOf = (text: string) => text.split("\n")[0];
  for (const kind of ["states", "parameters", "hedges", "risk", "positions", "observations", "loads"]) {
    const served = await (await api.call(`${CURVE}/${kind}?format=csv&void=true`)).text();
    expect(await succeed(["export", kind, "--revisions", ...where]), kind).toBe(served);
    const plain = headerOf(served).replace(/,(revision|generation|void)\b/g, "");
    expect(headerOf(await succeed(["export", kind, "--to", MARKET[0].date, ...where])), kind).toBe(plain);
  }
});

test("pages join up, as JSON and as CSV, in which names stay text", async () => {
  const all = await itemsOf(`${CURVE}/states?limit=2000`);
  const paged = [];
  let from = "2000-01-01";
  while (from) {
    const { items, next } = await api.read(`${CURVE}/states?limit=51&from=${from}`);
    paged.push(...items);
    from = next;
  }
  expect(paged).toEqual(all);
  expect(all).toHaveLength(240);

  const csv = await api.call(`${CURVE}/observations?limit=2`, undefined, { accept: "text/csv" });
  expect(await csv.text()).toBe(csvOf(MARKET.slice(0, 2)));
  expect(csv.headers.get("link")).toContain("from=2012-01-05");

  const { date } = MARKET[5];
  await api.call(`${CURVE}/quotes`, { date, tenors: ["10Y"], rates: [44] });
  const alert = await until("the correction's alert", async () => {
    const reply = await api.call(`${CURVE}/alerts?format=csv`);
    const lines = (await reply.text()).split("\n");
    return lines.find((line) => line.startsWith(`${date},bad-quote,`));
  });
  expect(alert).toContain(`,'${NAME},`);
  const { observations } = await api.read(`${CURVE}/days/${date}/revisions`);
  expect(observations).toHaveLength(2);
});

test("a pushed day arrives on the event stream; held days, pins and fills are acted on", async () => {
  const latestHedge = async () => (await api.read(`${CURVE}/books`))[0].latest;
  const good = MARKET[120];
  const allZero = mapRates(MARKET[121], () => 0);

  const events = await api.call("v1/events");
  await api.call(`${CURVE}/quotes`, [good, allZero]);
  await readUntil(events, new RegExp(`event: state\ndata: .*"date":"${good.date}"`));
  await until("the held day", async () => (await itemsOf(`${CURVE}/held-days`)).length === 1);
  await until("the hedge", async () => (await latestHedge()).date === good.date);

  const fillReply = await api.call(`${CURVE}/books/b/fills`, { instrument: "10y", face: 5 });
  const fill: any = await fillReply.json();
  const [version] = await itemsOf(`${CURVE}/parameters?model=kf-ns`);
  await api.call(`${CURVE}/pins/kf-ns`, { version: version.id }, {}, "PUT");
  await api.settle(NAME, allZero.date);

  await api.call(`${CURVE}/days/${allZero.date}/release`, {});
  await until("the fill", async () => (await latestHedge()).fills.includes(fill.id));
  expect(await api.read(`${CURVE}/curve`)).toMatchObject({ date: allZero.date, parameterVersion: version.id });
});

test("a dead letter can be mended and tried again", async () => {
  const value = JSON.stringify({ format: 1, type: "quotes", curve: "late", ...MARKET[0] });
  await api.publish({ topic: "curves", key: "late", value: value.slice(1) });
  const letter = await until("the letter", async () => (await itemsOf("v1/dead-letters"))[0]);

  await api.call(`v1/dead-letters/${letter.id}/retry`, { value });
  await api.settle("late", MARKET[0].date);
  expect(await itemsOf("v1/dead-letters")).toEqual([]);
});

test.each<[number, string, string, (object | string)?]>([
  [404, "v1/curves/none/curve", "no curve"],
  [404, "v1/nothing", "no such route"],
  [400, "v1/curves/%E0%A4%A", "url"],
  [400, `${CURVE}/curve?tenors=-1`, "not a tenor"],
  [400, `${CURVE}/quotes`, "date", { tenors: [], rates: [] }],
  [422, `${CURVE}/quotes`, "future", { date: "2999-01-01", tenors: [1], rates: [1] }],
  [422, `${CURVE}/files?quote=par`, "holds zero rates", "date,1Y\n2024-01-02,1.5"],
  [422, "v1/inspections", "no dates", "hello"],
  [413, "v1/inspections", "too large", "x".repeat(1_100_000)],
])("%i from %s is a problem that says why", async (status, path, detail, body) => {
  const reply = await api.call(path, body);
  expect(reply.status).toBe(status);
  expect(reply.headers.get("content-type")).toMatch(/^application\/problem\+json(;|$)/);
  expect(await reply.json()).toMatchObject({ status, detail: expect.stringContaining(detail) });
});

test("another site can neither read nor write", async () => {
  // fetch does not let a caller set the Host header.
  const [underOtherName] = await once(
    httpGet(`${api.url}v1/curves`, { headers: { host: "other.example" } }),
    "response",
  );
  underOtherName.resume();
  expect(underOtherName.statusCode).toBe(403);

  const foreign = { origin: "https://other.example" };
  const foreignRead = await api.call("v1/curves", undefined, foreign);
  expect(foreignRead.status).toBe(403);
  const foreignWrite = await api.call(`${CURVE}/files`, "x", foreign);
  expect(foreignWrite.status).toBe(403);

  const ownRead = await api.call("v1/curves", undefined, { origin: new URL(api.url).origin });
  expect(ownRead.status).toBe(200);
});

test("tokens separate reading from writing, the rate is limited, and an open address needs a token", async () => {
  const readToken = "r".repeat(16);
  const writeToken = "w".repeat(16);
  const guarded = await serveApi({ api: { readToken, writeToken, requestsPerMinute: 7 } });
  async function statusAs(token: string, path: string, body?: object) {
    const reply = await guarded.call(path, body, { authorization: `Bearer ${token}` });
    return reply.status;
  }

  const day = { date: "2024-01-02", tenors: [1], rates: [1] };
  expect(await statusAs("wrong", "v1/curves")).toBe(401);
  expect(await statusAs("wrong", "%761/curves")).toBe(401);
  expect(await statusAs("wrong", "metrics")).toBe(401);
  expect(await statusAs("wrong", "healthz")).toBe(200);
  expect(await statusAs(readToken, "v1/curves")).toBe(200);
  expect(await statusAs(readToken, "v1/curves/c/quotes", day)).toBe(403);
  expect(await statusAs(writeToken, "v1/curves/c/quotes", day)).toBe(202);
  expect(await statusAs(writeToken, "v1/curves")).toBe(429);

  const withoutToken = ["--data-dir", scratch(), "--config", file("c.yaml", "")];
  const { status, stderr } = await tenorline(["service", "api", "--host", "0.0.0.0", ...withoutToken]);
  expect(status).toBe(2);
  expect(stderr).toContain("TENORLINE_TOKEN");
});
