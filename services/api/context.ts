import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from "fastify";
import type { ZodTypeProvider } from "fastify-type-provider-zod";
import type { inspectCashFlows, inspectFills, inspectHoldings } from "../../shared/loaders/books/inspect.ts";
import type { readCurves } from "../../shared/loaders/read.ts";
import type { Health, ServiceContext } from "../../shared/pipeline/ports/service.ts";
import type { Forecast, forecast } from "../../shared/rates/forecasting/forecast.ts";
import type { tryBook } from "../../shared/rates/hedging/trial.ts";

export type App = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

export interface ApiContext extends ServiceContext {
  /** These run on other threads, so that reads never wait for them. */
  readonly read: typeof readCurves;
  forecast(...request: Parameters<typeof forecast>): Promise<Forecast>;
  readonly inspectHoldings: typeof inspectHoldings;
  readonly inspectCashFlows: typeof inspectCashFlows;
  readonly inspectFills: typeof inspectFills;
  tryBook(...request: Parameters<typeof tryBook>): Promise<string | null>;
  readonly health: Health;
  renderMetrics(): Promise<{ type: string; text: string }>;
  /** The dashboard's files, by path. */
  readonly assets: ReadonlyMap<string, { readonly type: string; readonly bytes: Uint8Array }>;
}
