import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from "fastify";
import type { ZodTypeProvider } from "fastify-type-provider-zod";
import type { readCurves } from "../../shared/loaders/read.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import type { CurveHead } from "../../shared/pipeline/store/curve-head.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import type { Forecast, forecast } from "../../shared/rates/forecasting/forecast.ts";
import { HttpError } from "./problems.ts";

export type App = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

export interface ApiContext extends ServiceContext {
  /** These two run on other threads, so that reads never wait for them. */
  readonly read: typeof readCurves;
  forecast(...request: Parameters<typeof forecast>): Promise<Forecast>;
  /** Rejects with the reason why requests cannot be served now. */
  ready(): Promise<void>;
  renderMetrics(): Promise<{ type: string; text: string }>;
  /** The dashboard's files, by path. */
  readonly assets: ReadonlyMap<string, { readonly type: string; readonly bytes: Uint8Array }>;
}

export function found<Value>(value: Value | undefined, fault: string): Value {
  if (value === undefined) throw new HttpError(404, fault);
  return value;
}

export const headOf = async ({ store }: ApiContext, curve: string): Promise<CurveHead> =>
  found(await curveHead(store, curve), `There is no curve "${curve}".`);

export function modelOf(head: CurveHead, model = head.settings.models[0]!): string {
  return found(
    head.settings.models.find((known) => known === model),
    `The curve has no model "${model}". It has ${head.settings.models.join(", ")}.`,
  );
}
