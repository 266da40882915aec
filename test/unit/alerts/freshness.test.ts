import { expect, test } from "vitest";
import { freshness } from "../../../shared/alerts/freshness.ts";
import { scheduleSchema } from "../../../shared/loaders/publishers/schedule.ts";

function freshnessAt(now: string, newest: string, source: string, own = {}) {
  const activity: any = { newest, loadEnd: null, usableDays: null, feed: { source }, now: new Date(now) };
  return freshness(activity, own);
}

test.each([
  ["ecb", "2031-12-23", "2031-12-29", "2031-12-30T17:00:00.000Z"],
  ["ecb", "2024-12-30", "2025-01-02", "2025-01-03T17:00:00.000Z"],
  ["bank-of-england", "2024-12-23", "2024-12-27", "2024-12-30T18:00:00.000Z"],
  ["bank-of-england", "2024-12-30", "2025-01-02", "2025-01-03T18:00:00.000Z"],
  ["us-treasury", "1994-03-31", "1994-04-04", "1994-04-05T01:00:00.000Z"],
  ["fred", "1994-03-31", "1994-04-04", "1994-04-06T01:00:00.000Z"],
])("%s may skip the day after %s, but not %s", (source, newest, expected, deadline) => {
  expect(freshnessAt(deadline, newest, source)).toEqual({ status: "fresh", expected, deadline });
  expect(freshnessAt(deadline.replace(":00.", ":01."), newest, source).status).toBe("stale");
});

test("a curve that would come out on an optional day may wait for the next business day", () => {
  const { expected, deadline } = freshnessAt("2020-12-25", "2020-12-22", "ecb");
  expect(expected).toBe("2020-12-23");
  expect(deadline).toBe("2020-12-28T17:00:00.000Z");
});

test("optional days are each publisher's own, and a user may set them", () => {
  const expectedOf = (source: string, own = {}) => freshnessAt("2024-12-24", "2024-12-23", source, own).expected;
  expect(expectedOf("us-treasury")).toBe("2024-12-24");
  expect(expectedOf("ecb", { optionalDays: [] })).toBe("2024-12-24");
  expect(expectedOf("./inbox", { calendar: "target", optionalDays: ["12-24"] })).toBe("2024-12-27");
  expect(scheduleSchema.safeParse({ optionalDays: ["02-29", "good-friday"] }).success).toBe(true);
  expect(scheduleSchema.safeParse({ optionalDays: ["24-12"] }).success).toBe(false);
});

test("a weekend and a holiday are not late", () => {
  const activity: any = { newest: "2024-03-28", loadEnd: null, usableDays: null, feed: { source: "us-treasury" } };
  const statusAt = (now: string) => freshness({ ...activity, now: new Date(now) }, {}).status;
  expect(statusAt("2024-03-31T12:00Z")).toBe("fresh");
  expect(statusAt("2024-04-02T00:59Z")).toBe("fresh");
  expect(statusAt("2024-04-02T01:01Z")).toBe("stale");
});
