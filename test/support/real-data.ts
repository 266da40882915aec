import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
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

/** The VIX as a variance per day or per month, which the kf-garchx references name as their regressor. */
function vixVariance(name: string) {
  const periods = name.includes("monthly") ? 12 : 252;
  const rows = readFileSync(dataFile("fred/VIXCLS.csv"), "utf8").matchAll(/^([\d-]+),(\d[\d.]*)/gm);
  const lines = Array.from(rows, ([, date, vix]) => `${date},${(Number(vix) / 100) ** 2 / periods}`);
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
