import type { AddressInfo } from "node:net";
import rateLimit from "@fastify/rate-limit";
import swagger from "@fastify/swagger";
import Fastify, { type FastifyError } from "fastify";
import { jsonSchemaTransform, validatorCompiler, type ZodTypeProvider } from "fastify-type-provider-zod";
import type { Service } from "../../shared/pipeline/ports/service.ts";
import { InputError, messageOf } from "../../shared/util/errors.ts";
import { accessCheck } from "./access.ts";
import type { ApiContext, App } from "./context.ts";
import { EventStream } from "./events.ts";
import { HttpError, sendError, sendProblem } from "./problems.ts";
import { bookRoutes } from "./routes/books.ts";
import { curveRoutes } from "./routes/curves.ts";
import { listingRoutes } from "./routes/listings.ts";
import { operationRoutes } from "./routes/operations.ts";
import { uploadRoutes } from "./routes/uploads.ts";

const USUAL_PORT = 8080;
const HEADERS = {
  "content-security-policy": "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
  "cache-control": "no-store",
};

function plainRoutes(app: App, context: ApiContext): void {
  const hidden = { schema: { hide: true } };
  app.get("/openapi.json", hidden, async () => app.swagger());
  app.get("/healthz", { schema: { summary: "The process is alive" } }, async () => ({ status: "ok" }));
  app.get("/readyz", { schema: { summary: "The bus and the store answer" } }, async () => {
    await context.ready().catch((error) => Promise.reject(new HttpError(503, messageOf(error))));
    return { status: "ok" };
  });
  app.get("/metrics", { schema: { summary: "Prometheus metrics" } }, async (_, reply) => {
    const { type, text } = await context.renderMetrics();
    return reply.type(type).send(text);
  });
  for (const [path, { type, bytes }] of context.assets) {
    app.get(path, hidden, async (_, reply) => reply.type(type).send(bytes));
  }
}

async function listen(app: App, host: string, port: number | undefined): Promise<number> {
  const isTaken = (error: NodeJS.ErrnoException) => port === undefined && error.code === "EADDRINUSE";
  try {
    await app
      .listen({ host, port: port ?? USUAL_PORT })
      .catch((error) => (isTaken(error) ? app.listen({ host, port: 0 }) : Promise.reject(error)));
    return (app.server.address() as AddressInfo).port;
  } catch (error) {
    throw new InputError(`The API cannot listen (${messageOf(error)}). Choose another --port or --host.`);
  }
}

export async function startApi(context: ApiContext): Promise<Service> {
  const { log, config, program } = context;
  const { host, port, bodyMegabytes, requestsPerMinute } = config.api;
  const checkAccess = accessCheck(config.api);
  const app: App = Fastify({
    bodyLimit: Math.ceil((bodyMegabytes * 2 ** 20) / 8),
    requestTimeout: 300_000,
    forceCloseConnections: true,
    routerOptions: { maxParamLength: 1500 },
    frameworkErrors: (error, _, reply) => sendError(log, error, reply),
  }).withTypeProvider<ZodTypeProvider>();
  app.setValidatorCompiler(validatorCompiler);
  // Replies come from the store, which was validated on the way in. Their schemas are for the document.
  app.setSerializerCompiler(() => (body) => JSON.stringify(body));
  app.setErrorHandler((error: FastifyError, _, reply) => sendError(log, error, reply));
  app.setNotFoundHandler((_, reply) => sendProblem(reply, 404, "There is no such route. /openapi.json lists them."));
  await app.register(rateLimit, { global: false, max: requestsPerMinute, timeWindow: 60_000 });
  // The limit comes first, so that it also counts wrong tokens.
  app.addHook("onRequest", app.rateLimit());
  app.addHook("onRequest", async (request, reply) => {
    reply.headers(HEADERS);
    checkAccess(request);
  });
  await app.register(swagger, {
    transform: jsonSchemaTransform,
    openapi: {
      openapi: "3.1.0",
      info: {
        title: "Tenorline",
        version: program,
        description: "Dates are YYYY-MM-DD, tenors are years, and rates are percent.",
      },
      components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
      security: [{ token: [] }, {}],
    },
  });
  for (const routes of [curveRoutes, listingRoutes, uploadRoutes, bookRoutes, operationRoutes, plainRoutes]) {
    routes(app, context);
  }
  const events = new EventStream(app, context);

  const bound = await listen(app, host, port);
  const name = ["0.0.0.0", "::"].includes(host) ? "localhost" : host.includes(":") ? `[${host}]` : host;
  return {
    address: `http://${name}:${bound}/`,
    async stop() {
      await events.stop();
      await app.close();
    },
  };
}
