import { expect, test } from "vitest";
import { Watch } from "../../../shared/pipeline/health/watch.ts";
import { SYSTEM } from "../../../shared/pipeline/ports/ports.ts";
import { CurveIndex } from "../../../shared/pipeline/queries/curve-index.ts";
import { appendChanges } from "../../../shared/pipeline/store/change-log.ts";
import { UnavailableError } from "../../../shared/util/errors.ts";
import { until } from "../../support/cli.ts";
import { idlePipeline, startInstance } from "../../support/monitored.ts";

/** An index of 1,000 curves that exist in a map only. */
async function loadedIndex() {
  const pipeline = await idlePipeline();
  const truth = new Map<string, number | Error>(Array.from({ length: 1000 }, (_, k) => [`c${k}`, 0]));
  const world = { turnover: 0, reads: 0 };
  pipeline.store.scopes = async () => [...truth.keys()];
  const peers: any = { turnover: () => world.turnover };
  const index = new CurveIndex<number>(
    { ...pipeline, peers },
    {
      services: ["filter", "hedger"],
      async read(curve) {
        world.reads += 1;
        const value = truth.get(curve);
        if (value instanceof Error) throw value;
        return value;
      },
    },
  );
  await index.refresh();
  world.reads = 0;
  return { pipeline, truth, world, index };
}

test("an index reads only the logged curves, past one that is broken and across an outage", async () => {
  const { pipeline, truth, world, index } = await loadedIndex();
  truth.set("c1", new TypeError("broken")).set("c2", 1).set("c3", new UnavailableError("away"));
  await appendChanges(pipeline, "filter", [{ curve: "c1" }, { curve: "c2" }]);
  await appendChanges(pipeline, "hedger", [{ curve: "c3" }]);
  await expect(index.refresh()).rejects.toThrow("away");

  truth.set("c3", 1);
  await index.refresh();
  expect(["c1", "c2", "c3"].map((curve) => index.entries.get(curve))).toEqual([0, 1, 1]);
  expect(world.reads).toBe(4);
});

test("an index reads everything again when the log has lost its place", async () => {
  const { pipeline, truth, index } = await loadedIndex();
  await appendChanges(pipeline, "filter", [{ curve: "c1" }]);
  await index.refresh();
  truth.set("c998", 1).delete("c999");
  await pipeline.store.drop(SYSTEM);
  await index.refresh();
  expect(index.entries).toEqual(truth);
});

test("what a crash kept out of the log is found once that instance is gone, a share in each refresh", async () => {
  const { truth, world, index } = await loadedIndex();
  truth.set("c999", 1);
  world.turnover += 1;
  await index.refresh();
  expect(world.reads).toBe(500);
  await index.refresh();
  expect(index.entries).toEqual(truth);
});

test("an instance counts the others that come and go, by service", async () => {
  const pipeline = await idlePipeline();
  const { registration } = (await startInstance(pipeline, ["hedger"])).monitor;
  const filter = await startInstance(pipeline, ["filter"]);
  await until("its coming", () => registration.turnover(["filter"]) === 1);
  await filter.stop();
  await until("its going", () => registration.turnover(["filter"]) === 2);
  expect(registration.turnover(["hedger"])).toBe(0);
});

test("a stall is confirmed at once, though 10,000 other curves wait to be inspected", async () => {
  const pipeline = await idlePipeline({ health: {} });
  const stuck = (curve: string) => [{ kind: "curve-unfiltered" as const, curve, message: "", position: "1" }];
  const watch = new Watch(pipeline, async (curve) => stuck(curve));
  // Curves with a standing problem are ahead in the queue.
  for (let k = 0; k < 10_000; k++) watch.note(`c${k}`, [{ kind: "load-held", curve: `c${k}`, message: "" }]);
  watch.note("stuck", stuck("stuck"));

  pipeline.skipAhead(pipeline.config.health.stallSeconds);
  await watch.inspectDue();
  expect(watch.problems().filter(({ kind }) => kind === "curve-unfiltered")).toMatchObject([{ curve: "stuck" }]);
});
