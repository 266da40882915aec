import { expect, test } from "vitest";
import { fit } from "../../../../shared/rates/estimation/fit.ts";
import { refit } from "../../../../shared/rates/estimation/refit.ts";
import { refitChain } from "../../../../shared/rates/estimation/refit-chain.ts";
import { dueRefits } from "../../../../shared/rates/estimation/schedule.ts";
import { refitSettingsSchema } from "../../../../shared/rates/estimation/settings-schema.ts";
import type { ParameterSet } from "../../../../shared/rates/models/types.ts";
import { zeros } from "../../../support/curves.ts";
import { mapRates } from "../../../support/days.ts";

const MARKET = zeros(120);

const refitOn = (model: string, window: typeof MARKET, previous: ParameterSet | null = null) =>
  refit({ model, window, previous, search: false, noiseFloor: 0.5 });

test("a new tenor joins once it has some history", () => {
  const market = zeros(450);
  const previous = fit("kf-ns", zeros(150), { effort: "quick" });
  function tenorsAfter(days: number) {
    const window = market.slice(300, days);
    return refit({ model: "kf-ns", window, previous, search: false, noiseFloor: 0.5 }).parameters!.tenors;
  }
  expect(tenorsAfter(430)).not.toContain(15);
  expect(tenorsAfter(450)).toContain(15);
});

test("a window that cannot carry the model is a rejection, not an error", () => {
  const outcome = refit({ model: "kf-ns", window: zeros(5), previous: null, search: true, noiseFloor: 0.5 });
  expect(outcome.parameters).toBeNull();
  expect(outcome.rejection).toContain("needs 20 days");
});

test.each([
  ["ekf-ns", 0.1],
  ["ekf-ns", 0.02],
  ["kf-ns", 0.02],
])("%s searches afresh when another market's days leave its warm start stuck: rates times %s", (model, factor) => {
  const previous = refitOn(model, MARKET.slice(0, 100)).parameters;
  const window = MARKET.map((day, t) =>
    t < 101 ? day : mapRates(day, (rate, i) => (day.tenors[i] < 1 ? rate : factor * rate)),
  );
  const { logLikelihood } = refitOn(model, window, previous);
  expect(logLikelihood).toBeGreaterThan(0);
  expect(logLikelihood).toBe(refitOn(model, window).logLikelihood);
});

test("a fit that is far worse than a constant is rejected, until its cause has left the window", () => {
  const days = MARKET.with(
    0,
    mapRates(MARKET[0], (rate) => 30 * rate),
  );
  const settings = refitSettingsSchema.parse({ window: 100 });
  const task = { model: "static-ns", settings, days, previous: null };
  const due = [days[99].date, days[104].date];
  const [first, second] = refitChain({ ...task, due, refitBefore: null });

  expect(first).toMatchObject({ parameters: null, rejection: expect.stringContaining("worse than one constant") });
  expect(second.rejection).toBeNull();
  expect([...refitChain({ ...task, due: due.slice(1), refitBefore: due[0] })]).toEqual([second]);
});

test.each(["gas-curve", "ekf-ns", "gas-t-1tv", "ret-dcs-garch"])(
  "%s is accepted on a market that is far calmer or far more volatile",
  (model) => {
    for (const scale of [0.05, 30]) {
      const window = MARKET.slice(0, 60).map((day) => mapRates(day, (rate) => scale * rate));
      expect(refitOn(model, window).rejection).toBeNull();
    }
  },
);

// Books trade on refits, so an upgrade must not move them. The values are from the build of format 1.
test.each([
  ["ekf-ns", 8823.519551401865, 0.0060611652650699455],
  ["gas-t-1tv", 6533.282681220639, 0],
  ["ret-dcs-garch", 11796.50651518637, 0.8084410036548029],
])("17 weekly refits of %s end where the first release's did", (model, logLikelihood, curveShift) => {
  const days = zeros(330);
  const settings = refitSettingsSchema.parse({});
  const due = dueRefits(
    days.map(({ date }) => date),
    settings,
  );
  const verdicts = [...refitChain({ model, settings, due, days, previous: null, refitBefore: null })];
  expect(verdicts).toHaveLength(17);
  expect(verdicts.at(-1)).toMatchObject({
    logLikelihood: expect.closeTo(logLikelihood, 8),
    curveShift: expect.closeTo(curveShift, 8),
  });
});
