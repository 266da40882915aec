// What programs are written against. A change here may add; it must not rename or remove.
import { expect, test } from "vitest";
import { createProgram } from "../../services/cli/program.ts";
import * as library from "../../shared/index.ts";

test("exports, models, commands and flags", async () => {
  const exports = Object.keys(library).sort().join(" ");
  const models = library.MODEL_IDS.join(" ");
  const commands = createProgram().commands.map((command) => {
    const flags = command.options.map(({ long }) => long).join(" ");
    return `${command.name()} ${command.usage()}: ${flags}`;
  });

  const lines = [exports, models, ...commands];
  await expect(`${lines.join("\n")}\n`).toMatchFileSnapshot("../fixtures/surface.txt");
});
