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
  ["date,amount\n2040-06-30,1.250", "thousands"],
  ["date,amount\n2040-06-30,1,250,000", "more cells"],
  ["date,amount\n2040-06-30,lots", "line 2, column 2"],
  ["tenor,amount\nsoon,5", "neither a date nor a tenor"],
])("a cash-flow file is refused: %j", async (text, fault) => {
  await expect(flowsIn(text)).rejects.toThrow(fault);
});
