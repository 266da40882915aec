import { expect, test } from "vitest";
import { readFills } from "../../../../shared/loaders/books/fills.ts";
import { sourceOf } from "../../../support/loaders.ts";

const fillsIn = async (text: string) => (await readFills(sourceOf(text))).fills.map(({ place: _, ...fill }) => fill);

test.each([
  ["instrument,face\nswap:120M,-5", -5],
  ["instrument,side,face\nswap:10Y,Receive,5", 5],
  ["instrument,side,face\nswap:10Y,sell,-5", -5],
  ["instrument,Buy / Sell,face\nswap:10Y,S,5", -5],
  ["instrument,Action,face\nswap:10Y,SLD,5", -5],
  ["instrument,What we did,face\nswap:10Y,Sold,5", -5],
  ["Instrument type,Instrument,Net amount,Notional\nSwap,swap:10Y,4.9,5", 5],
  ["instrument,Geschäft,face\nswap:10Y,Verkauf,5", -5],
  ["instrument,Action,face\nswap:10Y,Sell to close,5", -5],
  ["face,instrument\n5,swap:10Y\n5,Total", 5],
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

test("a broker's file gives side, quantity, price, date, fee and identifier, and its net amount apart", async () => {
  const rows = [
    "Exec ID,Trade Date,Settle Date,CUSIP,Side,Order Qty,Last Qty,Price,Net Amount,Commission,Status",
    'X-1,03/14/2025,03/17/2025,912810SN9,SELL,"9,000,000","5,000,000",48-16+,"2,446,000.10",-25.00,Partially filled',
    "X-2,03/14/2025,03/14/2025,ZNM5,BUY,40,40,110.515625,0,,Filled",
  ];
  expect(await fillsIn(rows.join("\n"))).toEqual([
    {
      instrument: "912810SN9",
      quantity: -5e6,
      amount: -2446000.1,
      price: 48.515625,
      date: "2025-03-14",
      fee: 25,
      reference: "X-1",
    },
    { instrument: "ZNM5", quantity: 40, amount: 0, price: 110.515625, date: "2025-03-14", reference: "X-2" },
  ]);
});

test("an identifier is the security's, unless another column names that", async () => {
  expect(await fillsIn("side,quantity,identifier\nbuy,5,T 2050")).toEqual([{ instrument: "T 2050", quantity: 5 }]);
  expect(await fillsIn("side,quantity,identifier,instrument\nbuy,5,77,T 2050")).toEqual([
    { instrument: "T 2050", quantity: 5, reference: "77" },
  ]);
});

test.each([
  ["instrument,price\n10Y,5", 'f: head one column "instrument" and one "face"'],
  ["instrument,face\n,5", "line 2, column 1: the instrument is missing"],
  ["instrument,side,face\n10Y,buy,-5", /line 2, column 2: .*the amount is negative/],
  ["instrument,side,face\n10Y,hold,5", '"hold" is not a side. Write buy or sell'],
  ["instrument,face,date\n10Y,5,soon", 'line 2, column 3: "soon" is not a date'],
  ["instrument,face,status\n10Y,5,Filled\n10Y,7,Cancelled", /line 3, column 3: .*is no fill/],
])("a file of fills is refused: %j", async (text, fault) => {
  await expect(fillsIn(text)).rejects.toThrow(fault);
});

test("columns can be named, and the latest list settles the order of a date", async () => {
  const source = sourceOf("Sym,Done,Px Hit,price,Trade Date\nTYZ4,5,110-16,par,09/10/2024");
  const {
    fills: [fill],
  } = await readFills(source, { columns: "Sym=instrument,Done=quantity,Px Hit=price", near: "2024-09-09" });
  expect(fill).toMatchObject({ instrument: "TYZ4", quantity: 5, price: 110.5, date: "2024-09-10" });
  await expect(readFills(source, { columns: "Sym=thing" })).rejects.toThrow("That is one of instrument");
});

test("a security whose name begins like a remark or a total is a fill", async () => {
  const fills = await fillsIn("instrument,side,face,price\nNote 2030,B,5,99\nTotal Energy 2031,S,7,98\nTotal,,12");
  expect(fills.map(({ face }) => face)).toEqual([5, -7]);
});

test("each table of a statement is read under its own heading", async () => {
  expect(await fillsIn("Bonds\ncusip,face\n912810SN9,5\n\nFutures\ncontracts,symbol\n-2,ZNM5")).toEqual([
    { instrument: "912810SN9", face: 5 },
    { instrument: "ZNM5", quantity: -2 },
  ]);
});

test("a column that is named counts before one with a better heading", async () => {
  const source = sourceOf("instrument,face,fill price,mine,net\n10Y,5,99,98,4");
  const { fills } = await readFills(source, { columns: "mine=price,net=quantity" });
  expect(fills).toEqual([{ instrument: "10Y", quantity: 4, price: 98, place: "f, line 2, column 1" }]);
});
