// Every list as CSV. The tests share one curve, which gains a tenor and has void hedges and refits.
import { afterAll, beforeAll, expect, test } from "vitest";
import { keepTenors } from "../../../shared/rates/curves/curve.ts";
import { quotes } from "../../support/curves.ts";
import { apiOn, parseCsv } from "../../support/in-process-api.ts";
import { withOneQuoteMoved } from "../../support/integration.ts";
import { openPipeline, SMALL } from "../../support/pipeline.ts";

const MARKET = quotes(110);
const CURVE = "v1/curves/c";
const CORRECTED = MARKET[100];
const BOOK = "=Zürich";
const BOOKS = [
  { id: BOOK, curve: "c", liability: "30Y", instruments: ["5Y", "10Y"] },
  { id: "short", curve: "c", liability: "7Y", instruments: ["2Y", "10Y"] },
];
const PROBLEM = { kind: "load-held", severity: "critical", curve: "c", since: null, message: "A load is held." };
const LISTS = ["states", "parameters", "hedges", "risk", "positions", "alerts", "observations", "history"];

let pipeline: Awaited<ReturnType<typeof openPipeline>>;
let api: Awaited<ReturnType<typeof apiOn>>;

beforeAll(async () => {
  pipeline = await openPipeline({ defaults: SMALL, books: BOOKS, api: { port: 0 } });
  await pipeline.load(MARKET.slice(0, 30).map((day) => keepTenors(day, (tenor) => tenor !== 3)));
  await pipeline.load(MARKET.slice(30, 102));
  await pipeline.load([withOneQuoteMoved(CORRECTED, 0.01)]);
  await pipeline.load(MARKET.slice(102));
  await pipeline.undo();
  api = await apiOn(pipeline, [PROBLEM]);
});

afterAll(async () => {
  await api.stop();
  await pipeline.close();
});

test("every read in the document gives CSV, when asked by `format` or by Accept", async () => {
  const { paths } = await api.read("openapi.json");
  const reads = Object.keys(paths).filter(
    (path) => path.startsWith("/v1/") && paths[path].get && path !== "/v1/events",
  );
  expect(reads.length).toBeGreaterThan(20);

  // Only a book that was made through the API has a definition.
  const headers = { "content-type": "application/json" };
  await pipeline.load(MARKET.slice(0, 5), "d");
  await api.call("v1/curves/d/books/saved", { method: "PUT", headers, body: '{ "liability": "7Y" }' });
  await pipeline.settle();

  for (const route of reads) {
    const [curve, book] = route.endsWith("/definition") ? ["d", "saved"] : ["c", "short"];
    const path = route.replace("{curve}", curve).replace("{book}", book).replace("{date}", CORRECTED.date);
    const query = route.endsWith("/scenario") ? "?shift=25&" : "?";
    const byFormat = await api.call(`${path}${query}format=csv`);
    const byAccept = await api.call(path + query, { headers: { accept: "text/csv" } });
    const text = await byFormat.text();
    const seen = {
      documented: Object.keys(paths[route].get.responses[200].content),
      type: byFormat.headers.get("content-type"),
      disposition: byFormat.headers.get("content-disposition"),
      text,
    };
    expect.soft(seen, route).toEqual({
      documented: ["application/json", "text/csv"],
      type: "text/csv; charset=utf-8",
      disposition: expect.stringMatching(/^attachment; filename="[\w-]+\.csv"$/),
      text: await byAccept.text(),
    });
    if (!seen.disposition) continue;
    const [header] = parseCsv(text);
    expect.soft([...new Set(header)], route).toEqual(header);
  }
});

test.each(LISTS)("%s has one header for every page and range, and its pages make the whole", async (list) => {
  const [header, ...rows] = await api.table(`${CURVE}/${list}?void=true`);
  const pages = await api.pages(`${CURVE}/${list}?void=true&limit=7`);
  expect(rows.length).toBeGreaterThan(0);
  expect(pages.flatMap((page) => page.slice(1))).toEqual(rows);
  for (const page of pages) expect(page[0]).toEqual(header);

  expect(await api.table(`${CURVE}/${list}?from=2030-01-01`)).toEqual([header]);
  expect((await api.table(`${CURVE}/${list}?to=${MARKET[3].date}`))[0]).toEqual(header);
});

test("the columns are those of the whole curve, book or model", async () => {
  const headerOf = async (list: string) => (await api.table(`${CURVE}/${list}&limit=1`))[0];
  const [firstDay] = await api.records(`${CURVE}/observations?limit=1`);
  expect(firstDay).toMatchObject({ "2Y": `${MARKET[0].rates[MARKET[0].tenors.indexOf(2)]}`, "3Y": "" });

  const faces = async (query: string) => (await headerOf(`hedges?${query}`)).filter((name) => name.startsWith("face "));
  expect(await faces("")).toEqual(["face 5Y", "face 10Y", "face 2Y"]);
  expect(await faces("book=short")).toEqual(["face 2Y", "face 10Y"]);

  expect(await headerOf("parameters?")).toContain("volGain[0]");
  expect(await headerOf("parameters?model=kf-ns")).not.toContain("volGain[0]");
});

test("the cells are those of the JSON", async () => {
  const { items: hedges } = await api.read(`${CURVE}/hedges?book=short&void=true`);
  const hedgeRows = await api.records(`${CURVE}/hedges?book=short&void=true`);
  expect(hedgeRows.map((row) => [row.date, row["face 2Y"], row.void])).toEqual(
    hedges.map((hedge: any) => [hedge.date, `${hedge.positions[0]?.face ?? ""}`, hedge.void?.reason ?? ""]),
  );
  expect(hedgeRows.at(-1)?.void).not.toBe("");

  const { date, points } = await api.read(`${CURVE}/curve?at=18M,2030-06-30`);
  expect(await api.records(`${CURVE}/curve?at=18M,2030-06-30`)).toMatchObject([
    { date, tenor: "1.5", label: "18M", maturity: "", value: `${points[0].value}` },
    { date, maturity: "2030-06-30", discount: `${points[1].discount}` },
  ]);

  const { steps } = await api.read(`${CURVE}/forecast?horizon=2&tenors=2Y,10Y`);
  const forecastRows = await api.records(`${CURVE}/forecast?horizon=2&tenors=2Y,10Y`);
  expect(forecastRows).toHaveLength(4);
  expect(forecastRows[2]).toMatchObject({ horizon: "2", label: "2Y", upper: `${steps[1].upper[0]}` });

  const revisions = await api.records(`${CURVE}/days/${CORRECTED.date}/revisions`);
  const moved = revisions.filter(({ type, tenor }) => type === "observation" && Number(tenor) === CORRECTED.tenors[4]);
  expect(moved.map(({ quote }) => Number(quote))).toEqual([CORRECTED.rates[4], CORRECTED.rates[4] + 0.01]);

  expect((await api.table(`${CURVE}/dates`)).flat()).toEqual(["date", ...(await api.read(`${CURVE}/dates`))]);
  expect(await api.records("v1/status")).toMatchObject([{ kind: PROBLEM.kind, since: "", message: PROBLEM.message }]);
});

test("a book's name stays text, in the cells and in the file's name", async () => {
  const reply = await api.call(`${CURVE}/risk?format=csv&book=${encodeURIComponent(BOOK)}`);
  expect(reply.headers.get("content-disposition")).toBe(
    `attachment; filename="c-Z_rich-risk.csv"; filename*=UTF-8''c-Z%C3%BCrich-risk.csv`,
  );
  const [header, row] = parseCsv(await reply.text());
  expect(row[header.indexOf("book")]).toBe(`'${BOOK}`);
  expect(Number(row[header.indexOf("liabilities value")])).toBeLessThan(0);
});

test.each(["hedges?", "hedges?limit=3&", "loads?"])("only csv-bom puts a byte order mark before %s", async (list) => {
  const bytesOf = async (format: string) =>
    Buffer.from(await (await api.call(`${CURVE}/${list}format=${format}`)).arrayBuffer());
  const plain = await bytesOf("csv");
  expect(plain.toString()).toMatch(/^(date|id),/);
  expect((await bytesOf("csv-bom")).toString()).toBe(`\uFEFF${plain}`);
});

test.each([
  ["v1/curves/other/states?format=csv", 404],
  [`${CURVE}/risk?format=csv&book=other`, 422],
  [`${CURVE}/states?format=csv&limit=0`, 400],
  [`${CURVE}/dates?format=xlsx`, 400],
])("%s is refused as a problem", async (path, status) => {
  const reply = await api.call(path);
  expect(reply.headers.get("content-type")).toContain("application/problem+json");
  expect(reply.headers.get("content-disposition")).toBeNull();
  expect(await reply.json()).toMatchObject({ status });
});
