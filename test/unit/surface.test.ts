// What programs are written against. A change here may add; it must not rename or remove.
import { expect, test } from "vitest";
import { createProgram } from "../../services/cli/program.ts";
import * as library from "../../shared/index.ts";
import { jsonSchemas } from "../../shared/pipeline/config/json-schemas.ts";

test("exports, models, commands and flags", async () => {
  const commands = createProgram().commands.map(
    (command) => `${command.name()} ${command.usage()}: ${command.options.map(({ long }) => long).join(" ")}`,
  );
  await expect(
    [Object.keys(library).sort().join(" "), library.MODEL_IDS.join(" "), ...commands, ""].join("\n"),
  ).toMatchFileSnapshot("../fixtures/surface.txt");
});

test.each(jsonSchemas())("the published schema of %s", async (name, schema) => {
  await expect(`${JSON.stringify(schema, null, 1)}\n`).toMatchFileSnapshot(`../../docs/schemas/${name}.json`);
});

test("every command's help has an example", () => {
  for (const command of createProgram().commands) {
    let help = "";
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    expect(help).toContain(`Example:\n  tenorline ${command.name()}`);
  }
});
