// The market's views, uploads of rates, alerts and signing in. book.test.ts has a book's path, and opens every view.
import type { Page, Route } from "playwright-core";
import { describe, expect, test } from "vitest";
import { longDate, shortDate } from "../../services/api/dashboard/format.ts";
import { alertLink } from "../../shared/alerts/address.ts";
import { rateAt } from "../../shared/rates/curves/curve.ts";
import { file, until } from "../support/cli.ts";
import { csvOf, parQuotes, quotes, without } from "../support/curves.ts";
import {
  browserForSuite,
  cardOf,
  csvRecords,
  HOSTILE,
  hasChromium,
  openView,
  press,
  untilDrawn,
  untilShown,
  uploadRates,
} from "../support/dashboard.ts";
import { mapRates, shocked } from "../support/days.ts";
import { SMALL } from "../support/pipeline.ts";
import { serveApi } from "../support/served.ts";

const MARKET = quotes(125);
const HOSTILE_PATH = `v1/curves/${encodeURIComponent(HOSTILE)}`;
const ONE_MODEL = { models: ["gas-curve"] };

const untilDayShown = (page: Page, { date }: { date: string }) => untilShown(page, longDate(date));
const answerTo = (page: Page, question: string) => cardOf(page, question).locator("strong").innerText();

async function copiedLink(page: Page): Promise<string> {
  await press(page, "Copy link");
  await untilShown(page, "Copied: ");
  return page.evaluate("navigator.clipboard.readText()");
}

async function signIn(page: Page, token: string) {
  await page.getByLabel("Token").fill(token);
  await page.keyboard.press("Enter");
}

describe.skipIf(!hasChromium)("the dashboard", () => {
  const visit = browserForSuite();

  test("the first screen follows a new day, a shared link does not, and an alert's link leads to its day", async () => {
    const api = await serveApi({ defaults: SMALL, books: [{ id: HOSTILE, curve: HOSTILE, liability: "30Y" }] });
    const { page, faults } = await visit(api.url);
    await untilShown(page, "No curve yet");
    await uploadRates(page, file("yields.csv", csvOf(MARKET.slice(0, 120))), HOSTILE);
    await untilDayShown(page, MARKET[119]);
    expect(await answerTo(page, "Must I do anything?")).toBe("Only upload newer rates");
    const shared = await copiedLink(page);

    const jump = shocked(MARKET[120]);
    await api.call(`${HOSTILE_PATH}/quotes`, jump);
    await api.settle(HOSTILE, jump.date);
    await untilShown(page, "Yes: a rare move");
    await cardOf(page, "What did it do to my books?").getByText(`${HOSTILE} gained`).waitFor();
    // A drawing that began before the services were through has only some of the day's news. The next has all.
    await expect.poll(() => answerTo(page, "Must I do anything?"), { timeout: 30_000 }).toMatch(/^Yes: \d alerts?$/);
    const [, change, level] = /^10Y rose (.+) bp to (.+)%$/.exec(await answerTo(page, "What moved?")) ?? [];
    expect(Number(level)).toBeCloseTo(rateAt(jump, 10)!, 3);
    expect(Number(change)).toBeCloseTo(100 * (rateAt(jump, 10)! - rateAt(MARKET[119], 10)!), 1);

    await page.goto(shared);
    await untilDayShown(page, MARKET[119]);

    const { items } = await api.read(`${HOSTILE_PATH}/alerts?from=${jump.date}`);
    await page.goto(
      alertLink(
        api.url,
        items.find(({ rule }: any) => rule === "shock"),
      )!,
    );
    await untilShown(page, `Zero rates of ${longDate(jump.date)}`);
    await page.locator("article:has-text('Large move')").getByRole("button", { name: "Acknowledge" }).press("Enter");
    await page.locator("article .badge:has-text('acknowledged')").waitFor();

    for (const t of [119, 118]) {
      await page.getByRole("slider").press("ArrowLeft");
      await untilDayShown(page, MARKET[t]);
    }
    await page.reload();
    await untilDayShown(page, MARKET[118]);

    await page.emulateMedia({ colorScheme: "dark" });
    await openView(page, "Alerts");
    await page.getByLabel("Kind").selectOption("shock");
    await untilShown(page, "Stop sending alerts of the kind");
    await press(page, "1 day");
    await untilShown(page, "Nobody is sent alerts of the kind “Large move” until");
    await page.goto(`${api.url}#/models?${new URLSearchParams({ curve: HOSTILE, model: "gas-t-1tv" })}`);
    await untilShown(page, "How far the model misses the quotes");
    await page.getByRole("button", { name: "Pin", exact: true }).first().click();
    await page.locator(".badge:has-text('pinned')").waitFor();
    expect(await page.locator("main img").count()).toBe(0);
    expect(faults).toEqual([]);

    await api.running.stop();
    await untilShown(page, "Disconnected");
    await serveApi({}, api.dataDir, Number(new URL(api.url).port));
    await untilShown(page, "● connected");
  });

  test("a file that is refused shows its first rows, and is read once its columns and its date are given", async () => {
    const api = await serveApi({ defaults: SMALL });
    const { page } = await visit(api.url);
    await untilShown(page, "No curve yet");
    await openView(page, "Upload");
    const content = `Short,Middle,Long,${HOSTILE.replaceAll(",", "")}\n3.95,4.12,4.31,7\n`;
    await page.getByLabel("A file of yields").setInputFiles(file("one-day.csv", content));
    await untilShown(page, "no dates were found");
    expect(await page.locator("main pre").innerText()).toMatch(/3\.95 +\| 4\.12 +\| 4\.31/);

    await page.getByLabel("Columns").fill("Short=2Y,Middle=5Y,Long=10Y");
    await page.getByLabel("Date", { exact: true }).fill("2025-03-14");
    await untilShown(page, "Left out, since “Columns” does not name it");
    expect(await page.locator("main img").count()).toBe(0);
    await press(page, "Confirm");
    await untilShown(page, "10Y is 4.31%");
    const { items } = await api.read("v1/curves/one-day/observations");
    expect(items).toMatchObject([{ date: "2025-03-14", tenors: [2, 5, 10], rates: [3.95, 4.12, 4.31] }]);

    // One day is too little for most cards, and breaks no view.
    for (const view of ["Curve", "History", "Book", "Alerts", "Operations"]) await openView(page, view);
  });

  test("the curve and its history give the API's rates, mark what is not quoted, and tag only what is unusual", async () => {
    const market = parQuotes(80);
    const today = without(
      mapRates(market[79], (rate, i) => (i === 5 ? rate + 0.1 : rate)),
      20,
    );
    const other = without(MARKET[79], 20, 30);
    const api = await serveApi({ defaults: ONE_MODEL });
    await api.call("v1/curves/c/files?quote=par", csvOf(market.with(79, today)));
    await api.call(`${HOSTILE_PATH}/quotes`, other);
    await api.settle("c", today.date);
    await api.settle(HOSTILE, other.date);
    const { page, faults } = await visit(`${api.url}#/curve?curve=c`);
    await untilShown(page, "estimate for a missing quote");

    const shown = shortDate(today.date);
    const byTenor = async () => new Map((await csvRecords(page, "By tenor")).map((row) => [row.Tenor, row]));
    const pointAt = async (query: string) => (await api.read(`v1/curves/c/curve?${query}`)).points[0];
    const quoted = await byTenor();
    expect(Number(quoted.get("10Y")?.[shown])).toBeCloseTo(rateAt(today, 10)!, 8);
    expect(quoted.get("20Y")).toMatchObject({ Source: "estimated", [shown]: `${(await pointAt("at=20Y")).par}` });
    const verdicts = async () => (await csvRecords(page, "Rich and cheap")).filter(({ Verdict }) => Verdict);
    expect(await verdicts()).toContainEqual(expect.objectContaining({ Tenor: "5Y", Verdict: "cheap" }));

    await page.getByLabel("Curve to compare").selectOption(HOSTILE);
    await press(page, "Add");
    await untilShown(page, "is quoted in zero rates");
    for (const [kind, title, query] of [
      ["Forward", "3M forward rates of", "kind=forward&forwardPeriod=3M"],
      ["Discount", "Discount factors of", "kind=discount"],
      ["Zero", "Zero rates of", "kind=zero"],
    ]) {
      await press(page, kind);
      await untilShown(page, title);
      expect((await byTenor()).get("7Y")?.[shown], kind).toBe(`${(await pointAt(`at=7Y&${query}`)).value}`);
    }
    const against = `against ${HOSTILE}, ${shortDate(other.date)} (bp)`;
    const changes = new Map((await csvRecords(page, "Change in bp")).map((row) => [row.Tenor, row[against]]));
    expect(Number(changes.get("10Y"))).toBeCloseTo(100 * ((await pointAt("at=10Y")).zero - rateAt(other, 10)!), 6);
    expect(changes.get("30Y")).toBe("");
    await untilShown(page, "A dotted line is extrapolated");

    await page.getByLabel("Dates or tenors").fill("2030-06-30 50Y");
    await page.keyboard.press("Enter");
    expect(await csvRecords(page, "Rates and discount factors")).toMatchObject([
      { "Date or tenor": "2030-06-30", Discount: `${(await pointAt("at=2030-06-30")).discount}` },
      { "Date or tenor": "50Y", Source: "extrapolated" },
    ]);

    await page.getByRole("slider").press("ArrowLeft");
    await untilDayShown(page, market[78]);
    const longEnd = (await csvRecords(page, "Rich and cheap")).find(({ Tenor }) => Tenor === "20Y");
    expect([Number(longEnd?.["Above a smooth curve, bp"]) > 5, longEnd?.Verdict]).toEqual([true, ""]);

    await openView(page, "History");
    await page.getByLabel("Tenor, spread or butterfly").fill("3s7s10s");
    await page.keyboard.press("Enter");
    const [first] = await csvRecords(page, "3s7s10s butterfly");
    const [short, middle, long] = [3, 7, 10].map((tenor) => rateAt(market[0], tenor)!);
    expect(first.Date).toBe(market[0].date);
    expect(Number(first["3s7s10s (bp)"])).toBeCloseTo(100 * (2 * middle - short - long), 6);

    const chart = page.getByRole("figure", { name: "Chart of 3s7s10s" });
    await chart.press("Home");
    await chart.getByText(market[0].date).waitFor();
    await chart.press("ArrowRight");
    await chart.getByText(market[1].date).waitFor();
    expect(faults).toEqual([]);
  });

  test("among many curves, one is found by typing, by its book, and by paging", async () => {
    const ids = [...Array.from({ length: 60 }, (_, k) => `c${10 + k}`), HOSTILE];
    const traded = ids.slice(40, 45);
    const books = traded.map((curve) => ({ id: `fund of ${curve}`, curve, liability: "30Y", instruments: ["10Y"] }));
    const api = await serveApi({ defaults: ONE_MODEL, books });
    await Promise.all(ids.map((id) => api.call(`v1/curves/${encodeURIComponent(id)}/quotes`, MARKET.slice(0, 2))));
    const { page, faults } = await visit(api.url);
    const table = cardOf(page, "the most urgent first");

    await untilShown(page, "Yes: 5 trades");
    await untilShown(page, "Curves 1 to 25 of 61");
    await press(table, "Next");
    await untilShown(page, "Curves 26 to 50 of 61");
    await page.getByLabel("Curve or book to find").fill("FUND of c52");
    await press(table, "Find");
    await untilShown(page, "Curves 1 to 1 of 1");
    await table.getByRole("link", { name: "c52", exact: true }).click();
    await page.getByRole("heading", { name: "c52," }).waitFor();

    await page.getByRole("link", { name: "2 more trades, on 2 curves" }).click();
    await untilShown(page, "Curves 1 to 5 of 5");

    await openView(page, "Alerts");
    const field = page.getByLabel("Curve", { exact: true });
    // The user begins to type while a live update is loading.
    const updates: Route[] = [];
    await page.route(/v1\/directory\?limit=50$/, (route) => void updates.push(route));
    await api.call("v1/curves/c52/quotes", MARKET[2]);
    await until("the update", () => updates.length > 0);
    await field.fill("<img");
    await page.locator("datalist option").waitFor({ state: "attached" });
    await updates[0].continue();
    await page.unrouteAll();
    await page.locator("main[aria-busy=false]").waitFor();
    expect(await field.inputValue()).toBe("<img");
    expect(await page.locator("datalist option").getAttribute("value")).toBe(HOSTILE);
    await field.press("Enter");
    await untilShown(page, 'There is no curve "<img"');
    await table.getByRole("link", { name: HOSTILE }).click();
    await page.getByRole("heading", { name: `${HOSTILE},` }).waitFor();
    expect(faults).toEqual([]);
  });

  test("a token that may only read sees everything, and is offered no change", async () => {
    const readToken = "r".repeat(16);
    const settings = { defaults: ONE_MODEL, books: [{ id: "b", curve: "c", liability: "30Y", instruments: ["10Y"] }] };
    const open = await serveApi(settings);
    await open.call("v1/curves/c/quotes", MARKET.slice(0, 120));
    await open.call("v1/curves/c/quotes", shocked(MARKET[120]));
    await open.settle("c", MARKET[120].date);
    const changes = /Acknowledge|Undo|Record fills|New book|1 day|Set up a book/;
    const { page: writer } = await visit(open.url);
    await untilShown(writer, changes);
    await open.running.stop();

    const api = await serveApi({ ...settings, api: { readToken } }, open.dataDir);
    const { page, faults } = await visit(api.url);
    await signIn(page, "wrong");
    await untilShown(page, "not accepted");
    await signIn(page, readToken);
    await untilShown(page, "Yes: a rare move");
    await until("the stream", async () =>
      (await page.locator("#connection").innerText()).includes("connected, read only"),
    );

    for (const view of ["Today", "Book", "Alerts", "Operations", "Upload"]) {
      await openView(page, view);
      expect(await page.locator("main :is(button, a, summary)", { hasText: changes }).count(), view).toBe(0);
      expect(await page.locator("input[type=file]").count(), view).toBe(0);
    }
    await untilDrawn(page);
    expect(faults.filter((fault) => !fault.includes("401"))).toEqual([]);
  });
});
