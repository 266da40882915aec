import type { Command } from "commander";
import { fileCommand } from "../../options/command-kinds.ts";

export function addTableCommands(program: Command): void {
  fileCommand(program, {
    usage: "inspect <files...>",
    description: "show what is understood of a file, and every assumption",
    examples: ["inspect yields.csv"],
  }).action(async (files, flags) => (await import("./inspect.ts")).inspect(files, flags));

  fileCommand(program, {
    usage: "convert <files...>",
    description: "print a file as a plain table of dates by tenors",
    examples: ["convert yields.xlsx --zero > zero.csv"],
  })
    .option("--zero", "as continuously compounded zero rates")
    .action(async (files, flags) => (await import("./convert.ts")).convert(files, flags));
}
