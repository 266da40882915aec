// Bundles the command, since Node takes longer to load hundreds of small modules than most commands take to run.
import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { relative, sep } from "node:path";
import { build } from "esbuild";

/** Slow to load, and needed by most commands. The other packages are loaded from node_modules. */
const BUNDLED_PACKAGES = [
  "commander",
  "ioredis",
  "ml-matrix",
  "node-cron",
  "prom-client",
  "zod",
  // It must share the program's copy of zod.
  "fastify-type-provider-zod",
];

/** Lets a module find the files beside it, from a bundle two folders below dist/. */
const keepModuleUrls = {
  name: "keep-module-urls",
  setup({ onLoad }) {
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const place = relative(".", path).replaceAll(sep, "/");
      const url = `new URL("../../${place}", import.meta.url).href`;
      return { loader: "ts", contents: readFileSync(path, "utf8").replaceAll("import.meta.url", url) };
    });
  },
};

function licenceOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  const text = file ? readFileSync(`${folder}/${file}`, "utf8") : "";
  return `${name} ${version} (${license})\n\n${text}`;
}

/** Of the packages that these files belong to. */
function licencesOf(paths) {
  const folders = new Set(paths.flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  return [...new Set(Array.from(folders, licenceOf))].sort().join("\n\n");
}

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const { metafile } = await build({
  entryPoints: ["services/cli/main.ts", "infra/workers/tasks.ts"],
  outbase: ".",
  outdir: "dist",
  chunkNames: "services/cli/[name]-[hash]",
  bundle: true,
  // A command still loads only what it uses.
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  // The bundle names its sources, and must not depend on where a linked node_modules lies.
  preserveSymlinks: true,
  mainFields: ["module", "main"],
  external: Object.keys(dependencies).filter((name) => !BUNDLED_PACKAGES.includes(name)),
  // The packages that are written as CommonJS need `require` for Node's own modules.
  banner: {
    js: 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);',
  },
  plugins: [keepModuleUrls],
  metafile: true,
});

writeFileSync("dist/BUNDLED-LICENSES.txt", licencesOf(Object.keys(metafile.inputs)));
chmodSync("dist/services/cli/main.js", 0o755);
