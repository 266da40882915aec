// From a custodian's file and an actuary's cash flows to the next day's list, by the commands of docs/trading.md.
import { expect, test } from "vitest";
import { file, json, scratch, succeed, tenorline } from "../support/cli.ts";
import { csvOf, quotes } from "../support/curves.ts";
import { QUICK } from "../support/pipeline.ts";

const MARKET = quotes(122);
const PAYMENTS = Array.from({ length: 30 }, (_, k) => `${2013 + k}-06-30,10000000`);
const BOND = "id,coupon,maturity,face\n=long,3,2040-05-15,";

test("a list goes to a dealer, comes back as fills, and is reconciled", async () => {
  const liability = file("pension.csv", ["date,amount", ...PAYMENTS].join("\n"));
  const holdings = file("held.csv", `${BOND}40000000`);
  const listed = file("listed.csv", "id,coupon,maturity\nten,2,2022-08-15");
  const instruments = ["swap:30Y", "future:UB", "holdings", `bonds:${listed}`];
  const positions = { "swap:30Y": { max: 3e7 }, "=long": { max: 5e7 }, ten: { max: 0 } };
  const book = { id: "p", curve: "usd", liability, holdings, instruments, costYieldBp: 0.25, fills: "required" };
  const config = file("config.json", {
    defaults: QUICK,
    books: [{ ...book, mandate: { hedgeRatio: 0.8, positions } }],
  });
  const where = ["--config", config, "--data-dir", scratch()];
  const ofBook = ["--book", "p", ...where];
  const history = file("curves.csv", csvOf(MARKET.slice(0, 121)));
  await succeed(["run", history, "--curve", "usd", "--once", ...where]);

  const limits = Object.entries(positions).flatMap(([name, { max }]) => ["--limit", `${name}=..${max}`]);
  const terms = ["--liability", liability, "--holdings", holdings, "--instruments", instruments.join(",")];
  const onFiles = ["hedge", history, ...terms, "--cost-yield-bp", "0.25", "--hedge-ratio", "80%", ...limits, "--csv"];
  const list = await succeed(["trades", ...ofBook, "--csv"]);
  expect(await succeed(onFiles)).toBe(list);
  expect(list).toMatch(/,'=long,bond 3% 2040-05-15,BUY,10000000,face,/);

  const fills = file("fills.csv", list);
  expect(await succeed(["fill", fills, ...ofBook])).toMatch(/Recorded 3 fills.*is filled in full/);
  expect(await succeed(["fill", fills, ...ofBook])).toMatch(/Recorded 0 fills. 3 fills had been recorded before/);
  const unknown = await tenorline(["fill", file("f.csv", "instrument,face\nswap:20Y,5"), ...ofBook]);
  expect(unknown).toMatchObject({ status: 2, stderr: expect.stringContaining('line 2, column 1: "swap:20Y" is none') });

  const statuses = async (face: number) => {
    const { breaks, rows } = await json(["reconcile", file("c.csv", BOND + face), ...ofBook]);
    return [breaks, rows.find(({ id }: any) => id === "=long").status];
  };
  expect([await statuses(5e7), await statuses(4e7), await statuses(4.9e7)]).toEqual([
    [0, "agrees"],
    [0, "not yet traded"],
    [1, "differs"],
  ]);

  await succeed(["run", file("next.csv", csvOf(MARKET.slice(121))), "--curve", "usd", "--once", ...where]);
  expect(await succeed(["trades", ...ofBook])).toContain(`Nothing needs doing at the close of ${MARKET[121].date}.`);
  expect((await json(["risk", ...ofBook])).hedgeRatio).toBeCloseTo(0.8, 1);
});

test("the owner of a min-variance book is told what efficient would have saved", async () => {
  const curves = file("curves.csv", csvOf(MARKET));
  const book = ["--liability", "30Y", "--instruments", "2Y,5Y,10Y", "--cost-bp", "1"];
  const { stdout, stderr } = await tenorline(["hedge", curves, ...book, "--json"]);
  expect(JSON.parse(stdout).strategy).toBe("min-variance");
  expect(stderr).toMatch(/efficient would have made \d+ trades? where min-variance made \d+.* They would have cost/);
});

test("every command on a book says what its files and its figures leave out", async () => {
  const [past, last] = [MARKET[0].date, MARKET[121].date];
  const rows = [`${past},700,690,`, "2030-06-30,1000000,600000,", "2035-06-30,900,500,2029-01-02"];
  const liability = file("owed.csv", ["Zahltag,Soll,Barwert,from", ...rows].join("\n"));
  const holdings = file("held.csv", "id,type,coupon,maturity,face\nA,bond,3,2040-05-15,1000\nB,TIPS,1,2030-01-15,50");
  const curves = file("curves.csv", csvOf(MARKET));
  const columns = "Zahltag=date,Soll=amount";
  const book = { id: "p", curve: "usd", liabilities: [{ file: liability, columns }], holdings, instruments: ["10Y"] };
  const where = ["--config", file("config.json", { defaults: QUICK, books: [book] }), "--data-dir", scratch()];
  await succeed(["run", curves, "--curve", "usd", "--once", ...where]);

  const flags = [curves, "--liability", liability, "--liability-columns", columns, "--holdings", holdings];
  for (const command of [
    ["hedge", ...flags, "--instruments", "10Y", "--csv"],
    ["risk", ...flags],
    ["backtest", ...flags, "--instruments", "10Y", "--window", "100"],
    ["risk", "--book", "p", ...where],
    ["trades", "--book", "p", ...where],
  ]) {
    const { stdout, stderr } = await tenorline(command);
    expect(stderr).toContain('owed.csv: Columns left out: "Barwert"');
    expect(stderr).toContain("700 is due on or before");
    expect(stderr).toContain("900 joins the book after");
    expect(stdout + stderr).toContain("linked to inflation");
  }

  const fills = file("fills.csv", `instrument,side,face,price,yield,date\n10Y,SELL,500,98.5,4.1,${last}`);
  const { stderr } = await tenorline(["fill", fills, "--book", "p", ...where]);
  expect(stderr).toMatch(/Columns left out: "yield".*The price of 1 fill is not used/s);
  expect((await json(["trades", "--book", "p", ...where])).recordedFills).toMatchObject([{ face: -500 }]);

  const stray = await tenorline(["risk", curves, "--liability", "10Y", "--liability-sheet", "Real"]);
  expect(stray).toMatchObject({ status: 2, stderr: expect.stringContaining("is for a file of cash flows") });
});
