// Services in the test's own process, under the monitor that the program gives them.

import { onTestFinished } from "vitest";
import { openHttp } from "../../infra/net/http.ts";
import { startAlerter } from "../../services/alerter/service.ts";
import { Announcer } from "../../services/cli/runtime/health/announcer.ts";
import { HealthMonitor } from "../../services/cli/runtime/health/monitor.ts";
import { startEstimator } from "../../services/estimator/service.ts";
import { startFilter } from "../../services/filter/service.ts";
import { startHedger } from "../../services/hedger/service.ts";
import type { Service, ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { until } from "./cli.ts";
import { testPipeline } from "./integration.ts";
import { inlineFitter, QUICK } from "./pipeline.ts";

const ALL = ["filter", "estimator", "hedger", "alerter"];
const HEALTH = { heartbeatSeconds: 0.05, stallSeconds: 0.3, alertSeconds: 0.1 };

/** A store and a bus with nothing running on them yet. */
export const idlePipeline = (settings = {}) =>
  testPipeline({ defaults: QUICK, health: HEALTH, ...settings }, { services: [] });

/** One instance. It stops when the test ends, if not before. */
export async function startInstance(base: ServiceContext, names = ALL, fitter = inlineFitter) {
  const monitor = new HealthMonitor(base, names, { once: false, sharedConfig: base.config });
  const announcer = new Announcer(base, monitor);
  const context = { ...base, peers: monitor.registration };
  const starters: Record<string, () => Promise<Service>> = {
    filter: () => startFilter(context),
    estimator: () => startEstimator(context, fitter, { once: false }),
    hedger: () => startHedger(context),
    alerter: () => startAlerter(context, openHttp({}), { once: false }),
  };

  await monitor.start();
  const services: Service[] = [];
  for (const name of names) {
    const service = await starters[name]();
    monitor.follow(name, service);
    services.push(service);
  }
  announcer.start();

  let stopping: Promise<void> | undefined;
  function stop() {
    stopping ??= Promise.all([announcer.stop(), ...services.map((service) => service.stop())]).then(() =>
      monitor.stop(),
    );
    return stopping;
  }
  onTestFinished(stop);

  /** Waits until the problems are of just these kinds, and gives them. */
  function untilProblems(...kinds: string[]) {
    const look = async () => {
      const problems = await monitor.problems();
      return String(problems.map(({ kind }) => kind)) === String(kinds) && problems;
    };
    return until(`the problems to be [${kinds}]`, look, 30);
  }
  return { monitor, stop, untilProblems };
}
