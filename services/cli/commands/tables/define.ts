import type { Command } from "commander";
import { fileCommand } from "../../options/file-command.ts";

const actions = () => import("./tables.ts");

export function addTableCommands(program: Command): void {
  fileCommand(
    program,
    "inspect <files...>",
    "show what is understood of a file, and every assumption",
    "inspect yields.csv",
  ).action(async (files, flags) => (await actions()).inspect(files, flags));

  fileCommand(
    program,
    "convert <files...>",
    "print a file as a plain table of dates by tenors",
    "convert yields.xlsx --zero > zero.csv",
  )
    .option("--zero", "as continuously compounded zero rates")
    .action(async (files, flags) => (await actions()).convert(files, flags));
}
