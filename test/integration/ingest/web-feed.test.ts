// Polls of a publisher whose files come packed in other ways, or of which only some can be read.
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { openHttp } from "../../../infra/net/http.ts";
import { readSources } from "../../../infra/system/files.ts";
import { listFolder } from "../../../infra/system/folder.ts";
import { startIngest } from "../../../services/ingest/service.ts";
import { toCsv } from "../../../shared/util/csv.ts";
import { digest } from "../../../shared/util/digest.ts";
import { file } from "../../support/cli.ts";
import { bytes } from "../../support/curves.ts";
import { serve } from "../../support/http.ts";
import { testPipeline } from "../../support/integration.ts";
import { QUICK } from "../../support/pipeline.ts";
import { workbook } from "../../support/workbook.ts";

/** A Wednesday. The newest day that the Bank of England can have out is the Tuesday. */
const NOW = new Date("2025-03-19T15:00Z");
const ARCHIVED = ["2025-01-06", "2025-01-07", "2025-02-27", "2025-02-28"];
const THIS_MONTH = ["2025-03-17", "2025-03-18"];
const RATES = [4, 4.1, 4.2, 4.3];

function zipOf(dates: string[]) {
  const rows = dates.map((date) => [date, ...RATES]);
  const sheet = [[null, "UK nominal spot curve"], [], ["Maturity"], ["years:", 1, 2, 5, 10], ["Refresh"], ...rows];
  return zipSync({ "GLC Nominal daily data.xlsx": workbook({ "4. spot curve": sheet }) });
}

const wrapped = (zip: Uint8Array) =>
  zipSync({
    "Latest Yield Curve data (current month).zip": zip,
    "__MACOSX/._Latest Yield Curve data (current month).zip": bytes("no zip"),
    "uknom.gif": bytes("GIF89a"),
  });

const BROKEN = bytes("<html><title>Maintenance</title></html>");
const BUSY = bytes("Too many requests");

/** A curve fed by a local Bank of England, whose two files the test can change. */
async function fedCurve(files: { archive: Uint8Array; month: Uint8Array }, defaults = {}, entry = {}) {
  const server = await serve(({ url, headers }, response) => {
    const content = url.includes("latest") ? files.month : files.archive;
    if (content === BUSY) return response.writeHead(429, { "retry-after": "900" }).end();
    const etag = `"${digest([...content])}"`;
    return headers["if-none-match"] === etag
      ? response.writeHead(304).end()
      : response.writeHead(200, { etag }).end(content);
  });
  const feed = { source: "bank-of-england", baseUrl: server.url, from: ARCHIVED[0], retries: 0, rereadDays: 0 };
  const configured = { defaults: { ...QUICK, ...defaults }, curves: [{ id: "c", feed, ...entry }] };
  const pipeline = await testPipeline(configured, { services: ["filter"] });

  /** Resolves with what went wrong, if anything. */
  async function poll() {
    const context = { ...pipeline, clock: { ...pipeline.clock, now: () => NOW } };
    const adapters = { http: openHttp({}), readFiles: readSources, listFolder, pause: async () => {} };
    const ingest = await startIngest(context, adapters, { once: true });
    await ingest.stop();
    await pipeline.settle();
    return ingest.failure?.()?.message;
  }
  const dates = async () =>
    (await pipeline.head()) ? (await pipeline.list("observations")).map(({ date }) => date) : [];
  const goLive = async () => (await pipeline.head()).setup.goLive;
  return { pipeline, server, poll, dates, goLive };
}

test("a workbook is found in a zip within the zip", async () => {
  const { poll, dates } = await fedCurve({
    archive: wrapped(wrapped(zipOf(ARCHIVED))),
    month: wrapped(zipOf(THIS_MONTH)),
  });
  expect(await poll()).toBeUndefined();
  expect(await dates()).toEqual([...ARCHIVED, ...THIS_MONTH]);
});

test("zips are opened only so deep", async () => {
  const { poll } = await fedCurve({ archive: zipOf(ARCHIVED), month: wrapped(wrapped(wrapped(zipOf(THIS_MONTH)))) });
  expect(await poll()).toMatch(/latest-yield-curve-data.zip\): it holds zips more than 3 deep/);
});

test("when the newest file is bad the archive is kept, and the curve goes live as if both had come", async () => {
  const files = { archive: zipOf(ARCHIVED), month: BROKEN };
  const { poll, dates, goLive } = await fedCurve(files);
  const fault = await poll();
  expect(await dates()).toEqual(ARCHIVED);
  expect(fault).toMatch(/latest-yield-curve-data.zip.*a web page.*was kept/);

  files.month = zipOf(THIS_MONTH);
  expect(await poll()).toBeUndefined();
  expect(await dates()).toEqual([...ARCHIVED, ...THIS_MONTH]);
  expect(await goLive()).toBe("2025-03-18");
});

test("a go-live date of the user's stands though the newest file is bad", async () => {
  const { poll, goLive } = await fedCurve({ archive: zipOf(ARCHIVED), month: BROKEN }, { goLive: "2025-02-27" });
  await poll();
  expect(await goLive()).toBe("2025-02-27");
});

test("when the archive is bad the newest days are kept, and the gap is asked for until it is filled", async () => {
  const files = { archive: BROKEN, month: zipOf(THIS_MONTH.slice(0, 1)) };
  const { poll, dates, goLive, server } = await fedCurve(files);
  expect(await poll()).toContain("glcnominalddata.zip");
  files.month = zipOf(THIS_MONTH);
  expect(await poll()).toContain("glcnominalddata.zip");
  expect(await dates()).toEqual(THIS_MONTH);

  files.archive = zipOf(ARCHIVED);
  expect(await poll()).toBeUndefined();
  expect(await dates()).toEqual([...ARCHIVED, ...THIS_MONTH]);
  expect(await goLive()).toBe("2025-03-17");

  server.requests.length = 0;
  await poll();
  expect(server.requests.map(({ url }) => url)).toEqual([expect.stringContaining("latest")]);
});

test("a curve's own files do not make it go live early while its feed is away", async () => {
  const files = { archive: BUSY, month: zipOf(THIS_MONTH) };
  const history = file(
    "history.csv",
    toCsv([
      ["date", "1Y", "2Y", "5Y", "10Y"],
      ["2025-01-03", ...RATES],
    ]),
  );
  const { poll, dates, goLive, server } = await fedCurve(files, {}, { files: [history] });
  expect(await poll()).toContain("429");
  expect(server.requests, "a server that asks for a pause is left alone").toHaveLength(1);
  expect(await dates()).toEqual(["2025-01-03"]);
  expect(await goLive()).toBe("2025-03-18");
});
