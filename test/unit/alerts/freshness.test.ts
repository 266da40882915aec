import { expect, test } from "vitest";
import { freshness } from "../../../shared/alerts/freshness.ts";

test("a weekend and a holiday are not late", () => {
  const head: any = { settings: {}, newest: "2024-03-28", expecting: null, screening: null };
  const statusAt = (now: string) => freshness({ head, feed: { source: "us-treasury" }, now: new Date(now) }, {}).status;
  expect(statusAt("2024-03-31T12:00Z")).toBe("fresh");
  expect(statusAt("2024-04-02T00:59Z")).toBe("fresh");
  expect(statusAt("2024-04-02T01:01Z")).toBe("stale");
});
