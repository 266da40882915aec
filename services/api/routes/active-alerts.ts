import * as z from "zod";
import { alertSchema } from "../../../shared/alerts/messages.ts";
import { ALERT_COLUMNS } from "../../../shared/pipeline/queries/alert-columns.ts";
import { activeAlerts } from "../../../shared/pipeline/store/alert-tables.ts";
import { tableOf } from "../../../shared/util/csv.ts";
import type { ApiContext, App } from "../context.ts";
import { curveOr404 } from "../lookups.ts";
import { tableReply } from "../paging.ts";
import { curveParams, formatParameter } from "../parameters.ts";
import { okResponse } from "../schemas.ts";

export function listActiveAlerts(app: App, context: ApiContext): void {
  const schema = {
    summary: "The alerts that are open or acknowledged, oldest first",
    params: curveParams,
    querystring: z.strictObject({ format: formatParameter }),
    response: okResponse(z.array(alertSchema)),
  };
  app.get("/v1/curves/:curve/active-alerts", { schema }, async (request, reply) => {
    const { curve } = request.params;
    await curveOr404(context, curve);
    const alerts = await activeAlerts.range(context.store, curve);
    return tableReply(request, reply, alerts, () => tableOf(ALERT_COLUMNS, alerts));
  });
}
