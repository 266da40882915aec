// Bundles the command, since Node takes longer to load hundreds of small modules than most commands take to run.
import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { build } from "esbuild";

/** Slow to load, and needed by most commands. The other packages are loaded from node_modules. */
const BUNDLED_PACKAGES = [
  "commander",
  "d3-random",
  "fastest-levenshtein",
  "ioredis",
  "ml-matrix",
  "node-cron",
  "prom-client",
  "zod",
  // It must share the program's copy of zod.
  "fastify-type-provider-zod",
];

/** What nearly every command needs. */
const COMMON_MODULES = ["services/cli/input/load-curves.ts", "services/cli/runtime/fitting.ts"];
const MAIN = "services/cli/main.ts";

/** Lets a module find the files beside it, from a bundle two folders below dist/. */
function withOwnUrl(source, place) {
  return source.replaceAll("import.meta.url", `new URL("../../${place}", import.meta.url).href`);
}

/** A chunk is made for each set of entry points that share a module. These imports join some forty chunks into few. */
function withCommonImports(source) {
  const imports = COMMON_MODULES.map((path) => `import ${JSON.stringify(resolve(path))};`);
  return `${source}\n${imports.join("\n")}`;
}

const sourceEditor = (entryPoints) => ({
  name: "source-editor",
  setup({ onLoad }) {
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const place = relative(".", path).replaceAll(sep, "/");
      const source = withOwnUrl(readFileSync(path, "utf8"), place);
      const isLoadedLater = place !== MAIN && entryPoints.includes(place);
      return { loader: "ts", contents: isLoadedLater ? withCommonImports(source) : source };
    });
  },
});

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
const OPTIONS = {
  entryPoints: [MAIN, "infra/workers/tasks.ts"],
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
  // Its package offers only one file, from which nothing unused can be left out.
  alias: { "ml-matrix": "./node_modules/ml-matrix/src/index.js" },
  mainFields: ["module", "main"],
  external: Object.keys(dependencies).filter((name) => !BUNDLED_PACKAGES.includes(name)),
  // The packages that are written as CommonJS need `require` for Node's own modules.
  banner: {
    js: 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);',
  },
  // Names are kept, for the stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 120,
  metafile: true,
};

const unjoined = await build({ ...OPTIONS, write: false });
const entryPoints = Object.values(unjoined.metafile.outputs).flatMap(({ entryPoint }) => entryPoint ?? []);
const { metafile } = await build({ ...OPTIONS, plugins: [sourceEditor(entryPoints)] });

writeFileSync("dist/BUNDLED-LICENSES.txt", licencesOf(Object.keys(metafile.inputs)));
chmodSync("dist/services/cli/main.js", 0o755);
