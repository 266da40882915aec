// Lists of real Treasuries, against the figures that their publishers printed.
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { readSheet } from "read-excel-file/node";
import { expect, test } from "vitest";
import { readHoldings } from "../../shared/index.ts";
import { median, total } from "../../shared/math/statistics.ts";
import { dateOf, dayNumber } from "../../shared/rates/dates/dates.ts";
import { bondOf, couponAt, nextCouponIndex, PAR } from "../../shared/rates/instruments/bond.ts";
import { cmeConversionFactor } from "../../shared/rates/instruments/conversion-factor.ts";
import { continuousRate } from "../../shared/rates/pricing/spread.ts";
import { json } from "../support/cli.ts";
import { dataFile, show, TREASURY } from "../support/real-data.ts";

const CRSP = dataFile("bonds/crsp-treasury-quotes-2006-12-29.xlsx");
const CME = dataFile("bonds/cme-conversion-factors-2025-03-13.xlsx");
const FEDINVEST = dataFile("bonds/fedinvest-prices-2024-09-09.csv");
const NEW_YORK_FED = dataFile("bonds/nyfed-soma-holdings-2022-02-16.csv");

/** CRSP's `itype` of the bonds and the notes that cannot be called. */
const PLAIN_TYPES = [1, 2];

function riskOn(date: string, holdings: string, ...flags: string[]) {
  const yearSoFar = ["--from", `${date.slice(0, 4)}-01-01`, "--to", date];
  return json(["risk", TREASURY, ...yearSoFar, "--holdings", holdings, ...flags]);
}

const ofType = (report: any, wanted: string): any[] => report.positions.filter(({ type }: any) => type === wanted);
const idsOf = (rows: readonly any[]) => rows.map(({ id }) => id).sort();
const largest = (gaps: number[]) => Math.max(...gaps.map(Math.abs));

/** In bp and without sign, of the bonds that have over a year to run. */
function spreadsOf(report: any) {
  const long = ofType(report, "bond").filter(({ maturity }) => dayNumber(maturity) > dayNumber(report.date) + 365);
  const spreads = long.map(({ spread }) => Math.abs(100 * spread)).sort((a, b) => a - b);
  return { count: spreads.length, middle: median(spreads), high: spreads[Math.floor(0.95 * spreads.length)] };
}

/** CRSP's yield is continuous and per day, and its duration is Macaulay's in days. Both count the scheduled dates. */
function inCrspTerms(position: any, settlement: number, dirtyPrice: number) {
  const bond = bondOf(position, { market: "us" });
  const indices = Array.from({ length: nextCouponIndex(bond, settlement) + 1 }, (_, index) => index);
  const amounts = indices.map((index) => couponAt(bond, index) + (index === 0 ? PAR : 0));
  const days = indices.map((index) => bond.cycle.dateAt(index) - settlement);
  const rate = continuousRate(amounts, days, dirtyPrice);
  return { rate, duration: total(days.map((day, i) => day * amounts[i] * Math.exp(-rate * day))) / dirtyPrice };
}

test.concurrent("CRSP's accrued interest, yields and durations are reproduced", async () => {
  const [heading, ...cells] = await readSheet(CRSP);
  const rows = cells.map((row): any => Object.fromEntries(heading.map((name, column) => [name, row[column]])));
  const plain = rows.filter(({ itype }) => PLAIN_TYPES.includes(itype));
  expect([plain.length, rows.length]).toEqual([152, 205]);
  expect(plain.filter(({ tdatdt, caldt }) => tdatdt > caldt)).toHaveLength(2);

  const report = await riskOn("2006-12-29", CRSP, "--settlement-days", "0");
  const { positions } = await readHoldings(readFileSync(CRSP));
  expect(idsOf(ofType(report, "bond"))).toEqual(plain.map(({ tcusip }) => tcusip).sort());
  expect(report.positions.length + report.leftOut.length).toBe(rows.length);

  const gaps = plain.map(({ tcusip, tdnomprc, tdaccint, tdyld, tdduratn }) => {
    const isIt = ({ id }: any) => id === tcusip;
    const ours = report.positions.find(isIt);
    const { rate, duration } = inCrspTerms(positions.find(isIt), dayNumber(ours.settlement), ours.value);
    return {
      price: ours.cleanPrice - tdnomprc,
      accrued: ours.accrued - tdaccint,
      yieldBp: 1e4 * 365 * (rate - tdyld),
      days: duration - tdduratn,
    };
  });
  const worst = (name: keyof (typeof gaps)[number]) => largest(gaps.map((gap) => gap[name]));
  const spreads = spreadsOf(report);
  show("CRSP, largest gaps: accrued per 100, yield in bp, duration in days", [
    [worst("accrued"), worst("yieldBp"), worst("days")],
  ]);
  show("CRSP, spreads in bp: bonds, median, 95th percentile", [Object.values(spreads)]);
  expect(worst("price")).toBeLessThan(1e-8);
  expect(worst("accrued")).toBeLessThan(1e-8);
  expect(worst("yieldBp")).toBeLessThan(1e-6);
  expect(worst("days")).toBeLessThan(1e-6);
  expect(spreads.high).toBeLessThan(10);
});

test.concurrent("all of CME's conversion factors are reproduced to four places", async () => {
  const factors = [];
  let tables = 0;
  let deliveries: any[] = [];
  for (const [, , coupon, , maturity, cusip, , ...cells] of (await readSheet(CME)) as any[][]) {
    if (coupon === "Coupon") {
      tables++;
      deliveries = cells;
    }
    if (typeof coupon !== "number") continue;
    for (const [column, printed] of cells.entries()) {
      if (typeof printed !== "number") continue;
      const delivery = dateOf(deliveries[column]);
      factors.push({ cusip, delivery, printed, ours: cmeConversionFactor(coupon, dateOf(maturity), delivery) });
    }
  }
  expect([tables, factors.length]).toEqual([8, 2301]);
  expect(factors.filter(({ ours, printed }) => ours.toFixed(4) !== printed.toFixed(4))).toEqual([]);
});

test.concurrent("the New York Fed's notes and bonds are worth 5,072.3 billion, and no row is lost", async () => {
  const rows: any[] = parse(readFileSync(NEW_YORK_FED), { columns: true });
  const cusipsOf = (isWanted: (type: string) => boolean) =>
    rows
      .filter((row) => isWanted(row["Security Type"]))
      .map(({ CUSIP }) => CUSIP.replaceAll("'", ""))
      .sort();

  const report = await riskOn("2022-02-16", NEW_YORK_FED, "--settlement-days", "0");
  const bonds = ofType(report, "bond");
  const billions = total(bonds.map(({ value }) => value)) / 1e9;
  show("New York Fed: notes and bonds, billions, bills, rows left out", [
    [bonds.length, billions, ofType(report, "bill").length, report.leftOut.length],
  ]);
  expect(bonds).toHaveLength(322);
  expect(idsOf(bonds)).toEqual(cusipsOf((type) => type === "NotesBonds"));
  expect(Math.abs(billions / 5072.3 - 1)).toBeLessThan(0.0005);
  expect(idsOf(ofType(report, "bill"))).toEqual(cusipsOf((type) => type === "Bills"));
  expect(idsOf(report.leftOut)).toEqual(cusipsOf((type) => !["NotesBonds", "Bills"].includes(type)));
  expect(report.leftOut.filter(({ face }: any) => !(face > 0))).toEqual([]);
});

test.concurrent("FedInvest's prices are kept, and lie close to the Treasury's curve", async () => {
  const rows: string[][] = parse(readFileSync(FEDINVEST));
  const listed = rows.filter(([, type]) => /^MARKET BASED (NOTE|BOND)$/.test(type));
  const report = await riskOn("2024-09-09", FEDINVEST);
  const bonds = ofType(report, "bond");
  expect(bonds).toHaveLength(344);
  expect(idsOf([...report.positions, ...report.leftOut])).toEqual(rows.map(([cusip]) => cusip).sort());
  for (const [cusip, , coupon, , , , , endOfDay] of listed) {
    const ours = bonds.find(({ id }) => id === cusip);
    expect(ours.coupon, cusip).toBeCloseTo(100 * Number(coupon), 8);
    expect(ours.cleanPrice, cusip).toBeCloseTo(Number(endOfDay), 8);
  }

  const spreads = spreadsOf(report);
  show("FedInvest, spreads in bp: bonds, median, 95th percentile", [Object.values(spreads)]);
  expect(spreads.middle).toBeLessThan(3);
  expect(spreads.high).toBeLessThan(10);
});
