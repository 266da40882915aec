import { describe, expect, test } from "vitest";
import { bootstrap, curve, fit, forecast, hedge, InputError, openFilter } from "../../../shared/index.ts";
import { parQuotes, quotes, zeros } from "../../support/curves.ts";
import { mapRates } from "../../support/days.ts";

const DAYS = zeros(60);
const FILTER = openFilter(fit("two-step", DAYS));
const refusal = (text: string) =>
  expect.objectContaining({ name: InputError.name, message: expect.stringContaining(text) });

const ENTRIES: Record<string, (days: any) => unknown> = {
  fit: (days) => fit("two-step", days),
  curve: (days) => curve(days),
  forecast: (days) => forecast(days, { horizon: 1 }),
  hedge: (days) => hedge(days, { liability: "30Y", instruments: ["5Y", "10Y"] }),
  advance: (days) => FILTER.advance(null, days),
};

function spoilt(days: readonly any[]): [string, unknown, string][] {
  const day = days[7];
  return [
    [
      "unsorted tenors",
      days.with(7, { ...day, tenors: day.tenors.toReversed() }),
      `[7] (${day.date}): the tenor 20 follows 30`,
    ],
    ["newest first", days.toReversed(), "oldest first"],
    ["a date twice", days.with(8, day), "each date once"],
    [
      "NaN",
      days.with(
        7,
        mapRates(day, (rate, i) => (i === 2 ? Number.NaN : rate)),
      ),
      "rates[2] is NaN",
    ],
    ["rates as text", days.with(7, { ...day, rates: day.rates.map(String) }), "rates[0]"],
    ["too few rates", days.with(7, { ...day, rates: day.rates.slice(1) }), "one rate for each tenor"],
    ["no date", days.with(7, { ...day, date: undefined }), "is not a date"],
    ["no list", { curves: days }, "a list of days"],
  ];
}

describe.each(Object.entries(ENTRIES))("%s", (_, call) => {
  test.each([...spoilt(DAYS), ["par yields", parQuotes(60), "bootstrap()"]])("refuses %s", (_, days, cure) => {
    expect(() => call(days)).toThrow(refusal(cure as string));
  });

  test("sees rates that were changed in place", () => {
    const days = structuredClone(DAYS) as any[];
    const before = call(days);
    for (const { rates } of days.slice(30)) rates[rates.length - 1] += 0.1;
    expect(call(days)).toEqual(call(structuredClone(days)));
    expect(call(days)).not.toEqual(before);
  });

  test("takes quotes that are continuous zero rates already", () => {
    expect(call(quotes(60))).toEqual(call(DAYS));
  });
});

test.each([...spoilt(quotes(60)), ["no convention", DAYS, "convention"]])("bootstrap refuses %s", (_, curves, cure) => {
  expect(() => bootstrap(curves as any)).toThrow(refusal(cure as string));
});

test("a step refuses par yields, and a state that is no list of numbers", () => {
  expect(() => FILTER.step(null, parQuotes(1)[0] as any)).toThrow(refusal("bootstrap()"));
  expect(() => FILTER.step([null] as any, DAYS[0])).toThrow(refusal("The state"));
});

test("a hedge refuses an instrument that is listed twice", () => {
  expect(() => hedge(DAYS, { liability: "30Y", instruments: ["10Y", "120M"] })).toThrow(refusal("listed twice"));
});
