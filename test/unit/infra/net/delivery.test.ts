import { expect, test } from "vitest";
import { checkSizes, retryDelayMs } from "../../../../infra/net/delivery.ts";

test("the wait between tries doubles from 0.1 s up to 5 s", () => {
  const delays = [1, 2, 3, 6, 7, 2000].map(retryDelayMs);
  expect(delays).toEqual([100, 200, 400, 3200, 5000, 5000]);
});

test("a message is measured in bytes, with its key", () => {
  const check = (value: string) => () => checkSizes([{ topic: "curves", key: "k", value }]);
  expect(check("x".repeat(999_999))).not.toThrow();
  expect(check("x".repeat(1_000_000))).toThrow("over 1 MB");
  expect(check("€".repeat(333_333))).not.toThrow();
  expect(check("€".repeat(333_334))).toThrow("over 1 MB");
});
