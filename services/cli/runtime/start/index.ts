import type { Service } from "../../../../shared/pipeline/ports/service.ts";
import type { Pipeline } from "../connect.ts";

export interface StartOptions {
  /** Do what is due now, and schedule nothing. */
  readonly once: boolean;
}

type Starter = (pipeline: Pipeline, options: StartOptions) => Promise<Service>;

/** Each is loaded only when it runs. */
export const SERVICES = {
  ingest: async (pipeline, options) => (await import("./ingest.ts")).start(pipeline, options),
  filter: async (pipeline) => (await import("../../../filter/service.ts")).startFilter(pipeline),
  estimator: async (pipeline, options) => (await import("./estimator.ts")).start(pipeline, options),
  hedger: async (pipeline) => (await import("../../../hedger/service.ts")).startHedger(pipeline),
  async alerter(pipeline) {
    const [{ startAlerter }, { openHttp }] = await Promise.all([
      import("../../../alerter/service.ts"),
      import("../../../../infra/net/http.ts"),
    ]);
    return startAlerter(pipeline, openHttp());
  },
  api: async (pipeline) => (await import("./api.ts")).start(pipeline),
} satisfies Record<string, Starter>;

export type ServiceName = keyof typeof SERVICES;
export const SERVICE_NAMES = Object.keys(SERVICES) as ServiceName[];
