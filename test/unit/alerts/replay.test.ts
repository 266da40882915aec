import { expect, test } from "vitest";
import { replayAlerts } from "../../../shared/alerts/replay.ts";
import { keepTenors } from "../../../shared/rates/curves/curve.ts";
import { DEFAULT_REFIT } from "../../../shared/rates/estimation/settings.ts";
import { quotes } from "../../support/curves.ts";

const alertsOn = (curves: any[]) =>
  replayAlerts(curves, { curve: "c", guards: true, settings: {}, models: [], refit: DEFAULT_REFIT });

test("alerts never rest on a later day, and a tenor that returns at another level raises none", () => {
  const market = quotes(900, 7);
  const names = (curves: any[]) => alertsOn(curves).map(({ id, message }) => id + message);
  expect(names(market).filter((name) => name < market[700].date)).toEqual(names(market.slice(0, 700)));
  const away = market.map((day, t) => (t > 100 && t < 250 ? keepTenors(day, (tenor) => tenor !== 30) : day));
  expect(alertsOn(away).filter(({ date }) => date === market[250].date)).toEqual([]);
});

test("with rates pinned near zero, a move of 1 bp is unusual and raises nothing", () => {
  const pinned = (jump: number) =>
    quotes(100).map((day, t) => ({
      ...day,
      rates: day.tenors.map(() => 0.05 + (t % 2) / 2000 + (t === 99 ? jump : 0)),
    }));
  expect(alertsOn(pinned(0.01)).length).toBe(0);
  expect(alertsOn(pinned(0.1))[0].rule).toBe("shock");
});
