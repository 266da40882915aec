// From files to a hedged book and its fills, with no terminal.
import type { Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { signed } from "../../services/api/dashboard/format.ts";
import { rootMeanSquare } from "../../shared/math/statistics.ts";
import { toCsv } from "../../shared/util/csv.ts";
import { file, scratch, succeed } from "../support/cli.ts";
import { csvOf, parQuotes, quotes } from "../support/curves.ts";
import {
  browserForSuite,
  cardOf,
  csvRecords,
  download,
  expectEveryControlByKeyboard,
  expectEveryExhibitToDownload,
  HOSTILE,
  hasChromium,
  openView,
  PHONE,
  press,
  untilDrawn,
  untilShown,
  uploadRates,
} from "../support/dashboard.ts";
import { shocked } from "../support/days.ts";
import { SMALL } from "../support/pipeline.ts";
import { serveApi } from "../support/served.ts";

const MARKET = parQuotes(142);
const HISTORY = MARKET.slice(0, 140);
const NEXT_DAY = MARKET[140];
const CURVE = HOSTILE;
const BOOK = `=1+1 Zürich ${HOSTILE}`;
const BOND = "@SUM(A1) <b>bold</b>";
const BOOK_PATH = `v1/curves/${encodeURIComponent(CURVE)}/books/${encodeURIComponent(BOOK)}`;
const VIEWS = ["Today", "Curve", "History", "Book", "Alerts", "Operations", "Upload"];

/** "Nominal" is what was once bought, and the face that is held has a heading that no reader knows. */
const HOLDINGS = [
  "Security,Coupon,Maturity,Nominal,Bestand heute",
  `${BOND},4.5,2036-02-15,1000000,30000000`,
  "T 2 2022,2,2022-02-15,1000000,20000000",
].join("\n");
const paymentsOf = (amount: number) =>
  toCsv([["date", "amount"], ...Array.from({ length: 30 }, (_, i) => [`${2014 + i}-06-30`, amount])]);

const hedgedAfterTrades = async (page: Page) => {
  const rows = await csvRecords(page, "Liabilities, holdings and the proposal");
  return Number(rows.find(({ Measure }) => Measure === "Hedged")?.["After the trades"]);
};

async function setUpBook(page: Page) {
  await page.getByRole("link", { name: "Set up a book" }).click();
  await page.getByLabel("Name of the book").fill(BOOK);

  await page.getByLabel("A file of holdings", { exact: true }).setInputFiles(file("custodian.csv", HOLDINGS));
  const holdings = cardOf(page, "What it holds");
  await holdings.getByText("2,000,000").first().waitFor();
  expect(await page.getByLabel("Nominal holds").inputValue()).toBe("face");
  await page.getByLabel("Bestand heute holds").selectOption("face");
  await holdings.getByText("50,000,000").first().waitFor();

  await page.getByLabel("A file of cash flows", { exact: true }).setInputFiles(file("actuary.csv", paymentsOf(5e6)));
  await untilShown(page, "150,000,000");
  await page.getByLabel("10Y swap").check();
  await page.getByLabel("30Y swap").check();
  await page.getByLabel("Hedge ratio, %", { exact: true }).fill("0,9");
  await press(page, "Save the book");
  await untilShown(page, 'Hedge ratio, %: "0,9" is not a number');

  await page.getByLabel("Hedge ratio, %", { exact: true }).fill("90");
  await page.getByLabel("Smallest trade").fill("500k");
  await expectEveryExhibitToDownload(page);
  await expectEveryControlByKeyboard(page);
  await press(page, "Save the book");
  await untilShown(page, /trades? to do/);
}

/** Each payment is a fifth too large. */
async function loadWrongPaymentsAndUndo(page: Page) {
  const liabilities = async () => (await csvRecords(page, "Liabilities, holdings and the proposal"))[0].Liabilities;
  const before = await liabilities();
  await page.getByRole("link", { name: "Edit" }).click();
  expect(await page.getByLabel("Hedge ratio, %", { exact: true }).inputValue()).toBe("90");
  await page.getByLabel("A file of cash flows", { exact: true }).setInputFiles(file("wrong.csv", paymentsOf(6e6)));
  await untilShown(page, "180,000,000");
  await press(page, "Save the book");
  await cardOf(page, "Changes to this book").getByText("wrong.csv").first().waitFor();
  await untilShown(page, /trades? to do/);
  expect(Number(await liabilities())).toBeCloseTo(1.2 * Number(before), 0);

  await press(page, "Undo this change");
  await cardOf(page, "Changes to this book").getByText("undone").waitFor();
  await untilShown(page, /trades? to do/);
  expect(await liabilities()).toBe(before);
}

/** One by hand, which is taken back, and then all from the dealer's own list. Gives the faces that were filled. */
async function recordFills(page: Page) {
  await page.getByText("Record fills").click();
  await page
    .getByLabel(/^Quantity of/)
    .first()
    .fill("1m");
  await page.keyboard.press("Enter");
  await untilShown(page, "Fills recorded");
  const [typed] = await csvRecords(page, "Fills recorded");
  expect(Math.abs(Number(typed["Face bought or received"]))).toBe(1e6);
  await press(page, "Undo");
  await page.getByText("Fills recorded").waitFor({ state: "detached" });

  const { rows } = await download(page, page.getByRole("button", { name: "Download for the dealer" }));
  await page.getByLabel("A file of fills", { exact: true }).setInputFiles(file("broker.csv", toCsv(rows)));
  await page.getByRole("button", { name: /^Record \d+ fills?$/ }).click();
  await untilShown(page, "The trades are done");
  const fills = await csvRecords(page, "Fills recorded");
  expect(fills).toHaveLength(rows.length - 1);
  return fills.map((fill) => Number(fill["Face bought or received"]));
}

async function loadWrongRatesAndUndo(page: Page) {
  await uploadRates(page, file("wrong-rates.csv", csvOf([shocked(NEXT_DAY)])), CURVE, "par");
  await untilShown(page, "Yes: a rare move");
  await openView(page, "Upload");
  await press(page.getByRole("row", { name: "wrong-rates.csv" }), "Undo");
  await page.getByRole("row", { name: "wrong-rates.csv" }).getByText("undone").waitFor();
}

async function expectEveryViewToWork(page: Page) {
  for (const view of [...VIEWS, "Models"]) {
    await openView(page, view === "Models" ? "History" : view);
    if (view === "Models") await page.getByRole("link", { name: view }).click();
    if (view === "Models") await untilShown(page, "Refits of the parameters");
    await untilDrawn(page);

    expect(await page.locator("main").innerText(), view).toContain(CURVE);
    expect(await page.locator("main :is(img, td b b)").count(), view).toBe(0);
    expect(await expectEveryExhibitToDownload(page), view).toBeGreaterThan(0);
    await expectEveryControlByKeyboard(page);

    const desktop = page.viewportSize()!;
    await page.setViewportSize(PHONE);
    await expect
      .poll(() => page.evaluate("document.documentElement.scrollWidth"), { message: view, timeout: 30_000 })
      .toBe(PHONE.width);
    await page.setViewportSize(desktop);
  }
}

describe.skipIf(!hasChromium)("a book on the dashboard", () => {
  const visit = browserForSuite();

  test("from upload to fills under awkward names, through every view, and out of a backup", async () => {
    const api = await serveApi({ defaults: { models: ["gas-curve"] } });
    const { page, faults } = await visit(api.url);
    await untilShown(page, "No curve yet");
    await uploadRates(page, file("yields.csv", csvOf(HISTORY)), CURVE, "par");
    await untilShown(page, "There is no book yet");
    await api.settle(CURVE, HISTORY.at(-1)!.date);

    await setUpBook(page);
    expect(await hedgedAfterTrades(page)).toSatisfy((ratio: number) => Math.abs(ratio - 0.9) <= 0.02);
    expect(await csvRecords(page, "Positions")).toContainEqual(
      expect.objectContaining({ Position: `'${BOND}`, Face: "30000000" }),
    );
    await loadWrongPaymentsAndUndo(page);

    await openView(page, "Today");
    await cardOf(page, "Must I do anything?")
      .getByText(/^Yes: \d trades?/)
      .waitFor();
    await page.getByRole("link", { name: "See the trades" }).click();
    const filled = await recordFills(page);
    await openView(page, "Today");
    await untilShown(page, "There is no trade to do");

    await loadWrongRatesAndUndo(page);
    await uploadRates(page, file("next-day.csv", csvOf([NEXT_DAY])), CURVE, "par");
    await api.settle(CURVE, NEXT_DAY.date);
    await openView(page, "Book");
    await page
      .getByLabel("Date", { exact: true })
      .and(page.locator(`[value="${NEXT_DAY.date}"]`))
      .waitFor();
    const positions = await csvRecords(page, "Positions");
    expect(positions.filter(({ Kind }) => Kind === "swap").map(({ Face }) => Number(Face))).toEqual(filled);

    await expectEveryViewToWork(page);
    expect(faults).toEqual([]);

    const risk = await api.read(`${BOOK_PATH}/risk`);
    await api.running.stop();
    const backup = `${scratch()}/backup.gz`;
    const restored = scratch();
    await succeed(["backup", backup, "--data-dir", api.dataDir]);
    await succeed(["restore", backup, "--data-dir", restored]);
    const again = await serveApi({ defaults: { models: ["gas-curve"] } }, restored);
    expect(await again.read(`${BOOK_PATH}/risk`)).toEqual(risk);

    await again.call(`v1/curves/${encodeURIComponent(CURVE)}/quotes`, MARKET[141]);
    await again.settle(CURVE, MARKET[141].date);
    await page.goto(`${again.url}#/book`);
    await untilShown(page, "Changes to this book");
    expect(await page.getByLabel("Date", { exact: true }).inputValue()).toBe(MARKET[141].date);
  });

  test("fills that come after the next close are taken off its list, and what they restate is shown", async () => {
    const api = await serveApi({ defaults: { models: ["gas-curve"] } });
    const push = async (days: typeof MARKET) => {
      await api.call("v1/curves/c/quotes", days);
      await api.settle("c", days.at(-1)!.date);
    };
    await push(HISTORY);
    const liability = [{ date: "2040-06-30", amount: 1e8 }];
    await api.call("v1/curves/c/books/b", { liability, instruments: ["swap:30Y"], swaps: "ageing" }, {}, "PUT");
    const { page, faults } = await visit(`${api.url}#/book?curve=c&date=${HISTORY.at(-1)!.date}`);
    await untilShown(page, "1 trade to do");
    await push([NEXT_DAY]);

    await untilShown(page, "That day's trades");
    await page.getByText("Record fills").click();
    await press(page, "Record");
    await untilShown(page, "100% filled");
    await press(page, "Latest");
    await untilShown(page, "This list was made before some fills");
    const { trades, lateFills } = await api.read("v1/curves/c/books/b/trades");
    const [shown] = await csvRecords(
      page,
      lateFills[0].face < trades[0].face ? "1 trade to do" : "The trades are done",
    );
    expect(Number(shown.Filled)).toBeCloseTo(lateFills[0].face / trades[0].face, 9);

    await push([MARKET[141]]);
    const { restated } = await api.read("v1/curves/c/books/b/risk");
    expect(Math.abs(restated)).toBeGreaterThan(1);
    await untilShown(page, `restated earlier closes, by ${signed(restated, 0)} on this day`);
    expect(faults).toEqual([]);
  });

  test("a configured book's list downloads, and a simpler hedge is compared on the days that it had", async () => {
    const market = quotes(120);
    // Long positions match the duration only once it has fallen below ten years.
    const book = { id: "b", curve: "c", liability: [{ tenor: 10.15, amount: 1e8 }], start: market[0].date };
    const api = await serveApi({ defaults: SMALL, books: [{ ...book, instruments: ["2Y", "10Y"], longOnly: true }] });
    await api.call("v1/curves/c/files", csvOf(market));
    await api.settle("c", market[119].date);
    // The first release's address.
    const { page, faults } = await visit(`${api.url}#/hedges?curve=c&book=b`);
    await untilShown(page, "efficient would have made");

    const { errors } = await api.read("v1/curves/c/books/b/errors");
    const applied = errors.duration.filter((error: any) => error !== null);
    expect(applied.length).toSatisfy((count: number) => count > 60 && count < 100);
    await untilShown(page, `“Matching duration” could not be applied on ${119 - applied.length} of 119 days`);
    await untilShown(page, `Matching duration${rootMeanSquare(applied).toFixed(3)}%`);

    const { name } = await download(page, page.getByRole("button", { name: "Download for the dealer" }));
    expect(name).toBe(`trades-${market[119].date}.csv`);

    await page.getByLabel("Your own scenario").fill("2Y:-25,10Y:50");
    await page.keyboard.press("Enter");
    await untilShown(page, "Shift 2Y:-25,10Y:50 bp");
    const { liabilities, held, proposed } = await api.read("v1/curves/c/books/b/scenario?shift=2Y:-25,10Y:50");
    expect((await csvRecords(page, "Gain if the curve moved")).at(-1)).toMatchObject({
      Liabilities: `${liabilities}`,
      Holdings: `${held - liabilities}`,
      "After the trades": `${proposed}`,
    });
    expect(faults).toEqual([]);
  });
});
