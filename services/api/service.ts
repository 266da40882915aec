// The HTTP server: its limits, who may call, and where it listens. routes/index.ts lists what it serves.
import type { AddressInfo } from "node:net";
import rateLimit from "@fastify/rate-limit";
import swagger from "@fastify/swagger";
import Fastify, { type FastifyError } from "fastify";
import { jsonSchemaTransform, validatorCompiler, type ZodTypeProvider } from "fastify-type-provider-zod";
import type { ApiSettings } from "../../shared/pipeline/config/api-settings.ts";
import type { Service } from "../../shared/pipeline/ports/service.ts";
import { InputError, messageOf } from "../../shared/util/errors.ts";
import { accessCheck } from "./access.ts";
import type { ApiContext, App } from "./context.ts";
import { withCsvReplies } from "./csv-document.ts";
import { Directory } from "./directory.ts";
import { EventStream, eventsRoute } from "./events.ts";
import { sendError, sendProblem } from "./problems.ts";
import { directoryRoute } from "./routes/directory.ts";
import { ROUTES } from "./routes/index.ts";

const DEFAULT_PORT = 8080;
const ANY_FREE_PORT = 0;
const MINUTE_MS = 60_000;
/** JSON is parsed on the thread that serves every request, so it gets this share of the size allowed for a file. */
const JSON_SHARE_OF_BODY_LIMIT = 1 / 8;
/** In characters, of a name in a path. */
const LONGEST_PATH_PARAMETER = 1500;

const SECURITY_HEADERS = {
  "content-security-policy": "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
  "cache-control": "no-store",
};

function createApp({ log, config }: ApiContext): App {
  const app: App = Fastify({
    bodyLimit: Math.ceil(config.api.bodyMegabytes * 2 ** 20 * JSON_SHARE_OF_BODY_LIMIT),
    requestTimeout: 5 * MINUTE_MS,
    forceCloseConnections: true,
    routerOptions: { maxParamLength: LONGEST_PATH_PARAMETER },
    frameworkErrors: (error, _, reply) => sendError(log, error, reply),
  }).withTypeProvider<ZodTypeProvider>();

  app.setValidatorCompiler(validatorCompiler);
  // Replies come from the store, which was validated on the way in. Their schemas are for the document.
  app.setSerializerCompiler(() => (body) => JSON.stringify(body));
  app.setErrorHandler((error: FastifyError, _, reply) => sendError(log, error, reply));
  app.setNotFoundHandler((_, reply) => sendProblem(reply, 404, "There is no such route. /openapi.json lists them."));
  return app;
}

async function guardRequests(app: App, settings: ApiSettings): Promise<void> {
  const checkAccess = accessCheck(settings);
  await app.register(rateLimit, { global: false, max: settings.requestsPerMinute, timeWindow: MINUTE_MS });

  // The limit comes first, so that it also counts wrong tokens.
  app.addHook("onRequest", app.rateLimit());
  app.addHook("onRequest", async (request, reply) => {
    reply.headers(SECURITY_HEADERS);
    checkAccess(request);
  });
}

/** Builds the OpenAPI document from the routes that are added afterwards. */
async function documentRoutes(app: App, version: string): Promise<void> {
  const description = "Dates are YYYY-MM-DD, tenors are years, and rates are percent.";
  await app.register(swagger, {
    transform: jsonSchemaTransform,
    transformObject: withCsvReplies,
    openapi: {
      openapi: "3.1.0",
      info: { title: "Tenorline", version, description },
      components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
      security: [{ token: [] }, {}],
    },
  });
}

async function listenOnDefaultOrFreePort(app: App, host: string): Promise<void> {
  try {
    await app.listen({ host, port: DEFAULT_PORT });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE") throw error;
    await app.listen({ host, port: ANY_FREE_PORT });
  }
}

/** Resolves with the port. */
async function listen(app: App, { host, port }: ApiSettings): Promise<number> {
  try {
    if (port === undefined) await listenOnDefaultOrFreePort(app, host);
    else await app.listen({ host, port });
    return (app.server.address() as AddressInfo).port;
  } catch (error) {
    throw new InputError(`The API cannot listen (${messageOf(error)}). Choose another --port or --host.`);
  }
}

function hostInUrl(host: string): string {
  const isEveryAddress = host === "0.0.0.0" || host === "::";
  if (isEveryAddress) return "localhost";
  const isIpv6 = host.includes(":");
  return isIpv6 ? `[${host}]` : host;
}

export async function startApi(context: ApiContext): Promise<Service> {
  const settings = context.config.api;
  const app = createApp(context);
  await guardRequests(app, settings);
  await documentRoutes(app, context.program);

  for (const addRoute of ROUTES) addRoute(app, context);
  const directory = new Directory(context);
  directoryRoute(app, context, directory);
  const events = new EventStream(context, directory);
  eventsRoute(app, events);

  const port = await listen(app, settings);
  return {
    address: `http://${hostInUrl(settings.host)}:${port}/`,
    async stop() {
      await Promise.all([events.stop(), directory.stop()]);
      await app.close();
    },
  };
}
