import { openHttp } from "../../../../infra/net/http.ts";
import type { Service, ServiceContext } from "../../../../shared/pipeline/ports/service.ts";
import { startAlerter } from "../../../alerter/service.ts";

export function start(context: ServiceContext): Promise<Service> {
  return startAlerter(context, openHttp());
}
