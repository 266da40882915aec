// The alerter against a real Alertmanager.
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { SERVICES } from "../../../services/cli/runtime/start/index.ts";
import { deleteCurve } from "../../../shared/pipeline/commands/delete.ts";
import { dateOf } from "../../../shared/rates/dates/dates.ts";
import { until } from "../../support/cli.ts";
import { quotes } from "../../support/curves.ts";
import { shocked } from "../../support/days.ts";
import { testPipeline } from "../../support/integration.ts";
import { QUICK } from "../../support/pipeline.ts";
import { ALERTMANAGER_ADVICE, alertmanagerProgram, startAlertmanager } from "../../support/servers/alertmanager.ts";
import { available } from "../../support/servers/binaries.ts";

const MARKET = quotes(200, 3);
const HOUR_MS = 3_600_000;
const hoursLeft = ({ endsAt }: { endsAt: string }) => (Date.parse(endsAt) - Date.now()) / HOUR_MS;

describe.runIf(available(alertmanagerProgram(), ALERTMANAGER_ADVICE))("Alertmanager", () => {
  let alertmanager: Awaited<ReturnType<typeof startAlertmanager>>;
  beforeAll(async () => {
    alertmanager = await startAlertmanager();
  });
  afterAll(() => alertmanager.stop());

  /** Curves whose feeds are long overdue. The alerter is not running yet. */
  async function lateCurves(...curves: string[]) {
    const defaults = { ...QUICK, alerts: { "stale-feed": { calendar: "us" } } };
    const sinks = [{ type: "alertmanager", url: alertmanager.url, rules: ["stale-feed", "shock"] }];
    const pipeline = await testPipeline({ defaults, sinks }, { services: ["filter"] });
    for (const curve of curves) await pipeline.load(MARKET.slice(0, 10), curve);
    return {
      ...pipeline,
      catchUp: (curve: string) => pipeline.load([{ ...MARKET[10], date: dateOf(new Date()), allowGap: true }], curve),
      async startAlerter() {
        await pipeline.start("alerter");
        await pipeline.settle();
      },
    };
  }

  test("conditions and events come back after its restart, and only their curves are read", async () => {
    const sinks = [{ type: "alertmanager", url: alertmanager.url, rules: ["stale-feed", "shock"] }];
    const curves = [{ id: "late", alerts: { "stale-feed": { calendar: "us" } } }];
    const pipeline = await testPipeline({ defaults: QUICK, curves, sinks }, { services: ["filter", "estimator"] });
    for (const curve of ["late", "quiet"]) await pipeline.load(MARKET.slice(0, 10), curve);
    await pipeline.load(MARKET.slice(0, 150), "moved");
    await pipeline.load([shocked(MARKET[150])], "moved");
    // The minute's sweep would read every curve.
    vi.spyOn(pipeline.clock, "cron").mockReturnValue({ stop: async () => {} });
    await pipeline.start("alerter");
    await pipeline.settle();
    const [event] = await alertmanager.firing("moved");
    expect(hoursLeft(event)).toBeCloseTo(3, 1);

    await alertmanager.restart();
    expect(await alertmanager.firing("late")).toEqual([]);
    const reads = vi.spyOn(pipeline.store, "range");
    pipeline.skipAhead(60);
    await alertmanager.untilFiring("late", 1);
    expect(await alertmanager.firing("moved")).toMatchObject([{ labels: event.labels }]);

    const ofAlerts = reads.mock.calls.filter(([, table]) => table === "active-alerts");
    expect(ofAlerts.map(([curve]) => curve).sort()).toEqual(["late", "moved"]);
  });

  test.each([0.9, 7200, -7200])("an alert fires and resolves with our clock %d s ahead", async (seconds) => {
    const curve = `clock ${seconds}`;
    const pipeline = await lateCurves(curve);
    pipeline.skipAhead(seconds);
    await pipeline.startAlerter();
    const [firing] = await alertmanager.firing(curve);

    await pipeline.catchUp(curve);
    expect(await alertmanager.firing(curve)).toEqual([]);
    expect(hoursLeft(firing)).toBeCloseTo(1, 1);
  });

  test("the alert of a deleted curve ends", async () => {
    const pipeline = await lateCurves("deleted", "kept");
    await pipeline.startAlerter();
    expect(await alertmanager.firing("deleted")).toHaveLength(1);

    await deleteCurve(pipeline, "deleted");
    pipeline.skipAhead(60);
    await alertmanager.untilFiring("deleted", 0);
    expect(await alertmanager.firing("kept")).toHaveLength(1);
  });

  test("alerts left with a year to run are ended or shortened, unless they are another deployment's", async () => {
    const curves = ["still late", "caught up", "gone"];
    const pipeline = await lateCurves(...curves);
    await pipeline.startAlerter();
    const sent = (await Promise.all(curves.map(alertmanager.firing))).flat();
    await pipeline.catchUp("caught up");
    await pipeline.stop("alerter");
    await deleteCurve(pipeline, "gone");

    const foreign = { ...sent[0], labels: { ...sent[0].labels, curve: "foreign" } };
    const ofHealth = { ...sent[2], labels: { ...sent[2].labels, rule: "health", id: "not stored" } };
    const endsAt = new Date(Date.now() + 365 * 24 * HOUR_MS).toISOString();
    await alertmanager.post([...sent, foreign, ofHealth].map(({ labels, startsAt }) => ({ labels, startsAt, endsAt })));
    await alertmanager.untilFiring("caught up", 1);

    await pipeline.startAlerter();
    expect(await alertmanager.firing("caught up")).toEqual([]);
    expect(await alertmanager.firing("gone")).toMatchObject([{ labels: ofHealth.labels }]);
    expect((await alertmanager.firing("still late")).map(hoursLeft)).toEqual([expect.closeTo(1, 1)]);
    expect(await alertmanager.firing("foreign")).toMatchObject([{ endsAt }]);
  });

  test("each single run sends what is active, to last until a run a week later", async () => {
    const pipeline = await lateCurves("weekly");
    async function runOnce() {
      const alerter = await SERVICES.alerter(pipeline as any, { once: true });
      await until("the alerter", () => !alerter.busy?.());
      await alerter.stop();
      return (await alertmanager.firing("weekly")).map(hoursLeft);
    }
    const first = await runOnce();
    await alertmanager.restart();
    expect([first, await runOnce()]).toEqual([[expect.closeTo(192, 1)], [expect.closeTo(192, 1)]]);
  });
});
