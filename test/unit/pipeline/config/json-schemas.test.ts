// Other programs are written against these schemas. A change may add; it must not rename or remove.
import { expect, test } from "vitest";
import { jsonSchemas } from "../../../../shared/pipeline/config/json-schemas.ts";

test.each(jsonSchemas())("the published schema of %s", async (name, schema) => {
  await expect(`${JSON.stringify(schema, null, 1)}\n`).toMatchFileSnapshot(`../../../../docs/schemas/${name}.json`);
});
