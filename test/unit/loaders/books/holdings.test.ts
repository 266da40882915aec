import { describe, expect, test } from "vitest";
import { readHoldings } from "../../../../shared/loaders/books/holdings.ts";
import { sourceOf } from "../../../support/loaders.ts";
import { workbook } from "../../../support/workbook.ts";

const read = (content: string | Uint8Array, options = {}) => readHoldings(sourceOf(content), options);
const positionsIn = async (text: string, options = {}) => (await read(text, options)).positions;

const TERMS = "id,coupon,maturity,face";
const BOND = "A,4,2030-05-15,100";
const INFLATION = "it is linked to inflation";
const CREDIT = "it carries credit risk";
const FLOATING = "its rate floats";

describe("whole files", () => {
  test("a fund's download, with a preamble, cash and a disclaimer", async () => {
    const file = await read(`Example Treasury Bond ETF
Fund Holdings as of,"Mar 14, 2025"
Inception Date,"Feb 14, 2012"
Shares Outstanding,"1,200,000.00"

Name,Sector,Asset Class,Market Value,Notional Value,Par Value,CUSIP,Price,Currency,Maturity,Coupon (%),Market Currency
TREASURY NOTE,Treasury,Fixed Income,"988.00","988.00","1,000.00",91282CAA1,98.50,USD,"Feb 15, 2034",4.00,USD
TREASURY (CPI) NOTE,Treasury,Fixed Income,"310.00","310.00","300.00",91282CAB2,99.00,USD,"Jan 15, 2034",1.75,USD
GERMANY,Treasury,Fixed Income,"210.00","210.00","200.00",-,97.00,USD,"Feb 15, 2034",2.20,EUR
CSH FND TREASURY SL AGENCY,Cash and/or Derivatives,Money Market,500.00,500.00,500.00,000000AA1,1.00,USD,-,4.35,USD
USD CASH,Cash and/or Derivatives,Cash,-20.00,-20.00,-20.00,-,100.00,USD,-,0.00,USD

"Holdings are subject to change, and nothing in this file is a recommendation to buy or to sell."`);
    expect(file).toEqual({
      positions: [
        { type: "bond", id: "91282CAA1", coupon: 4, maturity: "2034-02-15", face: 1000, price: 98.5 },
        { type: "cash", id: "000000AA1", amount: 500 },
        { type: "cash", id: "USD CASH", amount: -20 },
      ],
      leftOut: [
        { id: "91282CAB2", face: 300, reason: INFLATION },
        { id: "GERMANY", face: 200, reason: "it is in EUR, and the book in USD" },
      ],
      date: "2025-03-14",
      market: "us",
      notes: [
        'Columns left out: "Market Value", "Notional Value", "Price" (not needed).',
        "Rows left out: 4 (above the table).",
      ],
    });
  });

  test("a central bank's list, with quoted identifiers and a date on every row", async () => {
    const file =
      await read(`As Of Date,CUSIP,Security Type,Maturity Date,Spread (%),Coupon (%),Current Face Value,Par Value
2022-02-16,'912796AA1',Bills,2022-03-17,,,,1000
2022-02-16,'912828AA2',NotesBonds,2030-05-15,,0.625,,2000
2022-02-16,'912828AA3',FRNs,2023-04-30,0.034,,,300
2022-02-16,'3138AAAA4',CMBS,,,,400,`);
    expect(file).toMatchObject({
      positions: [
        { type: "bill", id: "912796AA1", coupon: 0, face: 1000 },
        { type: "bond", id: "912828AA2", coupon: 0.625, face: 2000 },
      ],
      leftOut: [
        { face: 300, reason: FLOATING },
        { face: 400, reason: "it is backed by mortgages or other assets" },
      ],
      date: "2022-02-16",
    });
  });

  test("a list of gilts, with coupons in their names and amounts in millions", async () => {
    const file = await read(`Gilt name,ISIN,Redemption date,Nominal (£ million)
Conventional gilts
4¼% Treasury Gilt 2055,GB0000000011,07-Dec-55,1.5
0 1/8% Treasury Gilt 2028,GB0000000022,31-Jan-28,2
Index-linked gilts
0⅛% Treasury Gilt 2068,GB0000000033,22-Mar-68,4`);
    expect(file).toMatchObject({
      positions: [
        { coupon: 4.25, maturity: "2055-12-07", face: 1.5e6 },
        { coupon: 0.125, maturity: "2028-01-31", face: 2e6 },
      ],
      leftOut: [{ id: "GB0000000033", face: 4e6, reason: INFLATION }],
      market: "uk",
    });
  });

  test("a custodian's workbook, with a table for each kind", async () => {
    const rows = [
      ["Statement of assets as at 14 March 2025"],
      ["Securities"],
      ["Security ID", "Description", "Coupon Rate", "Maturity Date", "Shares/Par", "Price"],
      ["91282CAA1", "US TREASURY N/B", 0.04125, "11/15/2032", 1000, "99-16+"],
      ["000000AB1", "EXAMPLE SOFTWARE", 0.033, "02/06/2027", 50, 98],
      ["X1", "SHORT TERM STIF", 0.043, "12/31/2049", 70, 100],
      [null, "Total", null, null, 1120],
      ["Swaps"],
      ["Trade ID", "Pay / Receive", "Fixed Rate", "Effective Date", "Maturity Date", "Notional"],
      ["S1", "Pay", 3.9, "2025-03-18", "2035-03-18", 5000],
      ["Futures"],
      ["Ticker", "Contracts", "Contract Size", "Delivery", "Coupon", "Maturity", "Price"],
      ["TYM5", -10, 100_000, "2025-06-30", 4.125, "2032-02-29", "110-16"],
      ["USM5", 5, 100_000],
    ];
    expect(await read(workbook({ Assets: rows }))).toMatchObject({
      positions: [
        { type: "bond", coupon: 4.125, maturity: "2032-11-15", face: 1000, price: 99.515625 },
        { type: "cash", amount: 70 },
        { type: "swap", side: "pay", rate: 3.9, start: "2025-03-18", maturity: "2035-03-18", notional: 5000 },
        { type: "future", contracts: -10, contractSize: 100_000, delivery: "2025-06-30", price: 110.5 },
      ],
      leftOut: [
        { id: "000000AB1", face: 50, reason: CREDIT },
        { id: "USM5", face: 500_000 },
      ],
      date: "2025-03-14",
    });
  });
});

test.each([
  "instrument,face\nswap:120M,100",
  "Hedge instrument,Notional amount (USD)\nswap:10Y,100",
  "id,instrument,face\nT1,swap:10Y,100",
  "instrument,quantity,amount\nswap:10Y,1,100",
  "instrument,face,rate\nswap:10Y,100,4.1",
  "instrument,face,maturity\nswap:10Y,100,2035-03-14",
  "instrument,face,description\nswap:10Y,100,Cash hedge of 50% of the fund",
  "# instrument,face\nswap:10Y,100\n#20Y,5\nNotes,see above",
])("%j holds one of the hedge's own instruments", async (text) => {
  expect(await read(text)).toMatchObject({ positions: [{ instrument: "swap:10Y", face: 100 }], leftOut: [] });
});

test("a DI1 contract with its expiry and its rate is no bond", async () => {
  const { positions, notes } = await read("instrument,face,maturity,rate\nDI1F27,100,2027-01-04,14.2");
  expect(positions).toEqual([{ instrument: "DI1F27", face: 100 }]);
  expect(notes).toEqual([expect.stringContaining('"rate" is not read for DI1F27')]);
});

test.each([
  [`${TERMS},price\n${BOND},101-042`, { price: 101 + 4.25 / 32 }],
  [`${TERMS},price\n${BOND},99-16¼`, { price: 99 + 16.25 / 32 }],
  [`${TERMS},price\n${BOND},$99.50`, { price: 99.5 }],
  [`${TERMS},price (32nds)\n${BOND},99.1`, { price: 99 + 10 / 32 }],
  [`${TERMS},price (cost),price (market)\n${BOND},90,99`, { price: 99 }],
  [`${TERMS},bid,ask\n${BOND},99,100`, { price: 99.5 }],
  [`${TERMS},position\n${BOND},Short`, { face: -100 }],
  [`${TERMS},band\n${BOND},Short`, { face: 100 }],
  [`${TERMS},market\n${BOND},United Kingdom`, { market: "uk" }],
  [`${TERMS},frequency,day count\n${BOND},Annual,Actual/360`, { frequency: 1, dayCount: "act/360" }],
  [`${TERMS}\nIT0000000001,4,2030-05-15,100`, { frequency: 2 }],
  [`${TERMS}\n91282CAA1,0.005,2030-05-15,100`, { coupon: 0.5 }],
  [`${TERMS}\nJP0000000001,0.005,2030-05-15,100`, { coupon: 0.005 }],
  [`${TERMS}\nA,0.125,2030-05-15,100`, { coupon: 0.125 }],
  [`${TERMS}\nA,0.04%,2030-05-15,100`, { coupon: 0.04 }],
  ["name,maturity,face\nTreasury 4-1/4% 2040,2040-11-15,100", { coupon: 4.25 }],
  ["name,maturity,face\nUST .625% 2030,2030-05-15,100", { coupon: 0.625 }],
  ["name,maturity,face\nT 4 1/8 11/15/32,2032-11-15,100", { coupon: 4.125 }],
  ["id,type,rate,maturity,face\nA,Bill,4.3,2025-06-12,100", { type: "bill", coupon: 0 }],
  [`${TERMS},type\n${BOND},Bills and notes`, { type: "bond", coupon: 4 }],
  ["ISIN;Kupon;Fälligkeit;Nominal;Kurs\nDE0000000001;2,5;15.02.2032;1.000.000;98,5", { face: 1e6, price: 98.5 }],
  [`${TERMS}\nT\u00a02030 Sue\u0308,4,2030-05-15,100`, { id: "T 2030 Suë" }],
  [`${TERMS},currency\n${BOND},USD.`, { id: "A" }],
  [`price,${TERMS}\n99,${BOND}\nTotal,,,,100`, { id: "A" }],
  [`#,${TERMS}\n1,${BOND}`, { id: "A" }],
  [`${TERMS}\nPension Fund A\n${BOND}\n,,,100\nGenerated on,2025-03-14`, { id: "A" }],
  [`Government and corporate bonds\n${TERMS}\n${BOND}`, { id: "A" }],
  [`${TERMS}\n${BOND}\nAmounts in thousands`, { face: 100_000 }],
  [`${TERMS}\n,%,,£000\n${BOND}`, { face: 100_000 }],
  [`${TERMS},type\n${BOND},Ｂｏｎｄ`, { type: "bond" }],
  [`Market values in thousands\n${TERMS}\n${BOND}`, { face: 100 }],
  [`${TERMS}\nUS Dollar,,,20`, { type: "cash", amount: 20 }],
])("%j gives %j", async (text, position) => {
  expect(await read(text)).toMatchObject({ positions: [position], leftOut: [] });
});

test("maturities on one day of the month are not read year first", async () => {
  const positions = await positionsIn(`${TERMS}\nA,4,15/05/26,1\nB,4,15/05/30,1`);
  expect(positions).toMatchObject([{ maturity: "2026-05-15" }, { maturity: "2030-05-15" }]);
});

test.each([
  [`${TERMS},name\n${BOND},UK TSY 4% IL 2030`, INFLATION],
  [`${TERMS},index-linked\n${BOND},Yes`, INFLATION],
  [`${TERMS},gilt type\n${BOND},RPI 3 months`, INFLATION],
  [`${TERMS},bucket\n${BOND},TIPS`, INFLATION],
  [`Index-linked gilts\n${TERMS}\n${BOND}`, INFLATION],
  [`${TERMS},floating\n${BOND},Y`, FLOATING],
  [`${TERMS}\nA,SOFR + 0.2,2030-05-15,100`, FLOATING],
  [`${TERMS},call date\n${BOND},2028-05-15`, "it is an option, or has one in it"],
  [`${TERMS},issuer\n${BOND},Fannie Mae`, CREDIT],
  [`${TERMS}\nCorporate bonds\nBanks\nTotal banks\nUtilities\n${BOND}`, CREDIT],
  [`${TERMS},type,side\n${BOND},CDS,Buy protection`, CREDIT],
  [`${TERMS},name\n${BOND},Time deposit`, "it is a deposit with a term"],
  [`${TERMS},type\n${BOND},Sukuk`, 'its type, "Sukuk", is none that can be valued'],
  [`${TERMS}\nA,,2030-05-15,100`, "it has no coupon. Write 0 for a bill or a strip"],
  [`${TERMS}\nA,4,,100`, "it has no maturity"],
])("%j is left out with its face", async (text, reason) => {
  expect(await read(text)).toMatchObject({ positions: [], leftOut: [{ id: "A", face: 100, reason }] });
});

test("a bond whose ISIN is of another market is left out, unless that market is chosen", async () => {
  const text = `${TERMS}\nUS912828AA11,4,2030-05-15,1\nUS912828AA22,4,2030-05-15,2\nGB0000000011,4,2030-05-15,3`;
  expect((await read(text)).leftOut).toEqual([
    { id: "GB0000000011", face: 3, reason: "it is in GBP, and the book in USD" },
  ]);
  expect(await positionsIn(text, { market: "uk" })).toMatchObject([{ face: 3 }]);
});

test.each([
  ["Titre,Taux,Échéance,Encours\n", "Titre=id,Taux=coupon,Échéance=maturity,Encours=face"],
  ["Titre,Taux,Échéance,Encours\n", "1=id,2=coupon,3=maturity,4=face"],
  ["", "1=id,2=coupon,3=maturity,4=face"],
])("under %j the columns can be named as %s", async (heading, columns) => {
  expect(await positionsIn(heading + BOND, { columns })).toEqual([
    { type: "bond", id: "A", coupon: 4, maturity: "2030-05-15", face: 100 },
  ]);
});

test.each([
  [BOND, /no row heads a table.*--holdings-columns/],
  [`id,coupon,maturity,size held\n${BOND}`, 'Name it with --holdings-columns "HEADING=face"'],
  ["instrument,coupon,face\nbond:10Y,1.25,100", 'Name it with --holdings-columns "HEADING=maturity"'],
  [`${TERMS}\nA,4,2030-05-15,`, "f, line 2, column 4: the face value is missing"],
  ["instrument,face\n10Y,100\n20Y,", "line 3, column 2: the face value is missing"],
  ["instrument,face\n10Y,100\n,200", "line 3, column 1: the instrument is missing"],
  [`${TERMS}\nA,4,May-30,100`, 'line 2, column 3: "May-30" has no day'],
  [`${TERMS}\nA,425,2030-05-15,100`, "line 2, column 2: the coupon of A is not valid"],
  [`${TERMS}\n${BOND}\nB,0.045,2030-05-15,100`, /line 3, column 2: .*Write 4.5, or 0.045%/],
  [`${TERMS},price\n${BOND},0.995`, "no price per 100 of face"],
  [`${TERMS},price\n${BOND},99-33`, "Write it like 99.5 or 99-16"],
  [`${TERMS},price\nA,4,2030-05-15,1,000`, "line 2, column 4: an amount seems to be split"],
  [`${TERMS},basis\n${BOND},98.5`, '--holdings-columns "basis=ignore"'],
  [`${TERMS}\n${BOND}\nB;4;2031-05-15;100\n${BOND}`, "line 3, column 1: the row is not split into cells"],
  [
    `${TERMS},as of\n${BOND},2025-03-13\n${BOND},2025-03-14`,
    "line 3, column 5: the file has holdings of several dates",
  ],
])("a file of holdings is refused: %j", async (text, fault) => {
  await expect(read(text)).rejects.toThrow(fault);
});
