import fc from "fast-check";
import { gzipSync, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { fullBudget } from "../../../../shared/loaders/formats/budget.ts";
import { openSource } from "../../../../shared/loaders/formats/containers.ts";
import { bytes } from "../../../support/curves.ts";
import { fixture, gridsIn, rowsIn, rowsOf } from "../../../support/grids.ts";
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

function damagedCopies(original: Uint8Array) {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x7f, 0xff));
  const changes = fc.array(fc.tuple(fc.noBias(fc.nat(original.length - 1)), byte), { minLength: 1, maxLength: 6 });
  return fc.tuple(changes, fc.nat()).map(([changed, cut]) => {
    const copy = Uint8Array.from(original);
    for (const [at, value] of changed) copy[at] = value;
    return cut % 8 ? copy : copy.subarray(0, cut % copy.length);
  });
}

/** Damage to packed bytes rarely gets past the unpacking. */
function withDamagedMember(original: Uint8Array) {
  const members = unzipSync(original);
  const paths = Object.keys(members).filter((path) => members[path].length > 0);
  return fc
    .constantFrom(...paths)
    .chain((path) => damagedCopies(members[path]).map((copy) => zipSync({ ...members, [path]: copy }, { level: 0 })));
}

test.each([
  "xlwt.xls",
  "libreoffice.xls",
  "libreoffice.xlsx",
  "libreoffice.ods",
  "excel-2003.xml",
  "pandas-snappy.parquet",
  "pandas-gzip.parquet",
  "pandas-zstd.parquet",
  "pandas-brotli.parquet",
  "pandas-lz4.parquet",
  "pyarrow-types.parquet",
])("a damaged %s gives cells or a message, never another error", async (name) => {
  const original = fixture(`formats/${name}`);
  const isZip = /\.(xlsx|ods)$/.test(name);
  const files = isZip ? fc.oneof(damagedCopies(original), withDamagedMember(original)) : damagedCopies(original);
  const property = fc.asyncProperty(files, async (content) => {
    try {
      for (const grid of await gridsIn(content)) rowsOf(grid);
    } catch (error: any) {
      expect(error.name, error.stack).toBe("InputError");
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 100, endOnFailure: true });
});
