import { expect, test } from "vitest";
import { createProgram } from "../../../../services/cli/program.ts";

test("every command's help has an example", () => {
  for (const command of createProgram().commands) {
    const written: string[] = [];
    command.configureOutput({ writeOut: (text) => written.push(text) });
    command.outputHelp();
    expect(written.join("")).toContain(`Example:\n  tenorline ${command.name()}`);
  }
});
