import { z } from "zod";
import { mayWriteWith } from "../access.ts";
import type { ApiContext, App } from "../context.ts";
import { okResponse } from "../schemas.ts";

export function getAccess(app: App, { config }: ApiContext): void {
  const schema = {
    summary: "Whether the caller's token may change anything",
    response: okResponse(z.object({ mayWrite: z.boolean() })),
  };
  app.get("/v1/access", { schema }, async ({ headers }) => ({ mayWrite: mayWriteWith(config.api, headers) }));
}
