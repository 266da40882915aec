import { expect, test } from "vitest";
import { toCsv } from "../../../shared/util/csv.ts";

test("a spreadsheet takes users' text as text", () => {
  expect(toCsv([["=1+1", -1.5, 'a,"b"', null]])).toBe('\'=1+1,-1.5,"a,""b""",\n');
});
