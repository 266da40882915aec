import { expect, test } from "vitest";
import { freshness } from "../../../shared/alerts/freshness.ts";

test("a weekend and a holiday are not late", () => {
  const activity: any = { newest: "2024-03-28", loadEnd: null, usableDays: null, feed: { source: "us-treasury" } };
  const statusAt = (now: string) => freshness({ ...activity, now: new Date(now) }, {}).status;
  expect(statusAt("2024-03-31T12:00Z")).toBe("fresh");
  expect(statusAt("2024-04-02T00:59Z")).toBe("fresh");
  expect(statusAt("2024-04-02T01:01Z")).toBe("stale");
});
