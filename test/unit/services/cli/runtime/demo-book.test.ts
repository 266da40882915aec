import { expect, test } from "vitest";
import { demoBook } from "../../../../../services/cli/runtime/demo-book.ts";
import { addMonths, yearsBetween } from "../../../../../shared/rates/dates/dates.ts";

test.each(["2026-01-30", "2028-02-29", "2031-12-31"])("on %s the bonds look like the Treasury's", (lastDay) => {
  const { securities } = demoBook("demo", { goLive: addMonths(lastDay, -12), lastDay });
  const bonds = securities!.specs.filter((spec) => spec.type === "bond");
  expect(new Set(bonds.map(({ id }) => id)).size).toBe(12);
  for (const { id, coupon, maturity } of bonds) {
    expect(id).toBe(`T ${coupon} ${maturity}`);
    expect((8 * coupon) % 1, id).toBe(0);
    expect(maturity).toMatch(/-(02|05|08|11)-15$/);
    expect(yearsBetween(lastDay, maturity), id).toBeGreaterThan(1);
    expect(yearsBetween(lastDay, maturity), id).toBeLessThan(29);
  }
});
