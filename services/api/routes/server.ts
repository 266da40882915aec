// What is served outside /v1: the OpenAPI document, health, metrics and the dashboard's files.

import type { ApiContext, App } from "../context.ts";
import { HttpError } from "../problems.ts";

const UNDOCUMENTED = { schema: { hide: true } };

export function getOpenApi(app: App): void {
  app.get("/openapi.json", UNDOCUMENTED, async () => app.swagger());
}

export function healthRoutes(app: App, context: ApiContext): void {
  app.get("/healthz", { schema: { summary: "The process is alive" } }, async () => ({ status: "ok" }));

  app.get("/readyz", { schema: { summary: "The process is able to make progress" } }, async () => {
    const reason = context.health.whyNotReady();
    if (reason !== undefined) throw new HttpError(503, reason);
    return { status: "ok" };
  });
}

export function getMetrics(app: App, context: ApiContext): void {
  app.get("/metrics", { schema: { summary: "Prometheus metrics" } }, async (_, reply) => {
    const { type, text } = await context.renderMetrics();
    return reply.type(type).send(text);
  });
}

export function dashboardRoutes(app: App, context: ApiContext): void {
  for (const [path, { type, bytes }] of context.assets) {
    app.get(path, UNDOCUMENTED, async (_, reply) => reply.type(type).send(bytes));
  }
}
