import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError, messageOf } from "../../shared/util/errors.ts";
import { METRICS_CONTENT_TYPE } from "./metrics.ts";

interface HealthOptions {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** Nothing if the service is able to make progress. */
  whyNotReady(): string | undefined;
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
      case "/readyz": {
        const reason = options.whyNotReady();
        return reason === undefined ? jsonReply(200, { status: "ok" }) : unavailable(reason);
      }
      case "/metrics":
        return { status: 200, type: METRICS_CONTENT_TYPE, body: await options.metrics() };
      default:
        return jsonReply(404, { error: "Try /healthz, /readyz or /metrics." });
    }
  } catch (error) {
    return unavailable(messageOf(error));
  }
}

const unavailable = (reason: string) => jsonReply(503, { status: "unavailable", reason });

function jsonReply(status: number, body: object): Reply {
  return { status, type: "application/json", body: JSON.stringify(body) };
}
