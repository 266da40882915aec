import * as z from "zod";
import { mayWriteWith } from "../access.ts";
import type { ApiContext, App } from "../context.ts";
import { tableReply } from "../paging.ts";
import { formatQuery } from "../parameters.ts";
import { okResponse } from "../schemas.ts";

export function getAccess(app: App, { config }: ApiContext): void {
  const schema = {
    summary: "Whether the caller's token may change anything",
    querystring: formatQuery,
    response: okResponse(z.object({ mayWrite: z.boolean() })),
  };
  app.get("/v1/access", { schema }, async (request, reply) => {
    const mayWrite = mayWriteWith(config.api, request.headers);
    return tableReply(request, reply, { mayWrite }, () => [["mayWrite"], [mayWrite]]);
  });
}
