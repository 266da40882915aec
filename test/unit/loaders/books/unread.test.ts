import { unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readCashFlows, readHoldings } from "../../../../shared/index.ts";
import { readFills } from "../../../../shared/loaders/books/fills.ts";
import { bytes } from "../../../support/curves.ts";
import { sourceOf } from "../../../support/loaders.ts";
import { workbook } from "../../../support/workbook.ts";

test.each([
  ["Scheme 2024\nYear,Amount,Comment\n2030,7,first\nSource: report of 31 March 2025", []],
  ["Units,1000\nYear,Amount\n2030,7", ["Amounts are in units of 1,000."]],
  ["Year,Amount\n2030,7\n#2031,8", ["Rows left out: 3 (commented out)."]],
  ["Year,Amount\n2030,7\n2031,8\n,15", ["Rows left out: 4 (totals)."]],
  ["Year,Amount\n2030,7\nA lump sum of 250000 follows", ["Rows left out: 3 (remarks)."]],
  ["Year,Amount\n2030,7\n\nYear,Discount factor\n2030,0.8\n2031,0.7", ["Rows left out: 5-6 (another table)."]],
  [
    "Year,2026,2027,2028,Total\nBenefits,1,1,1,3\nMembers,9,8,7,",
    ['Columns left out: "Total" (no date).', 'Rows left out: "Members" (not the dates or the amounts).'],
  ],
])("the cash flows %j have the notes %j", async (text, notes) => {
  expect((await readCashFlows(text)).notes).toEqual(notes);
});

test("the columns and sheets that were not chosen are reported", async () => {
  const rows = [
    ["Year", "Actives", "Deferreds"],
    [2030, 1, 2],
  ];
  const file = workbook({ Cover: [["Scheme"]], Base: rows, Stress: rows });
  expect((await readCashFlows(file, { sheet: "Stress", column: "Actives" })).notes).toEqual([
    'Columns left out: "Deferreds" (not chosen).',
    'Sheets left out: "Base" (not chosen).',
  ]);
});

test("a column of holdings is reported if a row that is valued does not use it", async () => {
  const text = "id,coupon,maturity,face,price,bid,yield,cost\n123,4,2030-05-15,100,99,98,4.2,7\nTotal,,,100";
  expect((await readHoldings(text, { columns: "cost=ignore" })).notes).toEqual([
    'Columns left out: "bid" (not needed); "yield" (heading not known); "cost" (ignored).',
    "Rows left out: 3 (totals).",
  ]);
});

test("fills report their unit, a second fee and a second sheet", async () => {
  const rows = [
    ["instrument", "face (000s)", "commission", "fees"],
    ["10Y", 5, 1, 2],
  ];
  expect((await readFills(sourceOf(workbook({ Monday: rows, Tuesday: rows })))).notes).toEqual([
    'Only the first sheet with such a table is read, and not "Tuesday". --sheet chooses another.',
    "Amounts are in units of 1,000.",
    'Columns left out: "fees" (no part of a fill).',
  ]);
});

describe.each([
  ["cash flows", readCashFlows, "tenor"],
  ["holdings", readHoldings, "instrument"],
  ["fills", (content: Uint8Array, options = {}) => readFills(sourceOf(content), options), "instrument"],
])("beside %s", (_, read, heading) => {
  const rows = [
    [heading, "amount"],
    ["10Y", 5],
  ];
  function withFirstSheetCut(second: unknown[][]) {
    const parts = unzipSync(workbook({ Old: rows, New: second }));
    const path = "xl/worksheets/sheet0.xml";
    return zipSync({ ...parts, [path]: parts[path].slice(0, -30) });
  }

  test("a damaged sheet is an error only if it is asked for, or no other has the table", async () => {
    expect((await read(withFirstSheetCut(rows))).notes).toEqual(['Sheets left out: "Old" (unreadable).']);
    await expect(read(withFirstSheetCut(rows), { sheet: "Old" })).rejects.toThrow("damaged or cut off");
    await expect(read(withFirstSheetCut([["Cover"]]))).rejects.toThrow("damaged or cut off");
  });

  test("what an archive holds that is no table is reported", async () => {
    const archive = zipSync({ "table.csv": bytes(rows.join("\n")), "report.pdf": bytes("%PDF") });
    expect((await read(archive)).notes).toEqual([expect.stringMatching(/^Files left out: ".*report.pdf"/)]);
  });
});
