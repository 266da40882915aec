import { expect, test } from "vitest";
import { quotes } from "../../support/curves.ts";
import { mapRates } from "../../support/days.ts";
import { testPipeline } from "../../support/integration.ts";
import { QUICK } from "../../support/pipeline.ts";

const SELL_OFF = 160;
const MARKET = quotes(200, 3).map((day, t) => (t < SELL_OFF ? day : mapRates(day, (rate) => rate + 0.4)));

test("a loss of weeks ago is past, though the book reports it after the curve's newest day", async () => {
  const holdings = [{ id: "T 3 2040", coupon: 3, maturity: "2040-02-15", face: 1e7 }];
  const books = [{ id: "fund", curve: "c", holdings, goLive: MARKET[150].date }];
  const pipeline = await testPipeline({ defaults: QUICK, books }, { services: ["filter", "estimator", "alerter"] });
  await pipeline.load(MARKET);
  await pipeline.start("hedger");
  await pipeline.settle();

  const alerts = await pipeline.list("alerts");
  const losses = alerts.filter(({ rule, date }) => rule === "risk" && date === MARKET[SELL_OFF].date);
  expect(losses).toMatchObject([{ subject: "loss/fund", status: "past" }]);
});
