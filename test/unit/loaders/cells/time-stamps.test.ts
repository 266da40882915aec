import { expect, test } from "vitest";
import { panelIn, readContent } from "../../../support/loaders.ts";

const fileOf = (...stamps: (string | number)[]) => ["date,2Y", ...stamps.map((stamp) => `${stamp},4.1`)].join("\n");

test.each([
  [["2025-03-02T23:00:00Z", "2025-03-03T23:00:00Z"], {}],
  [[1_740_956_400_000, 1_741_042_800_000], {}],
  [["2025-03-02T15:00:00Z", "2025-03-03T15:00:00Z"], { timezone: "Asia/Tokyo" }],
  [["2025-03-04T01:00:00Z", "2025-03-05T01:00:00Z"], { timezone: "America/New_York" }],
  [["2025-03-03T21:00:00Z", "2025-03-04T21:00:00Z"], {}],
  [["2025-03-03T00:00:00+09:00", "2025-03-04T00:00:00+09:00"], {}],
  [["3032025", "04032025"], { dateFormat: "DDMMYYYY" }],
])("%j with %j are Monday and Tuesday", async (stamps, options) => {
  expect((await panelIn(fileOf(...stamps), options)).dates).toEqual(["2025-03-03", "2025-03-04"]);
});

test("a later file without a Sunday is dated like the curve's first", async () => {
  const { reading } = await readContent(fileOf("2025-03-02T23:00:00Z"));
  const { curves } = await readContent(fileOf("2025-03-04T23:00:00Z"), {}, reading);
  expect(curves[0].date).toBe("2025-03-05");
});

test("an unknown time zone is refused", async () => {
  await expect(readContent(fileOf("2025-03-03"), { timezone: "Mars" })).rejects.toThrow("--timezone: expected");
});
