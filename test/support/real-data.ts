import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readPanel } from "../../shared/index.ts";
import { keepTenors } from "../../shared/rates/curves/curve.ts";
import { file, ROOT } from "./cli.ts";

/** The folder of real files that `npm run validate` was given. */
const REAL = process.env.VALIDATION_FOLDER ?? "../shared";
export const SLOW = Boolean(process.env.VALIDATION_SLOW);

export const dataFile = (path: string) => join(REAL, "data", path);
export const TREASURY = dataFile("us-treasury/par-yield-curve-1990-2024.csv");
export const JAPAN = dataFile("japan-mof/jgbcme_all.csv");
export const CHINA = dataFile("chinabond/government-spot-1y-50y-2008-2026.json");
export const GSW = dataFile("federal-reserve/gsw-zero-sveny-1961-2019.csv");
export const DI1 = [2018, 2019, 2020, 2021, 2022].map((year) => dataFile(`b3/di1-futures-${year}.csv`));

/** The quotes as the papers take them: with no bootstrap and no guards. */
export const AS_QUOTED = ["--quote", "zero", "--no-guards"];

/** The VIX as a variance per period. */
export function vixVariances(periodsPerYear: number) {
  const rows = readFileSync(dataFile("fred/VIXCLS.csv"), "utf8").matchAll(/^([\d-]+),(\d[\d.]*)/gm);
  return Array.from(rows, ([, date, vix]) => ({ date, variance: (Number(vix) / 100) ** 2 / periodsPerYear }));
}

/** The file that the kf-garchx references name as their regressor, per day or per month. */
function vixVariance(name: string) {
  const lines = vixVariances(name.includes("monthly") ? 12 : 252).map(({ date, variance }) => `${date},${variance}`);
  return file("variance.csv", ["date,variance", ...lines].join("\n"));
}

/** Turns a file's name in a reference's command line into its path here. */
function located(word: string): string {
  if (word.startsWith("reference/vix")) return vixVariance(word);
  return word.startsWith("data/") ? join(REAL, word) : word;
}

/** A panel's reference fits, each with the arguments that select the panel. */
export function references(panel: string) {
  const folder = join(ROOT, "test/fixtures/reference", panel);
  return readdirSync(folder).map((name) => {
    const path = join(folder, name);
    const reference = JSON.parse(readFileSync(path, "utf8"));
    return { ...reference, panel, path, args: reference.input.split(" ").map(located) };
  });
}

function roundedForDocs(value: unknown) {
  if (typeof value !== "number") return value;
  return Number(value.toPrecision(Math.abs(value) < 100 ? 4 : 6));
}

/** Prints measured figures as the docs show them. */
export function show(title: string, rows: readonly (readonly unknown[])[]) {
  const lines = rows.map((row) => `| ${row.map(roundedForDocs).join(" | ")} |`);
  console.log([title, ...lines].join("\n"));
}

const ONE_TO_TEN = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

/** Four markets over the years in which they quote all these tenors. */
export const MARKETS = [
  { name: "Treasury", path: TREASURY, from: "2006-02-09", tenors: [0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30] },
  { name: "Japan", path: JAPAN, from: "2007-11-06", tenors: [...ONE_TO_TEN, 15, 20, 25, 30, 40] },
  { name: "Fed", path: GSW, from: "1999-01-01", tenors: [...ONE_TO_TEN, 12, 15, 20, 25, 30] },
  { name: "China", path: CHINA, from: "2009-11-30", tenors: [...ONE_TO_TEN, 12, 15, 20, 25, 30, 40, 50] },
];

/** For a check that is too slow to repeat on every market each time. */
export const CHECKED_MARKETS = SLOW ? MARKETS : MARKETS.slice(0, 1);

export async function marketQuotes({ path, from, tenors }: (typeof MARKETS)[number]) {
  const { curves } = await readPanel(readFileSync(path));
  return curves.filter(({ date }) => date >= from).map((day) => keepTenors(day, (tenor) => tenors.includes(tenor)));
}
