import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { rootMeanSquare } from "../../shared/math/statistics.ts";
import { CHROMIUM, launch } from "../support/browser.ts";
import { file, until } from "../support/cli.ts";
import { csvOf, parQuotes, quotes, without } from "../support/curves.ts";
import { mapRates, shocked } from "../support/days.ts";
import { SMALL } from "../support/pipeline.ts";
import { serveApi } from "../support/served.ts";
import { available } from "../support/servers/binaries.ts";

const MARKET = quotes(125);
/** A name that would run as script if the page took it for HTML. */
const HOSTILE = `<img src=x onerror="document.title='owned'">&/#?`;
const VIEWS = ["Overview", "Curve", "History", "Hedges", "Alerts", "Operations"];
const PHONE = { width: 375, height: 700 };

/** Opens the page. Its faults are the errors that it logs or throws, and its requests to any other address. */
async function visit(browser: Browser, url: string) {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);

  const faults: string[] = [];
  page.on("console", (message) => {
    if (message.type() === "error") faults.push(message.text());
  });
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => {
    if (!request.url().startsWith(url)) faults.push(request.url());
  });

  await page.goto(url);
  return { page, faults };
}

const untilShown = (page: Page, text: string) => page.getByText(text).first().waitFor();
const untilDayShown = (page: Page, t: number) => untilShown(page, `Zero curve of ${MARKET[t].date}`);

async function openView(page: Page, view: string) {
  await page.getByRole("navigation").getByRole("link", { name: view }).click();
  await page.locator(`main[aria-busy=false] h1:has-text("${view}")`).waitFor();
}

async function upload(page: Page, path: string, curve: string) {
  await openView(page, "Upload");
  await page.getByLabel("A file of yields").setInputFiles(path);
  await untilShown(page, "taken as zero rates");
  await page.getByLabel("Curve id").fill(curve);
  await page.getByRole("button", { name: "Confirm" }).click();
}

async function acknowledgeAndSilenceShock(page: Page) {
  await openView(page, "Alerts");
  await page.getByLabel("Rule").selectOption("shock");
  await page.locator("article:has-text('shock')").getByRole("button", { name: "Acknowledge" }).press("Enter");
  await page.locator("article .badge:has-text('acknowledged')").waitFor();
  await page.getByRole("button", { name: "1 day" }).click();
  await untilShown(page, "notify nobody until");
}

async function expectEveryViewToFitAPhone(page: Page) {
  await page.setViewportSize(PHONE);
  await page.emulateMedia({ colorScheme: "dark" });
  for (const view of VIEWS) {
    await openView(page, view);
    expect(await page.locator("main").innerText(), view).toContain(HOSTILE);
    expect(await page.locator("main img").count()).toBe(0);
    expect(await page.locator("canvas").count(), view).toBeGreaterThanOrEqual(view === "Alerts" ? 0 : 1);
    expect(await page.evaluate("document.documentElement.scrollWidth"), view).toBeLessThanOrEqual(PHONE.width);
  }
}

async function signIn(page: Page, token: string) {
  await page.getByLabel("Token").fill(token);
  await page.keyboard.press("Enter");
}

const hasChromium = available(CHROMIUM, "the dashboard's tests need Chromium. Install it, or set TEST_CHROMIUM.");

describe.skipIf(!hasChromium)("the dashboard", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser.close());

  test("upload, live update, dates, acknowledging, and every view, under a hostile name", async () => {
    const api = await serveApi({
      defaults: SMALL,
      books: [{ id: HOSTILE, curve: HOSTILE, liability: "30Y", instruments: ["5Y", "10Y"] }],
    });
    const { page, faults } = await visit(browser, api.url);
    await untilShown(page, "No curve yet");
    await upload(page, file("yields.csv", csvOf(MARKET.slice(0, 120))), HOSTILE);
    await untilDayShown(page, 119);

    await api.call(`v1/curves/${encodeURIComponent(HOSTILE)}/quotes`, shocked(MARKET[120]));
    await untilDayShown(page, 120);

    for (const t of [119, 118]) {
      await page.getByRole("slider").press("ArrowLeft");
      await untilDayShown(page, t);
    }
    await page.reload();
    await untilDayShown(page, 118);

    await acknowledgeAndSilenceShock(page);
    await expectEveryViewToFitAPhone(page);
    expect(faults).toEqual([]);

    await api.running.stop();
    await untilShown(page, "Disconnected");
    await serveApi({}, api.dataDir, Number(new URL(api.url).port));
    await untilShown(page, "● live");
  });

  test("a file that is refused shows its first rows, and is read once its columns and its date are given", async () => {
    const api = await serveApi({ defaults: SMALL });
    const { page } = await visit(browser, api.url);
    await untilShown(page, "No curve yet");
    await openView(page, "Upload");
    const content = `Short,Middle,Long,${HOSTILE.replaceAll(",", "")}\n3.95,4.12,4.31,7\n`;
    await page.getByLabel("A file of yields").setInputFiles(file("one-day.csv", content));
    await untilShown(page, "no dates were found");
    expect(await page.locator("main pre").innerText()).toMatch(/3\.95 +\| 4\.12 +\| 4\.31/);

    await page.getByLabel("Columns").fill("Short=2Y,Middle=5Y,Long=10Y");
    await page.getByLabel("Date", { exact: true }).fill("2025-03-14");
    await untilShown(page, "Left out, since --columns does not name it");
    expect(await page.locator("main img").count()).toBe(0);
    await page.getByRole("button", { name: "Confirm" }).click();
    await untilShown(page, "2025-03-14");
    await expect
      .poll(async () => (await api.read("v1/curves/one-day/observations")).items, { timeout: 30_000 })
      .toMatchObject([{ date: "2025-03-14", tenors: [2, 5, 10], rates: [3.95, 4.12, 4.31] }]);
  });

  test("a book's list has its reasons and downloads, and a baseline is compared on the days that it had", async () => {
    // Long positions match the duration only once it has fallen below ten years.
    const book = { id: "b", curve: "c", liability: [{ tenor: 10.15, amount: 1e8 }], start: MARKET[0].date };
    const api = await serveApi({ defaults: SMALL, books: [{ ...book, instruments: ["2Y", "10Y"], longOnly: true }] });
    const { page, faults } = await visit(browser, api.url);
    await untilShown(page, "No curve yet");
    await upload(page, file("yields.csv", csvOf(MARKET.slice(0, 120))), "c");
    await untilDayShown(page, 119);
    await page.getByRole("link", { name: "Hedges" }).click();
    await untilShown(page, `Trades at the close of ${MARKET[119].date}`);
    await untilShown(page, "efficient would have made");

    const { errors } = await api.read("v1/curves/c/books/b/errors");
    const applied = errors.duration.filter((error: any) => error !== null);
    expect(applied.length).toSatisfy((count: number) => count > 60 && count < 100);
    await untilShown(page, `duration could not be applied on ${119 - applied.length} of 119 days`);
    await untilShown(page, `duration *${rootMeanSquare(applied).toFixed(3)}%`);

    const downloading = page.waitForEvent("download");
    await page.getByRole("button", { name: "Download for the dealer" }).click();
    expect((await downloading).suggestedFilename()).toBe(`trades-${MARKET[119].date}.csv`);
    expect(faults).toEqual([]);
  });

  test("the curve view shows gas-curve, marks what it filled, and tags only what is unusual", async () => {
    const market = parQuotes(80);
    const today = without(
      mapRates(market[79], (rate, i) => (i === 5 ? rate + 0.1 : rate)),
      20,
    );
    const api = await serveApi({});
    await api.call("v1/curves/c/files?quote=par", csvOf(market.with(79, today)));
    await api.settle("c", today.date);
    const { page, faults } = await visit(browser, api.url);
    await openView(page, "Curve");
    await untilShown(page, "Rich and cheap");

    const rowOf = (tenor: string) => page.getByRole("row", { name: new RegExp(`^${tenor} `) }).innerText();
    const [{ zero }] = (await api.read("v1/curves/c/curve?tenors=20Y")).points;
    expect(await page.getByLabel("Model").inputValue()).toBe("gas-curve");
    expect(await rowOf("20Y")).toMatch(new RegExp(`${zero.toFixed(3)}.*filled`, "is"));
    expect(await rowOf("5Y")).toMatch(/cheap/i);

    await page.getByRole("slider").press("ArrowLeft");
    await untilShown(page, `Zero curve of ${market[78].date}`);
    const [, , , spread, , tag] = (await rowOf("20Y")).split("\t");
    expect([Number(spread) > 5, tag]).toEqual([true, ""]);
    expect(faults).toEqual([]);
  });

  test("signing in, with a token that may only read", async () => {
    const readToken = "r".repeat(16);
    const api = await serveApi({ api: { readToken } });
    const { page, faults } = await visit(browser, api.url);

    await signIn(page, "wrong");
    await untilShown(page, "not accepted");
    await signIn(page, readToken);
    await untilShown(page, "No curve yet");

    await until("the stream", async () => (await page.locator("#connection").innerText()).includes("live"));
    expect(faults.filter((fault) => !fault.includes("401"))).toEqual([]);
  });
});
