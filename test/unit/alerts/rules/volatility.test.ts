import { expect, test } from "vitest";
import { alertsOn } from "../../../support/alerts.ts";
import { quotes } from "../../../support/curves.ts";

test("it states a multiple of normal, and no volatility in bp", () => {
  const { message, details } = alertsOn(quotes(900, 7)).find(({ rule }) => rule === "volatility")!;
  const [, multiple] = message.match(/: Volatility has risen to (\d\.\d) times its normal level\. 3M /)!;
  expect(Math.abs(Number(multiple) - details.value!)).toBeLessThan(0.06);
});
