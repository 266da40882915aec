import { expect, test } from "vitest";
import { rollingFilter } from "../../../../shared/rates/estimation/rolling.ts";
import { filledDays, servedDay } from "../../../../shared/rates/estimation/served-days.ts";
import { DEFAULT_REFIT } from "../../../../shared/rates/estimation/settings.ts";
import { parQuotes, without, zerosOf } from "../../../support/curves.ts";

test("a day that is served from files is the pipeline's, bit for bit, before and after the first fit", () => {
  const gaps = [100, 270, 271, 390, 419];
  const days = zerosOf(parQuotes(420).map((day, t) => (gaps.includes(t) ? without(day, 20) : day)));
  const rolled = [...rollingFilter(days, "gas-curve", DEFAULT_REFIT)];
  expect(rolled.filter(({ verdict }) => verdict?.search && verdict.parameters).length).toBeGreaterThan(2);

  expect(servedDay(days)).toEqual(rolled[419].day);
  // The guards set aside the market's bad tick of day 310.
  expect([...filledDays(days)]).toEqual([100, 270, 271, 310, 390, 419].map((t) => [t, rolled[t].day]));
});
