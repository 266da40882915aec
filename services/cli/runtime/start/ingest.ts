import { setTimeout as sleep } from "node:timers/promises";
import { openHttp } from "../../../../infra/net/http.ts";
import { readSources } from "../../../../infra/system/files.ts";
import { listFolder } from "../../../../infra/system/folder.ts";
import type { Service, ServiceContext } from "../../../../shared/pipeline/ports/service.ts";
import { startIngest } from "../../../ingest/service.ts";
import type { StartOptions } from "./options.ts";

export function start(context: ServiceContext, options: StartOptions): Promise<Service> {
  const pause = (seconds: number, signal: AbortSignal) => sleep(1000 * seconds, undefined, { signal });
  return startIngest(context, { http: openHttp(), readFiles: readSources, listFolder, pause }, options);
}
