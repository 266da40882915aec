// Each release's store and backup must open, whole, in every later one. These fixtures are never rewritten.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { file, json, ROOT, scratch, succeed } from "../support/cli.ts";

const fixture = (name: string) => join(ROOT, "test/fixtures/format-1", name);
const unzipped = (name: string) => gunzipSync(readFileSync(fixture(name)));
const closeToEach = (rates: number[]) => rates.map((rate) => expect.closeTo(rate, 9));

test.each(["store", "backup"])("the %s of format 1 opens whole, and carries on", async (kind) => {
  const dataDir = scratch();
  const where = ["--data-dir", dataDir, "--config", fixture("config.yaml")];
  if (kind === "store") writeFileSync(join(dataDir, "tenorline.mdb"), unzipped("tenorline.mdb.gz"));
  else await succeed(["restore", fixture("backup.gz"), ...where]);

  const { nextDay, exports } = JSON.parse(unzipped("expected.json.gz").toString());
  for (const [name, rows] of Object.entries<object>(exports)) {
    expect(await json(["export", name, "--revisions", ...where]), name).toMatchObject(rows);
  }

  const states = await json(["run", file("next.csv", nextDay.csv), "--once", ...where]);
  expect(states.map(({ fitted }: any) => fitted)).toEqual(nextDay.fitted.map(closeToEach));
  const hedges = await json(["export", "hedges", ...where]);
  expect(hedges).toHaveLength(exports.hedges.length + 1);
  const { proposed } = await json(["risk", "--book", "book", ...where]);
  expect(proposed.dv01).toBeCloseTo(hedges.at(-1).risk.after.dv01, 6);
});
