import { expect, test } from "vitest";
import { attachmentHeader } from "../../../../services/api/file-name.ts";

test.each([
  ["usd-ois", "usd-ois-states.csv"],
  ['=a/b <i>?#%"; x', "a_b_i_x-states.csv"],
  ["../..\\con.txt", "con_txt-states.csv"],
  ["-rf", "rf-states.csv"],
  ["a\u202Eexe", "a_exe-states.csv"],
  ["???", "states.csv"],
])("the curve %s gives the file %s", (curve, name) => {
  expect(attachmentHeader([curve, "states"], "csv")).toBe(`attachment; filename="${name}"`);
});

test("other scripts are kept for the clients that read them, within the length of a file's name", () => {
  expect(attachmentHeader(["国債", "risk"], "csv")).toBe(
    `attachment; filename="__-risk.csv"; filename*=UTF-8''%E5%9B%BD%E5%82%B5-risk.csv`,
  );
  const long = "𠮷".repeat(50);
  const [, encoded] = attachmentHeader([long, long, "observations"], "csv").split("''");
  expect(Buffer.byteLength(decodeURIComponent(encoded))).toBeLessThanOrEqual(255);
});
