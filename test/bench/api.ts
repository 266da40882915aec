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

const REQUESTS = 20_000;
const CONNECTIONS = 16;
const IDLE_SECONDS = 60;
const BARE = `require("http").createServer((_, reply) => reply.end(process.argv[1])).listen(0, "127.0.0.1", function () { console.log(this.address().port) })`;
/** In the page, since Playwright's own waits look only every half second after the first few. */
const UNTIL_PAINTED = `new Promise(function look(done) {
  const isDrawn = document.querySelector('main[aria-busy="false"]');
  requestAnimationFrame(() => (isDrawn ? setTimeout(done) : look(done)));
})`;

async function rate(url: string, path: string) {
  const pool = new Pool(url, { connections: CONNECTIONS });
  let left = REQUESTS;
  const ask = async () => {
    while (left-- > 0) {
      const { statusCode, body } = await pool.request({ method: "GET", path });
      await body.dump();
      if (statusCode !== 200) throw new Error(`${path} answered ${statusCode}.`);
    }
  };
  const took = await seconds(() => Promise.all(Array.from({ length: CONNECTIONS }, ask)));
  await pool.close();
  return REQUESTS / took;
}

export async function run() {
  const settings = { books: [{ id: "pension", liability: "20Y", instruments: ["2Y", "5Y", "10Y"] }] };
  const dataDir = scratch();
  await succeed(["run", TREASURY, "--once", "--data-dir", dataDir, "--config", file("config.json", settings)]);
  const api = await serveApi(settings, dataDir);
  await sleep(5000);
  show("idle, percent of a core", [await coreShares([api.running.child.pid], IDLE_SECONDS)]);

  const path = "v1/curves/default/curve";
  const bare = track(spawn(process.execPath, ["-e", BARE, await (await api.call(path)).text()]));
  const [port] = await once(bare.stdout, "data");
  const ours = await rate(api.url, `/${path}`);
  const peer = await rate(`http://127.0.0.1:${Number(port)}`, "/");
  show("the latest curve: requests a second, those of a bare server, ratio", [[ours, peer, ours / peer]]);
  bare.kill();

  const browser = await launch();
  async function open(view: string) {
    const page = await browser.newPage();
    const took = await seconds(async () => {
      await page.goto(`${api.url}#/${view}?curve=default`);
      await page.evaluate(UNTIL_PAINTED);
    });
    await page.close();
    return took;
  }
  // The browser's own start is not the page's.
  await open("upload");
  const rows = [];
  for (const view of ["overview", "curve", "history", "hedges", "alerts", "operations"]) {
    const times = [];
    while (times.length < 5) times.push(await open(view));
    rows.push([view, times[0], median(times)]);
  }
  show("view, seconds from a new tab: the first time, the median of five", rows);
  await browser.close();
  await api.running.stop();
}
