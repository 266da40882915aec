import { expect, test } from "vitest";
import { openFilter } from "../../../../shared/rates/models/filter.ts";
import { staticDay } from "../../../../shared/rates/models/filtered-day.ts";
import { liveStep } from "../../../../shared/rates/models/live-step.ts";
import { MODEL_DAYS, trialPoint } from "../../../support/trial-points.ts";

const filter = openFilter(trialPoint("ekf-ns").parameters);
const yesterday = filter.advance(null, MODEL_DAYS.slice(0, 10))!;
const today = MODEL_DAYS[10];

test("a sound state is carried on", () => {
  const stepped = liveStep(filter, yesterday, today);
  expect(stepped).toEqual({ ...filter.step(yesterday, today), filter });
  expect(stepped.state).not.toEqual(filter.step(null, today).state);
});

test("a state that overflows is dropped, and the filter starts afresh", () => {
  const overflowing = yesterday.map(() => Number.MAX_VALUE);
  expect(liveStep(filter, overflowing, today)).toEqual({ ...filter.step(null, today), filter });
});

test("the day is fitted alone when even a fresh start overflows", () => {
  const overflowing = { ...filter, step: () => ({ ...filter.step(null, today), state: [Number.NaN] }) };
  expect(liveStep(overflowing, yesterday, today)).toEqual({ day: staticDay(today), state: null, filter: null });
});

test("the day is fitted alone before there are parameters", () => {
  expect(liveStep(null, null, today)).toEqual({ day: staticDay(today), state: null, filter: null });
});
