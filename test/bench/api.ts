// With 35 years stored: the latest curve against a bare server of the same bytes, each view's drawing, and idling.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Pool } from "undici";
import { median } from "../../shared/math/statistics.ts";
import { launch } from "../support/browser.ts";
import { file, scratch, succeed, track } from "../support/cli.ts";
import { show, TREASURY } from "../support/real-data.ts";
import { serveApi } from "../support/served.ts";
import { coreShares, seconds } from "./measure.ts";
import { secondsToPaint } from "./paint.ts";

const REQUESTS = 20_000;
const CONNECTIONS = 16;
const IDLE_SECONDS = 60;
const VIEWS = [
  "today",
  "today?date=2020-03-09",
  "curve",
  "curve?kind=forward&with=1y&with=2008-09-15&with=1994-02-04&at=50Y",
  "history",
  "history?rate=2s10s&months=all",
  "models",
  "models?model=ekf-ns&months=all",
  "book",
  "book?months=all",
  "book-setup",
  "alerts",
  "operations",
  "upload",
];

/** Answers every request with its first argument, and prints its port. */
const BARE_SERVER = `
  const server = require("http").createServer((_, reply) => reply.end(process.argv[1]));
  server.listen(0, "127.0.0.1", () => console.log(server.address().port));
`;

async function requestsPerSecond(url: string, path: string) {
  const pool = new Pool(url, { connections: CONNECTIONS });
  let left = REQUESTS;
  async function keepAsking() {
    while (left > 0) {
      left -= 1;
      const { statusCode, body } = await pool.request({ method: "GET", path });
      await body.dump();
      if (statusCode !== 200) throw new Error(`${path} answered ${statusCode}.`);
    }
  }

  const took = await seconds(() => Promise.all(Array.from({ length: CONNECTIONS }, keepAsking)));
  await pool.close();
  return REQUESTS / took;
}

async function showThroughput(url: string) {
  const path = "v1/curves/default/curve";
  const reply = await fetch(url + path);
  const bareServer = track(spawn(process.execPath, ["-e", BARE_SERVER, await reply.text()]));
  const [port] = await once(bareServer.stdout, "data");

  const ours = await requestsPerSecond(url, `/${path}`);
  const bare = await requestsPerSecond(`http://127.0.0.1:${Number(port)}`, "/");
  show("the latest curve: requests a second, those of a bare server, ratio", [[ours, bare, ours / bare]]);
  bareServer.kill();
}

async function showPaintTimes(url: string) {
  const browser = await launch();
  // The browser's own start is not the page's.
  await (await browser.newPage()).goto(`${url}healthz`);

  const rows = [];
  for (const view of VIEWS) {
    const times = [];
    while (times.length < 5) times.push(await secondsToPaint(browser, url, view));
    rows.push([view, times[0].took, median(times.map(({ took }) => took)), times[0].withLateCards]);
  }
  show("view, seconds from a new tab: the first time, the median of five, the first time with its late cards", rows);
  await browser.close();
}

/** Fifty years of payments, seven bonds, and swaps and futures to hedge with. It is valued on each of the 8,756 days. */
function pensionBook() {
  const liability = Array.from({ length: 50 }, (_, i) => ({
    date: `${2025 + i}-12-31`,
    amount: 1e4 * Math.round(1300 * Math.exp(-(((i - 13) / 17) ** 2))),
  }));
  const holdings = [2026, 2029, 2034, 2041, 2049, 2050, 2054].map((year) => ({
    id: `T 4.25 ${year}`,
    coupon: 4.25,
    maturity: `${year}-05-15`,
    face: 25e6,
  }));
  const instruments = ["swap:10Y", "swap:20Y", "swap:30Y", "future:ZN", "future:UB"];
  const trading = { instruments, costYieldBp: 0.25, mandate: { hedgeRatio: 0.9 } };
  return { id: "pension", liability, holdings, holdingsDate: "2024-06-28", goLive: "2024-06-28", ...trading };
}

export async function run() {
  const settings = { books: [pensionBook()] };
  const dataDir = scratch();
  await succeed(["run", TREASURY, "--once", "--data-dir", dataDir, "--config", file("config.json", settings)]);
  const { url, running } = await serveApi(settings, dataDir);

  await sleep(5000);
  show("idle, percent of a core", [await coreShares([running.child.pid], IDLE_SECONDS)]);
  await showThroughput(url);
  await showPaintTimes(url);
  await running.stop();
}
