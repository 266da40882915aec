// CSV in the OpenAPI document. The routes' own schemas describe only their JSON.
import type { SwaggerTransformObject } from "@fastify/swagger";

interface Operation {
  readonly parameters?: readonly { readonly name: string }[];
  readonly responses: Record<string, { content?: Record<string, object> }>;
}

const CSV_CONTENT = { schema: { type: "string", description: "A header and the rows. Without `limit`, every row." } };

/** Adds `text/csv` to the replies of the routes that have a `format`. */
export const withCsvReplies: SwaggerTransformObject = (document) => {
  if (!("openapiObject" in document)) return document.swaggerObject;
  const paths = Object.values(document.openapiObject.paths ?? {}) as { get?: Operation }[];
  for (const { get } of paths) {
    const content = get?.responses[200]?.content;
    if (content && get.parameters?.some(({ name }) => name === "format")) content["text/csv"] = CSV_CONTENT;
  }
  return document.openapiObject;
};
