import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { readMark } from "../../shared/pipeline/consumer/format-check.ts";
import type { Bus, Store } from "../../shared/pipeline/ports/ports.ts";
import { InputError, messageOf } from "../../shared/util/errors.ts";
import { PROBE_MS, withDeadline } from "../net/deadline.ts";
import { METRICS_CONTENT_TYPE } from "./metrics.ts";

export interface HealthOptions {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** Rejects with the reason why the service cannot work now. */
  ready(): Promise<void>;
  metrics(): Promise<string>;
}

/** Rejects unless the bus and the store both answer, and the store has not been wiped. */
export async function checkPorts({ bus, store }: { bus: Bus; store: Store }): Promise<void> {
  const [mark] = await Promise.all([
    withDeadline(readMark(store), PROBE_MS, "The store"),
    withDeadline(bus.ends(["curves"]), PROBE_MS, "The bus"),
  ]);
  if (mark === undefined) throw new Error("The store is empty.");
}

/** `/healthz`, `/readyz` and `/metrics`, for a service that has no HTTP server of its own. */
export async function startHealthServer(options: HealthOptions): Promise<{ port: number; stop(): Promise<void> }> {
  const json = (status: number, body: object) => ({ status, type: "application/json", body: JSON.stringify(body) });

  async function answer(path: string | undefined) {
    try {
      if (path === "/metrics") return { status: 200, type: METRICS_CONTENT_TYPE, body: await options.metrics() };
      if (path === "/readyz") await options.ready();
      else if (path !== "/healthz") return json(404, { error: "Try /healthz, /readyz or /metrics." });
      return json(200, { status: "ok" });
    } catch (error) {
      return json(503, { status: "unavailable", reason: messageOf(error) });
    }
  }

  const server = createServer(async (request, response) => {
    const { status, type, body } = await answer(request.url?.split("?")[0]);
    response.writeHead(status, { "content-type": type, "cache-control": "no-store" }).end(body);
  });
  try {
    await once(server.listen(options.port, options.host), "listening");
  } catch (error) {
    throw new InputError(`Cannot serve health checks (${messageOf(error)}). Choose another --port or --host.`);
  }
  return {
    port: (server.address() as AddressInfo).port,
    async stop() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
