// The built program on feeds from a local server. The live endpoints are never called.

import { writeFileSync } from "node:fs";
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import { VERSION } from "../../infra/system/version.ts";
import { file, json, scratch, start, succeed, tenorline, until } from "../support/cli.ts";
import { serve } from "../support/http.ts";
import { FAKE_PUBLISHERS, PLAIN_CSV, PUBLISHED_DATES, PUBLISHED_RATES } from "../support/publishers.ts";

/** The flags of a new deployment with this feed. */
function deploymentWith(feed: object, read = {}) {
  const curve = { id: "default", feed, read, alerts: { "stale-feed": { enabled: false } } };
  return ["--data-dir", scratch(), "--config", file("config.json", { curves: [curve] })];
}

const observationsIn = (where: string[]): Promise<any[]> => json(["export", "observations", ...where]);

/** The export fails until the curve exists, which counts as no days yet. */
function untilStored(what: string, where: string[], isThere: (days: any[]) => boolean) {
  return until(what, async () => isThere(await observationsIn(where).catch(() => [])));
}

test.each(Object.keys(FAKE_PUBLISHERS))("%s is backfilled", async (source) => {
  const { quote, replyTo } = FAKE_PUBLISHERS[source];
  const server = await serve(({ url }, response) => response.end(replyTo(url)));
  const where = deploymentWith({ source, baseUrl: server.url, from: PUBLISHED_DATES[0] });
  await succeed(["run", "--once", ...where]);

  const days = await observationsIn(where);
  expect(days.map(({ rates }) => rates)).toEqual(PUBLISHED_RATES);
  const { curves } = await json(["status", ...where]);
  expect(curves[0].convention).toMatch(new RegExp(`^${quote}`));
});

test("polls bring the publisher's corrections, after waiting as long as the server asks", async () => {
  let published = PLAIN_CSV;
  const server = await serve((_, response) => {
    if (server.requests.length === 1) response.writeHead(429, { "retry-after": "2" }).end();
    else response.end(published);
  });
  const where = deploymentWith({ source: `${server.url}/curve.csv`, poll: "* * * * * *" });
  const running = start(["run", "--port", "0", ...where]);
  await untilStored("the backfill", where, (days) => days[3]?.rates[3] === 3.33);

  published = PLAIN_CSV.replace("3.33", "3.35");
  await untilStored("the correction", where, (days) => days[3]?.rates[3] === 3.35);

  const { status, stderr } = await running.stop();
  expect(status).toBe(0);
  expect(stderr).toMatch(/"seconds":2.*429/);
  const days = await observationsIn(where);
  expect(days.map(({ revision }) => revision)).toEqual([1, 1, 1, 2]);
});

function breakOff(response: ServerResponse) {
  response.writeHead(200, { "content-length": 9999 });
  response.write(PLAIN_CSV, () => response.destroy());
}

test.each<[string, (response: ServerResponse) => unknown]>([
  ["a web page", (response) => response.end("<!doctype html><title>Maintenance</title>")],
  ["empty", (response) => response.end()],
  ["cut off before", breakOff],
  ["cut off within a row", (response) => response.end(PLAIN_CSV.slice(0, -8))],
  ["timed out", () => {}],
])("a reply that is %s names the source, changes nothing, and is tried again", async (fault, answer) => {
  const server = await serve((_, response) => answer(response));
  const where = deploymentWith({ source: `${server.url}/curve.csv?key=hidden`, retries: 1, timeoutSeconds: 1 });

  const { status, stderr } = await tenorline(["run", "--once", ...where]);
  expect(status).toBe(1);
  expect(server.requests).toHaveLength(2);
  expect(stderr).not.toContain("hidden");
  expect(stderr.includes("`user-agent` in the feed's `headers`")).toBe(fault === "timed out");
  expect(stderr).toMatch(new RegExp(`/curve.csv: .*${fault}.*Nothing was changed`));

  const { curves } = await json(["status", ...where]);
  expect(curves).toEqual([]);
  server.close();
});

test("a request names the program, its version and its runtime, or the user's choice even after a redirect", async () => {
  const mirror = await serve((_, response) => response.end(PLAIN_CSV));
  const origin = await serve((_, response) => response.writeHead(302, { location: mirror.url }).end());
  const curves = [
    { id: "usual", feed: origin.url },
    { id: "own", feed: { source: origin.url, headers: { "User-Agent": "desk/2", "x-key": "hidden" } } },
  ];
  await succeed(["run", "--once", "--data-dir", scratch(), "--config", file("config.json", { curves })]);

  const agents = mirror.requests.map(({ headers }) => headers["user-agent"]);
  expect(agents.sort()).toEqual(["desk/2", `tenorline/${VERSION} node/${process.versions.node}`]);
  expect(JSON.stringify(mirror.requests)).not.toContain("hidden");
});

test("the proxy variables are honoured", async () => {
  const origin = await serve((_, response) => response.end());
  const proxy = await serve((_, response) => response.end(PLAIN_CSV));
  const feed = `${origin.url}/curve.csv`;
  const env = { http_proxy: proxy.url, no_proxy: "" };
  await succeed(["run", "--once", "--feed", feed, "--data-dir", scratch()], { env });

  expect(origin.requests).toHaveLength(0);
  expect(proxy.requests[0].url).toBe(feed);
});

test("a watched folder takes each new file, and a bad one keeps no other out", async () => {
  const folder = scratch();
  const where = deploymentWith({ source: folder });
  const running = start(["run", "--port", "0", ...where]);
  writeFileSync(join(folder, "a.csv"), "nothing of use");
  writeFileSync(join(folder, "b.csv"), PLAIN_CSV);
  await untilStored("the file", where, (days) => days.length === 4);

  const { stderr } = await running.stop();
  expect(stderr).toContain("a.csv: no dates were found");
});

test("the configuration says what a feed's columns hold", async () => {
  const folder = scratch();
  writeFileSync(join(folder, "a.csv"), "Sent,Obs,Short,Long\n2024-06-30,2024-01-02,4.31,3.95\n");
  const where = deploymentWith({ source: folder }, { columns: { Obs: "date", Short: "2Y", Long: "10Y" } });
  await succeed(["run", "--once", ...where]);
  expect(await observationsIn(where)).toMatchObject([{ date: "2024-01-02", tenors: [2, 10], rates: [4.31, 3.95] }]);
});
