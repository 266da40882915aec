// The files that the command reads: Lua scripts, and the dashboard with its bundle.
import { cpSync, rmSync, statSync } from "node:fs";
import { build } from "esbuild";

for (const folder of ["infra", "services"]) {
  // The command's files are named for their content, so those of an earlier build would stay.
  rmSync(`dist/${folder}`, { recursive: true, force: true });
  cpSync(folder, `dist/${folder}`, {
    recursive: true,
    filter: (path) => statSync(path).isDirectory() || /\.(lua|html|svg)$/.test(path),
  });
}

const dashboard = "services/api/dashboard";
const banner = { js: "/*! Includes uPlot, (c) Leon Sorokin, MIT licence */" };
await build({
  entryPoints: [`${dashboard}/main.ts`],
  bundle: true,
  minify: true,
  format: "esm",
  banner,
  outdir: `dist/${dashboard}`,
});
