import { expect, test } from "vitest";
import { dateOf, daysBetween } from "../../shared/rates/dates/dates.ts";
import { json, scratch, start, until } from "../support/cli.ts";
import { csvOf, quotes } from "../support/curves.ts";

async function startIn(cwd: string) {
  const running = start(["run", "--port", "0"], { cwd });
  const address = await until("the address", () => /Dashboard: (\S+)/.exec(running.output.stdout)?.[1]);
  const call = (path: string, request?: RequestInit) => fetch(`${address}v1/${path}`, request);
  return { ...running, call, read: async (path: string): Promise<any> => (await call(path)).json() };
}

test("the demo starts again on its own folder, comes to rest on a recent day, and keeps what was uploaded", async () => {
  const cwd = scratch();
  const interrupted = await startIn(cwd);
  await until("the first table", () => interrupted.output.stdout.includes("demo-eur (simulated)"));
  expect((await interrupted.stop()).status).toBe(0);

  const demo = await startIn(cwd);
  const shock = await until("the last day", async () => {
    const { items = [] } = await demo.read("curves/demo/alerts");
    return items.find(({ rule, status }: any) => rule === "shock" && status === "open");
  });
  const age = daysBetween(shock.date, dateOf(new Date()));
  expect(age).toBeGreaterThanOrEqual(1);
  expect(age).toBeLessThanOrEqual(5);
  const list = await until("its trades", async () => {
    const latest = await demo.read("curves/demo/books/demo pension/trades");
    return latest.date === shock.date && latest;
  });
  expect(list.trades).not.toEqual([]);

  for (const model of ["gas-curve", "ekf-ns", "gas-t-1tv"]) {
    const { items } = await demo.read(`curves/demo/parameters?model=${model}`);
    expect(items.filter(({ verdict }: any) => verdict === "accepted").length, model).toBeGreaterThanOrEqual(3);
  }
  expect((await demo.read("curves")).items).toMatchObject([
    { curve: "demo", simulated: true, lastDate: shock.date },
    { curve: "demo-eur", simulated: true },
  ]);

  const upload = await demo.call("curves/mine/files", { method: "POST", body: csvOf(quotes(30)) });
  expect(upload.ok).toBe(true);
  expect((await demo.stop()).status).toBe(0);

  const states = await json(["run", "--once"], { cwd });
  expect(states).toMatchObject(["gas-curve", "ekf-ns", "gas-t-1tv"].map((model) => ({ curve: "mine", model })));
  expect(await json(["export", "observations", "--curve", "mine"], { cwd })).toHaveLength(30);
});
