import type { Service } from "../../../../shared/pipeline/ports/service.ts";
import type { Pipeline } from "../connect.ts";
import type { StartOptions } from "./options.ts";

type Starter = (pipeline: Pipeline, options: StartOptions) => Promise<Service>;

/** Each is loaded only when it runs. One that needs further adapters gets them in a file of its own here. */
export const SERVICES = {
  ingest: async (pipeline, options) => (await import("./ingest.ts")).start(pipeline, options),
  filter: async (pipeline) => (await import("../../../filter/service.ts")).startFilter(pipeline),
  estimator: async (pipeline, options) => (await import("./estimator.ts")).start(pipeline, options),
  hedger: async (pipeline) => (await import("../../../hedger/service.ts")).startHedger(pipeline),
  alerter: async (pipeline, options) => (await import("./alerter.ts")).start(pipeline, options),
  api: async (pipeline, options) => (await import("./api.ts")).start(pipeline, options),
} satisfies Record<string, Starter>;

export type ServiceName = keyof typeof SERVICES;
export const SERVICE_NAMES = Object.keys(SERVICES) as ServiceName[];
