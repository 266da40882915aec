import { openPool } from "../../../../infra/workers/pool.ts";
import type { Service, ServiceContext } from "../../../../shared/pipeline/ports/service.ts";
import type { RefitTask } from "../../../../shared/rates/estimation/refit-chain.ts";
import { startEstimator } from "../../../estimator/service.ts";
import type { StartOptions } from "./options.ts";

export function start(context: ServiceContext, options: StartOptions): Promise<Service> {
  const { threads, timeoutSeconds } = context.config.estimator;
  const pool = openPool(threads);
  const refit = (task: RefitTask) => pool.run("refit", task, timeoutSeconds);
  return startEstimator(context, { ...pool, refit }, options);
}
