// The New York Fed's notes and bonds against QuantLib, and the memory of a large risk report. It times the built code.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { addDays } from "../../shared/rates/dates/dates.ts";
import { MEAN_DAYS_PER_YEAR } from "../../shared/rates/dates/year-lengths.ts";
import { file, ROOT, scratch, succeed } from "../support/cli.ts";
import { dataFile, show, TREASURY } from "../support/real-data.ts";
import { medianSeconds, seconds } from "./measure.ts";
import { runPeer } from "./python.ts";

const DATE = "2022-02-16";
const POSITIONS = 10_000;

const built = (path: string) => import(join(ROOT, "dist/shared", path));

/** QuantLib's curves have their nodes on whole days, so both sides get such a curve, with flat forwards. */
async function curveAndBonds() {
  const { bootstrap, readHoldings, readPanel } = await built("index.js");
  const { curves } = await readPanel(readFileSync(TREASURY));
  const [{ tenors, rates }] = bootstrap(curves.filter(({ date }: any) => date === DATE));
  const days: number[] = tenors.map((tenor: number) => Math.round(tenor * MEAN_DAYS_PER_YEAR));
  const { positions } = await readHoldings(readFileSync(dataFile("bonds/nyfed-soma-holdings-2022-02-16.csv")));
  return { date: DATE, days, rates, bonds: positions.filter(({ type }: any) => type === "bond") };
}

/** The steps by which a risk report comes to each position's value and key rates. */
async function ourPricer({ date, days, rates, bonds }: Awaited<ReturnType<typeof curveAndBonds>>) {
  const { dayNumber } = await built("rates/dates/dates.js");
  const { openPortfolio } = await built("rates/portfolio/securities.js");
  const { bondLeg } = await built("rates/portfolio/security-legs.js");
  const { DiscountCurve } = await built("rates/pricing/discount-curve.js");
  const { sensitivitiesOf } = await built("rates/pricing/legs.js");

  const today = dayNumber(date);
  const tenors = days.map((day) => day / MEAN_DAYS_PER_YEAR);
  const newCurve = () => new DiscountCurve({ kind: "zero", date, tenors, rates });
  const holdings = { market: "us", settlementDays: 0, specs: bonds, leftOut: [] };
  const open = () => openPortfolio(holdings, newCurve(), () => undefined).securities;
  function riskOf(securities: any[]) {
    const curve = newCurve();
    return securities.map((held) => {
      const { presentValue, exposure } = sensitivitiesOf([bondLeg(held, today, today)], curve);
      const scale = held.face / 100;
      return { value: scale * presentValue, keyRates: exposure.map((loss: number) => (-scale * loss) / 1e4) };
    });
  }
  return { open, riskOf };
}

async function compareWithQuantLib() {
  const given = await curveAndBonds();
  const { open, riskOf } = await ourPricer(given);
  const firstCall = await seconds(() => riskOf(open()));
  const fromTerms = await medianSeconds(500, () => riskOf(open()));
  const securities = open();
  const fromBuilt = await medianSeconds(500, () => riskOf(securities));
  const peer = runPeer("quantlib_peer.py", "QuantLib", given);

  const gaps = riskOf(securities).flatMap(({ value, keyRates }, i) => {
    const theirs = peer.positions[i];
    const differences = [value - theirs.value, ...keyRates.map((dv01: number, k: number) => dv01 - theirs.keyRates[k])];
    return differences.map((difference) => Math.abs(difference) / given.bonds[i].face);
  });
  const gap = Math.max(...gaps);
  if (!(gap < 1e-8)) throw new Error(`The peer's figures differ by ${gap} of a bond's face.`);

  const compared = (work: string, ours: number, theirs: number) => [work, 1000 * ours, 1000 * theirs, theirs / ours];
  const size = `${securities.length} bonds and ${given.days.length} key rates`;
  show(`${size}: work, our ms, those of QuantLib ${peer.version}, times faster`, [
    compared("from the bonds' terms", fromTerms, peer.fromTerms),
    compared("a new curve, for bonds that are built", fromBuilt, peer.fromBuilt),
    compared("from the terms, our first call", firstCall, peer.fromTerms),
  ]);
  show("largest gap, over the bond's face", [[gap]]);
}

/** Priced bonds that mature on as many different days, over 30 years. */
function largeHoldings() {
  const rows = Array.from({ length: POSITIONS }, (_, i) => {
    const maturity = addDays("2025-06-01", Math.floor((i * 29 * 365) / POSITIONS));
    return `B${i},${4 + (i % 9) / 8},${maturity},${1e5 * (1 + (i % 50))},${99.5 + (i % 5) / 4}`;
  });
  return file("holdings.csv", ["id,coupon,maturity,face,price", ...rows].join("\n"));
}

/** The command reports the kernel's own high-water mark as it exits, since sampling could miss the peak. */
async function profileReport(holdings: string, flags: string[]) {
  const record = join(scratch(), "peak");
  const onExit = `process.on("exit", () => require("node:fs").writeFileSync(${JSON.stringify(record)}, String(process.resourceUsage().maxRSS)));`;
  const env = { NODE_OPTIONS: `--import ${pathToFileURL(file("peak.cjs", onExit))}` };
  const took = await seconds(() => succeed(["risk", TREASURY, "--holdings", holdings, ...flags], { env }));
  return [took, Number(readFileSync(record, "utf8")) / 1024];
}

export async function run() {
  await compareWithQuantLib();
  const holdings = largeHoldings();
  show(`risk report of ${POSITIONS} bonds on 35 years of curves: output, seconds, peak MB`, [
    ["tables", ...(await profileReport(holdings, []))],
    ["JSON", ...(await profileReport(holdings, ["--json"]))],
  ]);
}
