import { expect, test } from "vitest";
import { readCashFlows } from "../../../../shared/loaders/books/cash-flows.ts";
import { bytes } from "../../../support/curves.ts";
import { workbook } from "../../../support/workbook.ts";

const read = (content: string | Uint8Array, options = {}) =>
  readCashFlows({ name: "f", bytes: typeof content === "string" ? bytes(content) : content }, options);
const flowsIn = async (content: string | Uint8Array) => (await read(content)).flows;

test.each(
  [
    ['Payment date,Amount\n2040-06-30,"£1,250,000"\nTotal,"£1,250,000"', { date: "2040-06-30", amount: 1_250_000 }],
    ["Datum;Betrag\n30.06.2040;1.250.000,50 €", { date: "2040-06-30", amount: 1_250_000.5 }],
    ["15Y,250000", { tenor: 15, amount: 250_000 }],
    ["months,cash flow\n18,(500)", { tenor: 1.5, amount: -500 }],
    [
      workbook({ Sheet1: [["Pension fund"], [], ["Year", "Benefits"], [2040, 1250]] }),
      { date: "2040-07-01", amount: 1250 },
    ],
  ].map(([content, flow]) => ({ content, flow })),
)("a cash-flow file gives $flow", async ({ content, flow }) => {
  expect(await flowsIn(content as any)).toEqual([flow]);
});

test.each([
  ["date,amount\n", "no cash flow"],
  ["Year,Discount factor\n2030,0.8", "no column has amounts"],
  ["date,amount\n2040-06-30,1.250", "thousands"],
  ["date,amount\n2040-06-30,1,250,000", "more cells"],
  ["date,amount\n2040-06-30,lots", "line 2, column 2"],
  ["tenor,amount\nsoon,5", "neither a date nor a tenor"],
  ["date,amount\n2040-06-30,\n2041-06-30,5", "f, line 2, column 2: the amount is missing"],
  ["date,amount\n2040-06-30,5%", "is not an amount"],
  ["date,amount\n2040-06-30,5 MIO", "is not an amount"],
  ["date,amount,remark\n2040-06-30,1,000", "line 2, column 2: an amount seems to be split"],
  ["date,amount\n2040-06-30,5\n#REF!,5", 'line 3, column 1: "#REF!"'],
  ["year,amount\n2040,100\n2041,300\n,500", "line 4, column 1"],
  ["year,amount\n2040,100\nThereafter,300", /line 3, column 1: "Thereafter".*or remove the row/],
  ["Year,Amount\n2009/10,100\n2010/11,200", /"2009\/10" is a financial year.*Write the day of payment/],
  ["Year,Quarter,Amount\n2030,Q1,100\n2030,Q2,200", 'split over "Year" and "Quarter"'],
  ["date;rate;amount\n2040-06-30;4,5;1,250", "could have a decimal comma or a thousands mark"],
  ["Scenario,Year,Amount\nBase,2030,100\nStress,2030,120", /line 3, column 1.*cannot be added up/],
  ["Year,Amount,Currency\n2030,100,USD\n2031,120,EUR", /line 3, column 3.*cannot be added up/],
  ["Year,Actives,Deferreds\n2030,1,2", 'add them up with "Actives+Deferreds"'],
  ["Year,Benefits,\n,Actives,Pensioners\n2030,1,2", 'add them up with "Actives+Pensioners"'],
  ["date,amount\n01/07/2030,1", "--date-format DD/MM/YYYY or MM/DD/YYYY"],
  ["date,amount\n25/06/30,1\n25/07/31,2", "--date-format YY/MM/DD or DD/MM/YY"],
])("a cash-flow file is refused: %j", async (text, fault) => {
  await expect(flowsIn(text)).rejects.toThrow(fault);
});

const SCHEME = workbook({
  Cover: [["Example Pension Scheme"], ["Prepared for the trustees"]],
  Nominal: [
    ["Projected benefit payments"],
    ["Valuation date", "31 March 2025"],
    ["Discount rate", 0.045],
    ["All amounts in £000s"],
    [],
    ["Year", "Actives", "Deferreds", "Pensioners", "Total", "Discount factor", "Present value"],
    [1, 100, "-", 700, 800, 0.957, 766],
    [2, 150, 50, 650, 850, 0.916, 778],
    ["Total", 250, 50, 1350, 1650, null, 1544],
    ["Duration", 1.5],
  ],
  Real: [
    ["Year", "Total"],
    [2026, 790],
  ],
});

test("an actuary's workbook gives its totals, in its unit and from its valuation date", async () => {
  expect(await read(SCHEME)).toEqual({
    flows: [
      { date: "2026-03-31", amount: 800_000 },
      { date: "2027-03-31", amount: 850_000 },
    ],
    notes: [
      'Only the first sheet with such a table is read, and not "Real". --liability-sheet chooses another.',
      "Amounts are in units of 1,000.",
      "Tenors count from its valuation date, 2025-03-31.",
      'Columns left out: "Actives", "Deferreds", "Pensioners" (they add up to the amounts); "Discount factor", "Present value" (not the dates or the amounts).',
      "Rows left out: 3 (above the table); 9 (totals); 10 (remarks).",
    ],
  });
});

test.each([
  [{ column: "Actives+Deferreds" }, [100_000, 200_000]],
  [{ column: "4", unit: 1 }, [700, 650]],
  [{ sheet: "real" }, [790]],
])("%j chooses other amounts", async (options, amounts) => {
  expect((await read(SCHEME, options)).flows.map(({ amount }) => amount)).toEqual(amounts);
});

test("a column that is named twice is refused", async () => {
  await expect(read(SCHEME, { column: "Actives+2" })).rejects.toThrow("counts a column twice");
});

test("a column or a sheet that is not there is refused with those that are", async () => {
  await expect(read(SCHEME, { column: "Widows" })).rejects.toThrow("Choose from Year, Actives, Deferreds");
  await expect(read(SCHEME, { column: "9" })).rejects.toThrow("a number from 1 to 7");
  await expect(read(SCHEME, { sheet: "Stress" })).rejects.toThrow("Choose from Cover, Nominal, Real");
});

test.each([
  ["Year,Amount,Running total\n2030,7,20", 7],
  ["Year,Benefits,Total members\n2030,7,20", 7],
  ["Year,Discounted cash flow,Undiscounted cash flow\n2030,6,7", 7],
  ["Year,Total benefits,Total expenses,Total\n2030,5,2,7", 7],
  ["Year,Notional,Payment amount\n2030,100,7", 7],
  ["Year,Yearly pension\n2030,7", 7],
  ["Year,Pensions,Comment\n2030,7,see note 1", 7],
  ["#,Year,Amount\n1,2030,7", 7],
  ["Year,Amount\n2030,£(7)", -7],
  ['Year,Amount\n2030,"7,000.50-"', -7000.5],
  ["Year;Amount\n2030;7,5E+03", 7500],
  ["Year;Rate;Amount\n2030;4,5;7.000", 7000],
  ["Year,Amount\n2030.0,7", 7],
  ["Year,Members,Amount\n2030,Actives,7\n2030,Total,7", 7],
  ["Year,Amount\n2030,7\n2030 Total,7", 7],
  ["Year,Amount (£m)\n2030,7", 7e6],
  ["Year,Actives,Total\n,'000,'000\n2030,7,7", 7000],
  ["Units,1000\nYear,Amount\n2030,7", 7000],
  ["Year,Amount\n2030,7\nAll amounts are in thousands of pounds", 7000],
  ["Year,Amount\n2030,7\nThe scheme has thousands of members", 7],
  ["Thousand Oaks Pension Plan\nYear,Amount\n2030,7", 7],
  ["Liabilities of about £2 billion\nYear,Amount\n2030,7", 7],
])("the amount in %j is %d", async (text, amount) => {
  expect(await flowsIn(text)).toEqual([{ date: "2030-07-01", amount }]);
});

test.each([
  ["date,amount\n31/12/25,1\n31/12/26,1\n31/12/27,1", ["2025-12-31", "2026-12-31", "2027-12-31"]],
  ["date,amount\n15-Jan-26,1\n15-Jan-85,1", ["2026-01-15", "2085-01-15"]],
  ["date,amount\n15-Jan-85,1\n15-Jan-55,1\n15-Jan-26,1", ["2085-01-15", "2055-01-15", "2026-01-15"]],
  ["date,amount\n15-Jan-95,1\n15-Jan-20,1", ["1995-01-15", "2020-01-15"]],
  ["date,amount\n15-Jan-26,1\n15-Jan-99,1\n15-Jan-05,1", ["2026-01-15", "2099-01-15", "2105-01-15"]],
  ["Valuation date,Date,Amount\n2025-03-31,2030-06-30,1\n2025-03-31,2031-06-30,1", ["2030-06-30", "2031-06-30"]],
  ["As of 2024-12-31\ntenor,amount\n10Y,100", ["2034-12-31"]],
  ["Year,2026,2027,2028,Total\nActives,1,1,1,3\nTotal,2,2,2,6", ["2026-07-01", "2027-07-01", "2028-07-01"]],
  ["year,amount\n2030,100\n2031,300\n,400", ["2030-07-01", "2031-07-01"]],
  ["name,date,amount\nNote A,2030-06-30,1\nTotal Energy,2031-06-30,1\nTotal,,2", ["2030-06-30", "2031-06-30"]],
  ["Years from valuation,Amount\n1,5\n2,5", [1, 2]],
  ["Period,Tenor,Amount\n1,6M,5\n2,18M,5", [0.5, 1.5]],
  ["tenor,amount,trade date\n10Y,5,2024-01-02\n5Y,5,2024-02-02", [10, 5]],
  ["# months,amount\n18,5\n#24,5\n36,5", [1.5, 3]],
  ["Month,Benefits,,\n,Actives,Pensioners,Total\n18,1,2,3", [1.5]],
  ["Year,Month,Amount\n2030,1,100\n2030,Feb,200", ["2030-01-01", "2030-02-01"]],
  ["Day,Month,Year,Amount\n15,6,2030,100", ["2030-06-15"]],
  ['Year,Amount\n"2,030",1\n"2,031",1', ["2030-07-01", "2031-07-01"]],
  ["No,Laufzeit,Amount\n1,5Y,1\n2,8Y,1", [5, 8]],
  ["Name,Year,Amount\nNote A,2030,1\nSummer bonus,2031,1", ["2030-07-01", "2031-07-01"]],
  [",2026,2027,2028\nBenefits,1,1,1", ["2026-07-01", "2027-07-01", "2028-07-01"]],
  ["Year,Amount\n2030,1\nYear,Amount\n2031,1", ["2030-07-01", "2031-07-01"]],
  ["Year,Inflation\n2029,3\n\nYear,Amount\n2030,1", ["2030-07-01"]],
  ["Amount,Date\n972,2030-06-30", ["2030-06-30"]],
  ["Quarter,Amount\n1,5\n2,5", [0.25, 0.5]],
  ["Days,Amount\n365,5\n10950,5", [1, 30]],
])("the payments of %j are due at %j", async (text, times) => {
  expect((await flowsIn(text)).map(({ date, tenor }) => date ?? tenor)).toEqual(times);
});

test.each([
  ["Year,Amount\n2030,100\n2031,200\nTotal,500", "The rows add up to 300, but the total at line 4, column 2 is 500."],
  ["Year,Actives,Pensioners,Total\n2030,100,200,900", 'those of "Total", and not "Actives", "Pensioners"'],
  ["Year ending 31 March,Amount\n2030,100", "paid on 1 July"],
  ["Start date,End date,Amount\n2030-01-01,2030-12-31,100", 'joins the book on its "Start date"'],
])("%j gets a note", async (text, note) => {
  expect((await read(text)).notes[0]).toContain(note);
});

test("a column of words says which amounts are received", async () => {
  const { flows, notes } = await read("Tenor,Type,Amount\n1Y,Payment,5\n2Y,Receipt,3");
  expect(flows.map(({ amount }) => amount)).toEqual([5, -3]);
  expect(notes).toEqual([expect.stringContaining('"Type" says which amounts are received')]);
});

const TWO_TABLES = "Pensioners\nYear,Amount\n2030,1\n2031,2\n\nDeferreds (£000)\nYear,Amount\n2030,3\n2031,4";

test("a table that is chosen by its rows has its own title, and the other is reported", async () => {
  expect(await read(TWO_TABLES, { rows: "8-9" })).toEqual({
    flows: [
      { date: "2030-07-01", amount: 3000 },
      { date: "2031-07-01", amount: 4000 },
    ],
    notes: ["Amounts are in units of 1,000.", "Rows left out: 3-4 (not chosen)."],
  });
});

test("tables in different units are not added up", async () => {
  await expect(read(TWO_TABLES, { rows: "3-4,8-9" })).rejects.toThrow("Choose one with --liability-rows 3-4. ");
});

test("tables with one heading are added up when their rows are named", async () => {
  const { flows } = await read(TWO_TABLES.replace(" (£000)", ""), { rows: "3-4,8-9" });
  expect(flows.map(({ amount }) => amount)).toEqual([1, 2, 3, 4]);
});
