import { expect, test } from "vitest";
import { addBusinessDays, isBusinessDay } from "../../../../shared/rates/dates/business-days.ts";

test.each([
  ["us", ["2024-03-29", "2024-06-19", "2021-12-24", "2024-11-28"], ["2024-04-01", "2024-11-29"]],
  ["target", ["2024-04-01", "2024-05-01", "2024-12-26"], ["2024-05-09"]],
  ["uk", ["2021-12-27", "2021-12-28", "2024-08-26"], ["2024-08-05"]],
  ["japan", ["2024-03-20", "2024-05-06", "2015-09-22", "2024-01-03"], ["2024-12-25"]],
  ["canada", ["2024-05-20", "2024-07-01", "2024-09-30"], ["2024-05-27"]],
] as const)("the holidays of %s", (market, shut, open) => {
  const businessDays = [...shut, ...open].filter((date) => isBusinessDay(date, { market, holidays: [] }));
  expect(businessDays).toEqual(open);
});

test("adding business days passes over Easter and further closures", () => {
  expect(addBusinessDays("2024-03-28", 1, { market: "target", holidays: [] })).toBe("2024-04-02");
  expect(addBusinessDays("2024-03-28", 2, { market: "target", holidays: ["2024-04-02"] })).toBe("2024-04-04");
});
