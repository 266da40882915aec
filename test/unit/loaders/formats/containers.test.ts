import { gzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { fullBudget } from "../../../../shared/loaders/formats/budget.ts";
import { openSource } from "../../../../shared/loaders/formats/containers.ts";
import { bytes } from "../../../support/curves.ts";
import { gridsIn, rowsIn } from "../../../support/grids.ts";
import { sourceOf } from "../../../support/loaders.ts";

const TABLE = bytes("date,1Y\n2024-01-02,1.5\n");

test("a zip lists the members that are passed over, but for hidden ones and folders", async () => {
  const other = bytes("x");
  const grids = await gridsIn(
    zipSync({ "a.csv": TABLE, b: { "c.csv": TABLE, "guide.pdf": other }, ".DS_Store": other }),
  );
  expect(grids.map(({ name }) => name)).toEqual(["f: a.csv", "f: b/c.csv"]);
  expect(grids.flatMap(({ leftOut }) => leftOut ?? [])).toEqual([
    { kind: "file", name: "f: b/guide.pdf", reason: "its name is that of a document or a picture" },
  ]);
});

test("gzip files that were joined are read whole", async () => {
  expect(await rowsIn(Buffer.concat([gzipSync(TABLE), gzipSync(TABLE)]))).toHaveLength(4);
});

test("files that are read together share the limits", async () => {
  const twice = sourceOf(zipSync({ "a.csv": TABLE, "b.csv": TABLE }));
  await expect(openSource(twice, { ...fullBudget(), cells: 8 })).resolves.toHaveLength(2);
  await expect(openSource(twice, { ...fullBudget(), cells: 7 })).rejects.toThrow("f: b.csv: with the tables before it");
  await expect(openSource(sourceOf(gzipSync(TABLE)), { ...fullBudget(), bytes: 10 })).rejects.toThrow(
    "unpacks to over",
  );
});
