/** The folders of shared/, in the order of docs/architecture.md. Each imports only those before it. */
const LAYERS = [
  "math",
  "util",
  "math/autodiff",
  "rates/dates",
  "rates/curves",
  "rates/instruments",
  "rates/pricing",
  "rates/models",
  "rates/estimation",
  "rates/forecasting",
  "rates/reading",
  "rates/evaluation",
  "rates/portfolio",
  "rates/risk",
  "rates/hedging",
  "loaders",
  "library",
  "index.ts",
  "reports",
  "messages",
  "alerts",
  "pipeline/config",
  "pipeline/ports",
  "pipeline/store",
  "pipeline/consumer",
  "pipeline/queries",
  "pipeline/health",
  "pipeline/commands",
];

const forbid = (name, comment, from, to) => ({ name, comment, severity: "error", from, to });

const patternOf = (layer) => `^shared/${layer}(/|$)`;

const layerRules = LAYERS.slice(0, -1).map((layer, i) => {
  const later = LAYERS.slice(i + 1);
  const layersInside = later.filter((other) => other.startsWith(`${layer}/`));
  const from = { path: patternOf(layer) };
  if (layersInside.length > 0) from.pathNot = layersInside.map(patternOf);
  return forbid(`layer-${layer}`, "A folder imports only folders listed above it.", from, {
    path: later.map(patternOf),
  });
});

module.exports = {
  forbidden: [
    forbid("no-cycles", "Imports run in one direction, those of types too.", {}, { circular: true }),
    ...layerRules,
    forbid(
      "every-file-has-a-layer",
      "Add a new folder of shared to LAYERS, and to the tree in docs/architecture.md.",
      {},
      { path: "^shared", pathNot: LAYERS.map(patternOf) },
    ),
    forbid("imports-resolve", "An import that leads nowhere would escape every rule.", {}, { couldNotResolve: true }),
    forbid(
      "shared-stands-alone",
      "shared imports nothing else of ours.",
      { path: "^shared" },
      { path: "^(infra|services)" },
    ),
    forbid(
      "shared-is-pure",
      "No I/O, clock or environment in shared; hashing is pure.",
      { path: "^shared" },
      { dependencyTypes: ["core"], pathNot: "^(node:)?crypto$" },
    ),
    forbid("infra-knows-no-service", "infra imports shared only.", { path: "^infra" }, { path: "^services" }),
    forbid(
      "services-are-independent",
      "A service is handed its adapters and imports no other service; only cli wires them.",
      { path: "^services/(?!cli/)([^/]+)/" },
      { path: "^(infra|services)/", pathNot: "^services/$1/" },
    ),
    forbid(
      "clients-live-in-infra",
      "Only adapters talk to servers.",
      { path: "^(shared|services)" },
      { path: "node_modules/(kafkajs|ioredis|lmdb|undici|pino|piscina|node-cron)/" },
    ),
    forbid(
      "no-dev-dependencies",
      "Source must run from the published package. The dashboard is bundled when it is built.",
      { pathNot: "^(infra/build-(assets|command)|services/api/dashboard/)" },
      { dependencyTypes: ["npm-dev"] },
    ),
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default"] },
  },
};
