import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { file, json, scratch } from "../support/cli.ts";
import { csvLine, longRows, panelOf, quotedLine, writeRows } from "../support/large-files.ts";

// An eighth of a file of 4 million rows, in an eighth of a heap of 1 GB. The `reading` benchmark has the full size.
const PANEL = panelOf(5000, 100);
const SMALL_HEAP = { env: { NODE_OPTIONS: "--max-old-space-size=128" } };

const written = (line: typeof csvLine) => writeRows(join(scratch(), "long.csv"), longRows(PANEL), line);

test.each([
  ["plain", () => written(csvLine)],
  ["quoted, with CRLF, in gzip", () => file("long.csv.gz", gzipSync(readFileSync(written(quotedLine)), { level: 1 }))],
])("half a million rows are read in a small heap: %s", async (_, write) => {
  const { days, tenors, lastDate } = await json(["inspect", write()], SMALL_HEAP);
  expect([days, tenors.length, lastDate]).toEqual([5000, 100, "2025-03-14"]);
});
