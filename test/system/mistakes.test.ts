// An operator's mistakes and their cures, with the built command.
import { expect, test } from "vitest";
import { file, json, scratch, start, succeed, tenorline, until } from "../support/cli.ts";
import { csvOf, quotes } from "../support/curves.ts";
import { mapRates } from "../support/days.ts";
import { withOneQuoteMoved } from "../support/integration.ts";
import { otherMarket, yearsOff } from "../support/mistakes.ts";
import { QUICK } from "../support/pipeline.ts";

const MARKET = quotes(50);
const SETTINGS = { defaults: QUICK, books: [{ id: "b", liability: "30Y", instruments: ["5Y", "10Y"] }] };
const csv = (days: Parameters<typeof csvOf>[0]) => file("curve.csv", csvOf(days));
const datesOf = (rows: readonly { date: string }[]) => rows.map(({ date }) => date);

async function withHistory() {
  const where = ["--data-dir", scratch(), "--config", file("config.json", SETTINGS)];
  await succeed(["run", csv(MARKET.slice(0, 40)), "--once", ...where]);
  return where;
}

test("a mistyped year stops no hedge, and once let in it can be withdrawn with no pipeline running", async () => {
  const where = await withHistory();
  const typo = yearsOff(MARKET[40], 1);
  const { stderr } = await tenorline(["push", csv([typo]), ...where]);
  await succeed(["run", "--once", ...where]);
  await succeed(["run", csv(MARKET.slice(40, 45)), "--once", ...where]);
  expect(datesOf(await json(["export", "hedges", ...where]))).toEqual(datesOf(MARKET.slice(0, 45)));
  expect(stderr).toMatch(/held.*days after the curve's newest day.*tenorline release/);

  await succeed(["release", typo.date, ...where]);
  await succeed(["run", csv(MARKET.slice(45)), "--once", ...where]);
  const { problems } = await json(["status", ...where]);
  expect(problems).toMatchObject([{ kind: "day-ahead", subject: typo.date }]);
  const said = await succeed(["withdraw", "--from", typo.date, "--to", typo.date, ...where]);
  expect(said).toContain(`newest day is ${MARKET[49].date}`);
  expect(said).toContain("Made void: 1 hedge");

  const hedges = await json(["export", "hedges", "--revisions", ...where]);
  expect(datesOf(hedges)).toEqual(datesOf([...MARKET, typo]));
  expect(datesOf(hedges.filter((hedge: any) => hedge.void))).toEqual([typo.date]);
});

test("the wrong file overwrites nothing until it is released, and undo restores what it overwrote", async () => {
  const where = await withHistory();
  const states = await json(["export", "states", ...where]);
  const { stderr } = await tenorline(["run", csv(otherMarket(MARKET.slice(21, 42))), "--once", ...where]);
  expect(await json(["export", "states", ...where])).toEqual(states);

  const [, load] = /another market.*--load (\w+)/.exec(stderr)!;
  await succeed(["release", "--load", load, ...where]);
  expect(await succeed(["undo", ...where])).toMatch(/21 days.*earlier quotes restored/);
  expect(await json(["export", "states", ...where])).toEqual(states);
  expect(await succeed(["export", "loads", ...where])).toMatch(new RegExp(`${load},.*,undone,`));

  const nothing = await tenorline(["withdraw", "--from", "2001-01-01", "--to", "2001-12-31", ...where]);
  expect(nothing).toMatchObject({ status: 2, stderr: expect.stringContaining("Nothing was withdrawn") });
});

test("a curve that is deleted and loaded again gives no state or hedge an old identity", async () => {
  const where = await withHistory();
  async function identities() {
    const states = await json(["export", "states", "--revisions", ...where]);
    const hedges = await json(["export", "hedges", ...where]);
    return [...states.map(({ date, revision }: any) => `${date} ${revision}`), ...hedges.map(({ id }: any) => id)];
  }
  const deleted = await identities();
  await succeed(["delete", "--curve", "default", ...where]);
  await succeed(["run", csv(MARKET.map((day) => mapRates(day, (rate) => rate + 0.1))), "--once", ...where]);
  expect((await identities()).filter((identity) => deleted.includes(identity))).toEqual([]);
});

test("the API tells what a load changes, and releases, undoes and withdraws", async () => {
  const where = await withHistory();
  const running = start(["run", "--port", "0", ...where]);
  const [, address] = await until("the API", () => /Dashboard: (\S+)/.exec(running.output.stdout));
  async function call(path: string, body?: object) {
    const post = body && {
      method: "POST",
      body: JSON.stringify(body),
      headers: { "content-type": "application/json" },
    };
    const reply = await fetch(`${address}v1/curves/default/${path}`, post);
    return { code: reply.status, ...(await reply.json()) };
  }
  const untilLatestIs = (status: string) =>
    until(status, async () => (await call("loads")).items.at(-1).status === status);
  const quotesNow = async () => (await call("observations")).items.map(({ id }: any) => id);
  const original = await quotesNow();

  const wrong = await call("quotes", [withOneQuoteMoved(MARKET[38], 0.05), MARKET[40]]);
  expect(wrong).toMatchObject({ code: 202, changedQuotes: 1, changedDays: 1, held: null });
  await until("the load", async () => (await quotesNow()).length === 41);
  expect(await call("undo", {})).toMatchObject({ code: 202, id: wrong.load });
  await untilLatestIs("undone");
  expect(await quotesNow()).toEqual(original);
  expect(await call("undo", { load: wrong.load })).toMatchObject({ code: 422 });

  const typo = yearsOff(MARKET[40], 1);
  const { load, held } = await call("quotes", typo);
  expect(held).toMatchObject({ days: 1 });
  await untilLatestIs("held");
  await call(`loads/${load}/release`, {});
  await until("its hedge", async () => (await call("hedges")).items.at(-1).date === typo.date);

  expect(await call("withdraw", { from: typo.date, to: typo.date })).toMatchObject({ code: 202, days: 1 });
  await until("the void hedge", async () => (await call("hedges?void=true")).items.at(-1).void);
  expect(await quotesNow()).toEqual(original);
  await running.stop();
});
