// Small files that were once misread, from their bytes to the value of the book.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { loadBook } from "../../../../services/cli/input/load-book.ts";
import { bootstrap, readCashFlows, readHoldings, risk } from "../../../../shared/index.ts";
import { readFills } from "../../../../shared/loaders/books/fills.ts";
import { hedgedBookSchema } from "../../../../shared/rates/hedging/policy.ts";
import { readContent, sourceOf } from "../../../support/loaders.ts";

const FOLDER = fileURLToPath(new URL("../../../fixtures/inputs/", import.meta.url));
const input = (name: string) => readFileSync(FOLDER + name);
const { curves } = await readContent(input("curve-one-day.csv"));
const days = bootstrap(curves);

async function riskOf(name: string, options = {}) {
  const { flows } = await readCashFlows(input(name));
  return risk(days, { liability: flows, ...options });
}

test.each([
  ["flows-index-column.csv", -2_849_676],
  ["flows-two-digit-years.csv", -1_723_796],
  ["flows-under-valuation-date.xlsx", -2_739_231],
])("%s is worth %d", async (name, value) => {
  expect((await riskOf(name)).value).toBeCloseTo(value, 0);
});

test("the total column is read, and the total row is not", async () => {
  const flows = [2026, 2030, 2040].map((year) => ({ date: `${year}-07-01`, amount: 100_000 }));
  expect(await readCashFlows(input("flows-total-column.csv"))).toEqual({
    flows,
    notes: [
      'Columns left out: "Actives", "Deferreds", "Pensioners" (they add up to the amounts).',
      "Rows left out: 5 (totals).",
    ],
  });
});

test("liabilities from one file have their own columns and their own names", async () => {
  const file = "flows-total-column.csv";
  const liabilities = [{ file, column: "Actives" }, { file, column: "Pensioners" }, "flow-60y.csv"];
  const book = await loadBook(hedgedBookSchema.parse({ id: "scheme", liabilities }), FOLDER);
  expect(book.liabilities).toMatchObject([
    { id: `${file} 1`, payments: [{ amount: 10_000 }, { amount: 20_000 }, { amount: 50_000 }] },
    { id: `${file} 2`, payments: [{ amount: 70_000 }, { amount: 50_000 }, { amount: 20_000 }] },
    { id: "flow-60y.csv", payments: [{ tenor: 60, amount: 1e6 }] },
  ]);
});

test("a payment at time 0 is left out with a note", async () => {
  const { value, notes } = await riskOf("flows-time-zero.csv");
  expect(value).toBeCloseTo(-100_000 * Math.exp(-0.041) - 500_000 * Math.exp(-0.425), 2);
  expect(notes.join()).toMatch(/100,000 is due on or before 2025-03-14/);
});

test("receipts offset payments", async () => {
  const { value, dv01 } = await riskOf("flows-mixed-sign.csv");
  const receipts = 300_000 * (Math.exp(-0.041) + Math.exp(-0.079));
  expect(value).toBeCloseTo(receipts - 500_000 * Math.exp(-0.425) - 1e6 * Math.exp(-0.92), 2);
  expect(dv01).toBeCloseTo(1040, -1);
});

test("a payment in 60 years is discounted by Smith-Wilson from the last liquid point", async () => {
  const extrapolation = { rule: "smith-wilson", from: "last-liquid-point" };
  const { value } = await riskOf("flow-60y.csv", { extrapolation, lastLiquidPoint: "20Y" });
  expect(value).toBeCloseTo(-92_533, 0);
});

test("a holding with a coupon and a maturity is that bond, and not the par bond of its name", async () => {
  const holdings = await readHoldings(input("holdings-with-terms.csv"));
  expect(holdings.positions).toMatchObject([{ type: "bond", coupon: 1.25, maturity: "2035-05-15", face: 1e6 }]);
  // At a flat 4.25%, its 21 coupons and its face are worth about 755,000, and a par bond 1,000,000.
  expect(risk(days, { holdings }).value).toBeCloseTo(755_000, -4);
});

test("a fill whose side is SELL is a sale", async () => {
  expect((await readFills(sourceOf(input("fills-with-side.csv")))).fills).toEqual([
    { instrument: "bond:10Y", face: -5e6, price: 98.5, place: "f, line 2, column 1" },
  ]);
});
