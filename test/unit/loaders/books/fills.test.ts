import { expect, test } from "vitest";
import { readFills } from "../../../../shared/loaders/books/fills.ts";
import { sourceOf } from "../../../support/loaders.ts";

const fillsIn = (text: string) => readFills(sourceOf(text));

test.each([
  ["instrument,face\nswap:120M,-5", -5],
  ["instrument,side,face\nswap:10Y,Receive,5", 5],
  ["instrument,side,face\nswap:10Y,sell,-5", -5],
  ["instrument,Buy / Sell,face\nswap:10Y,S,5", -5],
  ["instrument,Action,face\nswap:10Y,SLD,5", -5],
  ["instrument,What we did,face\nswap:10Y,Sold,5", -5],
  ["Instrument type,Instrument,Net amount,Notional\nSwap,swap:10Y,4.9,5", 5],
  ["instrument,face (000s)\nswap:10Y,5", 5000],
  ["instrument,face\n-,(millions)\nswap:10Y,5", 5e6],
  ["```csv\ninstrument,face\nswap:10Y,5\n```", 5],
  ["Instrument fills,March\n#,instrument,face\n1,swap:10Y,5\nTotal,,5", 5],
  ["remark,instrument,face\nNote to the desk,swap:10Y,5", 5],
])("%j is a trade of %d", async (text, face) => {
  expect(await fillsIn(text)).toEqual([{ instrument: "swap:10Y", face }]);
});

test("a fill is dated on the day of its trade, and not of its settlement", async () => {
  const fills = await fillsIn("instrument,settlement date,trade date,face\n10y,17/03/2025,14/03/2025,5");
  expect(fills).toEqual([{ instrument: "10Y", face: 5, date: "2025-03-14" }]);
});

test.each([
  ["instrument,quantity\n10Y,5", 'f: head one column "instrument" and one "face"'],
  ["instrument,face\n,5", "line 2, column 1: the instrument is missing"],
  ["instrument,side,face\n10Y,buy,-5", /line 2, column 2: .*the amount is negative/],
  ["instrument,side,face\n10Y,hold,5", '"hold" is not a side. Write buy or sell'],
  ["instrument,face,date\n10Y,5,soon", 'line 2, column 3: "soon" is not a date'],
  ["instrument,face,status\n10Y,5,Filled\n10Y,7,Cancelled", /line 3, column 3: .*is no fill/],
])("a file of fills is refused: %j", async (text, fault) => {
  await expect(fillsIn(text)).rejects.toThrow(fault);
});
