// Each publisher's layout and traps, from a local server. The live endpoints are never called.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { addDays, dateOf } from "../../shared/rates/dates/dates.ts";
import { toCsv } from "../../shared/util/csv.ts";
import { file, json, scratch, start, succeed, tenorline, until } from "../support/cli.ts";
import { bytes, workbook } from "../support/curves.ts";
import { serve } from "../support/http.ts";

const TODAY = dateOf(new Date());
const DATES = [45, 44, 12, 11].map((days) => addDays(TODAY, -days));
const TENORS = [1, 2, 5, 10];
const RATES = DATES.map((_, t) => TENORS.map((_, i) => (300 + 10 * i + t) / 100));
const rows = (write: (date: string) => string, keep = (_: string) => true) =>
  DATES.flatMap((date, t) => (keep(date) ? [[write(date), ...RATES[t]]] : []));
const isThisMonth = (date: string) => date.slice(0, 7) === TODAY.slice(0, 7);
const PLAIN = toCsv([["date", ...TENORS.map((tenor) => `${tenor}Y`)], ...rows(String)]);
const quiet = { alerts: { "stale-feed": { enabled: false } } };

const PUBLISHERS: Record<string, [quote: string, reply: (url: string) => string | Uint8Array]> = {
  "us-treasury": [
    "par",
    (url) => {
      const year = rows(
        (date) => `${date.slice(5, 7)}/${date.slice(8)}/${date.slice(0, 4)}`,
        (date) => url.includes(`/${date.slice(0, 4)}/`),
      ).reverse();
      return year.length > 0 ? toCsv([["Date", ...TENORS.map((tenor) => `${tenor} Yr`)], ...year]) : "";
    },
  ],
  ecb: [
    "zero",
    () =>
      toCsv([
        ["KEY", "FREQ", "REF_AREA", "DATA_TYPE_FM", "TIME_PERIOD", "OBS_VALUE", "TITLE"],
        ...TENORS.flatMap((tenor, i) =>
          DATES.map((date, t) => [
            `YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_${tenor}Y`,
            "B",
            "U2",
            `SR_${tenor}Y`,
            date,
            RATES[t][i],
            `Spot rate, ${tenor}-year maturity`,
          ]),
        ),
      ]),
  ],
  fred: [
    "par",
    () =>
      zipSync({
        "README.txt": bytes("notes"),
        "daily.csv": bytes(
          toCsv([
            ["observation_date", ...TENORS.map((tenor) => `DGS${tenor}`)],
            ...rows(String),
            [addDays(TODAY, -10), ".", ".", ".", "."],
          ]),
        ),
      }),
  ],
  "japan-mof": [
    "par",
    (url) => {
      const table = toCsv([
        ["Interest Rate", "", "", "", "(Unit : %)"],
        ["Date", ...TENORS.map((tenor) => `${tenor}Y`)],
        ...rows(
          (date) => date.replaceAll("-", "/"),
          (date) => !url.includes("historical") || !isThisMonth(date),
        ),
      ]);
      return Buffer.concat([
        bytes(`${table},,,,\n`),
        Buffer.of(0x81, 0xa6),
        bytes("If you cannot download, clear the cache,,,,\n"),
      ]);
    },
  ],
  "bank-of-england": [
    "zero",
    (url) => {
      const sheet = (shift: number) => [
        [null, "UK nominal spot curve"],
        [],
        ["Maturity"],
        ["years:", ...TENORS],
        ["Refresh"],
        ...rows(String).map(([date, ...rates]) => [date, ...rates.map((rate: any) => rate + shift)]),
      ];
      const book = workbook({ info: [["notes"]], "2. fwd curve": sheet(1), "4. spot curve": sheet(0) });
      return zipSync({
        [`GLC Nominal daily data${url.includes("latest") ? " current month" : "_2025 to present"}.xlsx`]: book,
        "GLC Real daily data.xlsx": workbook({ "4. spot curve": sheet(-2) }),
      });
    },
  ],
};

const deploy = (feed: object) => [
  "--data-dir",
  scratch(),
  "--config",
  file("config.json", { curves: [{ id: "default", feed, ...quiet }] }),
];
const stored = async (where: string[]) =>
  (await json(["export", "observations", ...where])).map(({ rates }: any) => rates);

test.each(Object.keys(PUBLISHERS))("%s is backfilled", async (source) => {
  const [quote, reply] = PUBLISHERS[source];
  const server = await serve(({ url }, response) => response.end(reply(url)));
  const where = deploy({ source, baseUrl: server.url, from: DATES[0] });
  await succeed(["run", "--once", ...where]);
  expect(await stored(where)).toEqual(RATES);
  expect((await json(["status", ...where])).curves[0].convention).toMatch(new RegExp(`^${quote}`));
});

test("polls bring the publisher's corrections, after waiting as long as the server asks", async () => {
  let text = PLAIN;
  const server = await serve((_, response) =>
    server.requests.length === 1 ? response.writeHead(429, { "retry-after": "2" }).end() : response.end(text),
  );
  const where = deploy({ source: `${server.url}/curve.csv`, poll: "* * * * * *" });
  const running = start(["run", "--port", "0", ...where]);
  const isStored = (rate: number) =>
    stored(where).then(
      (days) => days[3]?.[3] === rate,
      () => false,
    );
  await until("the backfill", () => isStored(3.33));
  text = PLAIN.replace("3.33", "3.35");
  await until("the correction", () => isStored(3.35));
  expect(await running.stop()).toMatchObject({ status: 0, stderr: expect.stringMatching(/"seconds":2.*429/) });
  expect((await json(["export", "observations", ...where])).map(({ revision }: any) => revision)).toEqual([1, 1, 1, 2]);
});

test.each<[string, (response: any) => unknown]>([
  ["a web page", (response) => response.end("<!doctype html><title>Maintenance</title>")],
  ["empty", (response) => response.end()],
  [
    "cut off before",
    (response) => response.writeHead(200, { "content-length": 9999 }).write(PLAIN, () => response.destroy()),
  ],
  ["cut off within a row", (response) => response.end(PLAIN.slice(0, -8))],
  ["timed out", () => {}],
])("a reply that is %s names the source, changes nothing, and is tried again", async (fault, answer) => {
  const server = await serve((_, response) => answer(response));
  const where = deploy({ source: `${server.url}/curve.csv?key=hidden`, retries: 1, timeoutSeconds: 1 });
  const { status, stderr } = await tenorline(["run", "--once", ...where]);
  expect(status).toBe(1);
  expect(server.requests.length).toBe(2);
  expect(stderr.includes("hidden")).toBe(false);
  expect(stderr).toMatch(new RegExp(`/curve.csv: .*${fault}.*Nothing was changed`));
  expect((await json(["status", ...where])).curves).toEqual([]);
  server.close();
});

test("the proxy variables are honoured", async () => {
  const origin = await serve((_, response) => response.end());
  const proxy = await serve((_, response) => response.end(PLAIN));
  await succeed(["run", "--once", "--feed", `${origin.url}/curve.csv`, "--data-dir", scratch()], {
    env: { http_proxy: proxy.url, no_proxy: "" },
  });
  expect(origin.requests.length).toBe(0);
  expect(proxy.requests[0].url).toEqual(`${origin.url}/curve.csv`);
});

test("a watched folder takes each new file, and a bad one keeps no other out", async () => {
  const folder = scratch();
  const where = deploy({ source: folder });
  const running = start(["run", "--port", "0", ...where]);
  writeFileSync(join(folder, "a.csv"), "nothing of use");
  writeFileSync(join(folder, "b.csv"), PLAIN);
  await until("the file", () =>
    stored(where).then(
      (days) => days.length === 4,
      () => false,
    ),
  );
  expect((await running.stop()).stderr).toContain("a.csv: no dates were found");
});
