// The history that the dashboard draws from the Treasury's file, against the Federal Reserve's H.15 release.
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { readPanel } from "../../shared/index.ts";
import { parseSpread } from "../../shared/rates/curves/spread.ts";
import { spreadHistory } from "../../shared/rates/reading/spread-history.ts";
import { marketDaysOf } from "../support/market-days.ts";
import { dataFile, show, TREASURY } from "../support/real-data.ts";

test("10Y and 2s10s are the Federal Reserve's figures on every day that both have", async () => {
  const { curves } = await readPanel(readFileSync(TREASURY));
  const days = marketDaysOf(curves);
  const tenYears = spreadHistory(parseSpread("10Y"), days).levels;
  const slope = spreadHistory(parseSpread("2s10s"), days).levels;

  const rows: any[] = parse(readFileSync(dataFile("fred/dgs-11-tenors-1962-2026.csv")), { columns: true });
  const released = new Map(rows.filter(({ DGS2, DGS10 }) => DGS2 && DGS10).map((row) => [Object.values(row)[0], row]));
  const compared = curves.flatMap(({ date }, t) => (released.has(date) ? { date, t, ...released.get(date) } : []));
  const differing = compared.filter(
    ({ t, DGS2, DGS10 }) => tenYears[t] !== Number(DGS10) || slope[t] !== Math.round(100 * (DGS10 - DGS2)) + 0,
  );

  show("days compared, days that differ", [[compared.length, differing.length]]);
  expect(compared.length).toBeGreaterThan(8700);
  expect(differing.map(({ date }) => date)).toEqual([]);
});
