import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { readMark } from "../../shared/pipeline/consumer/format-check.ts";
import type { Ports } from "../../shared/pipeline/ports/ports.ts";
import { InputError, messageOf } from "../../shared/util/errors.ts";
import { PROBE_MS, withDeadline } from "../net/deadline.ts";
import { METRICS_CONTENT_TYPE } from "./metrics.ts";

interface HealthOptions {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** Rejects with the reason why the service cannot work now. */
  ready(): Promise<void>;
  metrics(): Promise<string>;
}

export interface HealthServer {
  readonly port: number;
  stop(): Promise<void>;
}

interface Reply {
  readonly status: number;
  readonly type: string;
  readonly body: string;
}

/** Rejects unless the bus and the store both answer, and the store has not been wiped. */
export async function checkPorts({ bus, store }: Ports): Promise<void> {
  const [mark] = await Promise.all([
    withDeadline(readMark(store), PROBE_MS, "The store"),
    withDeadline(bus.ends(["curves"]), PROBE_MS, "The bus"),
  ]);
  if (mark === undefined) throw new Error("The store is empty.");
}

/** `/healthz`, `/readyz` and `/metrics`, for a service that has no HTTP server of its own. */
export async function startHealthServer(options: HealthOptions): Promise<HealthServer> {
  const server = createServer(async (request, response) => {
    const path = request.url?.split("?")[0];
    const { status, type, body } = await replyTo(path, options);
    response.writeHead(status, { "content-type": type, "cache-control": "no-store" });
    response.end(body);
  });

  try {
    server.listen(options.port, options.host);
    await once(server, "listening");
  } catch (error) {
    throw new InputError(`Cannot serve health checks (${messageOf(error)}). Choose another --port or --host.`);
  }

  return {
    port: (server.address() as AddressInfo).port,
    async stop() {
      server.close();
      server.closeAllConnections();
      await once(server, "close");
    },
  };
}

async function replyTo(path: string | undefined, options: HealthOptions): Promise<Reply> {
  try {
    switch (path) {
      case "/healthz":
        return jsonReply(200, { status: "ok" });
      case "/readyz":
        await options.ready();
        return jsonReply(200, { status: "ok" });
      case "/metrics":
        return { status: 200, type: METRICS_CONTENT_TYPE, body: await options.metrics() };
      default:
        return jsonReply(404, { error: "Try /healthz, /readyz or /metrics." });
    }
  } catch (error) {
    return jsonReply(503, { status: "unavailable", reason: messageOf(error) });
  }
}

function jsonReply(status: number, body: object): Reply {
  return { status, type: "application/json", body: JSON.stringify(body) };
}
