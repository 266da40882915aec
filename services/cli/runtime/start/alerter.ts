import { openHttp } from "../../../../infra/net/http.ts";
import type { Service, ServiceContext } from "../../../../shared/pipeline/ports/service.ts";
import { startAlerter } from "../../../alerter/service.ts";
import type { StartOptions } from "./options.ts";

export function start(context: ServiceContext, options: StartOptions): Promise<Service> {
  return startAlerter(context, openHttp(), options);
}
