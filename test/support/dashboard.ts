// Driving the dashboard as a person does, and what must hold of every view.
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import type { Browser, Locator, Page } from "playwright-core";
import { afterAll, beforeAll, expect } from "vitest";
import { CHROMIUM, launch } from "./browser.ts";
import { available } from "./servers/binaries.ts";

export const hasChromium = available(
  CHROMIUM,
  "the dashboard's tests need Chromium. Install it, or set TEST_CHROMIUM.",
);

/** A name that would run as script if the page took it for HTML, and would break an address. */
export const HOSTILE = `<img src=x onerror="document.title='owned'">&/#?`;
export const PHONE = { width: 375, height: 700 };

/** Starts Chromium for a suite. A page's faults are the errors that it logs or throws, and its requests elsewhere. */
export function browserForSuite() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser.close());

  return async function visit(url: string) {
    const page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"] });
    page.setDefaultTimeout(120_000);

    const faults: string[] = [];
    page.on("console", (message) => {
      if (message.type() === "error") faults.push(message.text());
    });
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) faults.push(request.url());
    });
    page.on("dialog", (dialog) => dialog.accept());

    await page.goto(url);
    return { page, faults };
  };
}

export const untilShown = (page: Page, text: string | RegExp) => page.locator("body").getByText(text).first().waitFor();
export const press = (page: Page | Locator, name: string) => page.getByRole("button", { name, exact: true }).click();
export const cardOf = (page: Page, title: string) =>
  page.locator("section.card", { has: page.getByRole("heading", { name: title }) });

export async function untilDrawn(page: Page) {
  await page.locator("main[aria-busy=false]:not(:has([aria-busy=true]))").waitFor();
  expect(await page.locator("main").innerText()).not.toMatch(/could not be loaded|undefined|NaN|\bnull\b|\[object/);
}

export async function openView(page: Page, view: string) {
  const link = page.getByRole("navigation").getByRole("link", { name: view });
  await link.click();
  await link.and(page.locator("[aria-current=page]")).waitFor();
  await untilDrawn(page);
}

export async function uploadRates(page: Page, path: string, curve: string, quote = "") {
  await openView(page, "Upload");
  await page.getByLabel("A file of yields").setInputFiles(path);
  await untilShown(page, "What was understood");
  await page.getByLabel("Name of the curve").fill(curve);
  await page.getByLabel("Kind of rate").selectOption(quote);
  await press(page, "Confirm");
}

/** The rows of the file that a button saves. */
export async function download(page: Page, button: Locator) {
  const downloading = page.waitForEvent("download");
  await button.click();
  const saved = await downloading;
  const rows: string[][] = parse(readFileSync(await saved.path()), { bom: true });
  return { name: saved.suggestedFilename(), rows };
}

export async function csvRecords(page: Page, title: string) {
  const { rows } = await download(page, page.getByRole("button", { name: `CSV of ${title}` }));
  const [header, ...body] = rows;
  return body.map((row) => Object.fromEntries(header.map((name, i) => [name, row[i]])));
}

/** Each table and chart has a file, with a header and rows, in which no text would run as a formula. */
export async function expectEveryExhibitToDownload(page: Page) {
  const buttons = await page.locator("button.csv:visible").all();
  expect(buttons).toHaveLength(await page.locator("main :is(table:not(.u-legend), canvas):visible").count());
  for (const button of buttons) {
    const { name, rows } = await download(page, button);
    expect(name).toMatch(/^[\p{L}\p{N}-]+\.csv$/u);
    expect(rows.length, name).toBeGreaterThan(1);
    expect(
      rows.flat().filter((cell) => /^[=+@]|^-\D/.test(cell)),
      name,
    ).toEqual([]);
    // Chromium drops downloads that come faster than ten a second.
    await page.waitForTimeout(110);
  }
  return buttons.length;
}

/** Tab reaches every control, and each has a name. */
export async function expectEveryControlByKeyboard(page: Page) {
  const controls = page.locator(":is(a[href], button, input, select, summary, .chart):visible");
  await page.evaluate(() => {
    (window as any).reached = new Set();
    document.addEventListener("focusin", ({ target }) => (window as any).reached.add(target));
  });
  await page.locator(".brand").focus();
  const isLeft = () =>
    controls.evaluateAll((all) => all.filter((one) => !(window as any).reached.has(one)).map((one) => one.outerHTML));
  // A date field takes four presses.
  const presses = 2 * (await controls.count()) + 12;
  for (let i = 0; i < presses; i++) await page.keyboard.press("Tab");
  expect(await isLeft()).toEqual([]);
  expect(
    await controls.evaluateAll((all) => all.filter((one) => !one.ariaLabel && !one.textContent?.trim()).length),
  ).toBe(0);
}
