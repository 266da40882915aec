import { resolve } from "node:path";
import { publisherNamed } from "../../../../shared/loaders/publishers/registry.ts";
import { type Config, configSchema, curveEntry } from "../../../../shared/pipeline/config/config.ts";
import { progressOf } from "../../../../shared/pipeline/store/curve-head.ts";
import { curveHead } from "../../../../shared/pipeline/store/stored-curve-head.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { suggestion } from "../../../../shared/util/suggest.ts";
import { loadConfig } from "../../input/config.ts";
import { readOptionsOf } from "../../input/load-curves.ts";
import { settingsOf, type UploadFlags, upload } from "../../input/upload.ts";
import type { ListenFlags, PipelineFlags } from "../../options/flags.ts";
import { announcing, printLatest } from "../../output/latest.ts";
import { note, print } from "../../output/output.ts";
import { type Pipeline, withPipeline } from "../../runtime/connect.ts";
import { clearDemo, NEXT_STEP, startDemo, withDemo } from "../../runtime/demo.ts";
import { SERVICE_NAMES } from "../../runtime/start/index.ts";
import { stopSignal, untilAborted, untilSettled, withServices } from "../../runtime/supervise.ts";

export interface RunFlags extends PipelineFlags, UploadFlags, ListenFlags {
  readonly feed?: string;
  readonly once?: boolean;
  readonly demo?: boolean;
  readonly json?: boolean;
}

/** The flags that name a feed or settings outrank the curve's entry. */
function withFlags(config: Config, flags: RunFlags): Config {
  const listed = curveEntry(config, flags.curve);
  if (!listed && !flags.feed) return config;
  const { feed = "", from, tenors } = flags;
  const source = publisherNamed(feed) || feed.includes("://") ? feed : resolve(feed);
  const given = configSchema.safeParse({
    curves: [{ id: flags.curve, ...(feed && { feed: { source, from }, tenors }) }],
  });
  if (!given.success) throw new InputError(`--feed or --curve: ${given.error.issues[0]!.message}.`);
  const { parameters: _, ...fresh } = given.data.curves[0]!;
  const entry = {
    ...fresh,
    ...listed,
    ...(feed && { feed: fresh.feed }),
    ...settingsOf(flags),
    read: { ...listed?.read, ...readOptionsOf(flags) },
  };
  return { ...config, curves: [...config.curves.filter((other) => other !== listed), entry] };
}

async function reportFaults({ store, config }: Pipeline): Promise<void> {
  const curves = await store.scopes();
  for (const { id, curve } of config.books.filter((book) => !curves.includes(book.curve))) {
    note(`warning: book "${id}" is on curve "${curve}", which has no quotes yet.${suggestion(curve, curves)}`);
  }
  for (const curve of curves) {
    const head = await curveHead(store, curve);
    if (!head) continue;
    for (const model of head.settings.models) {
      const { fault, final } = progressOf(head, model);
      if (fault) note(`warning: ${curve}, ${model}: ${fault}`);
      else if (final?.kind === "rewound" || final?.filter === null) {
        note(`note: ${curve}, ${model}: no parameters yet, so days get a static fit. \`tenorline status\` says why.`);
      }
    }
  }
}

async function serve(opened: Pipeline, files: readonly string[], flags: RunFlags, signal: AbortSignal): Promise<void> {
  const { once = false } = flags;
  const isEmbedded = opened.config.kafka === undefined;
  const hasRealCurves = isEmbedded || flags.demo ? await clearDemo(opened) : true;
  const isDemo = flags.demo || (files.length === 0 && !flags.feed && !flags.config && !hasRealCurves);
  const { bus, switchOn } = announcing(opened.bus);
  const pipeline = { ...opened, bus, config: isDemo ? withDemo(opened.config) : opened.config };

  if (isDemo) note("This is a SIMULATED market, not real quotes.");
  const startTicking = isDemo ? await startDemo(pipeline) : undefined;
  if (files.length > 0 || flags.regressors || (flags.models && (await curveHead(pipeline.store, flags.curve)))) {
    const { days, firstDate, lastDate } = await upload(pipeline, files, flags);
    if (days > 0) note(`Read ${days} days, ${firstDate} to ${lastDate}, into curve "${flags.curve}".`);
  }

  const names = SERVICE_NAMES.filter((name) => !once || name !== "api");
  await withServices(pipeline, names, { once }, async (services) => {
    for (const { address } of services) {
      if (address) (flags.json ? note : print)(`Dashboard: ${address}`);
    }
    await untilSettled(pipeline, { groups: names, services, signal });
    if (signal.aborted) return;
    await printLatest(pipeline.store, flags.json);
    await reportFaults(pipeline);
    if (isDemo) note(NEXT_STEP);
    const failure = services.map((service) => service.failure?.()).find(Boolean);
    if (failure) throw failure;
    if (once) return;
    if (!flags.json) switchOn();
    const ticking = startTicking?.();
    await untilAborted(signal);
    await ticking?.stop();
  });
}

export async function run(files: readonly string[], flags: RunFlags): Promise<void> {
  const config = withFlags(await loadConfig(flags), flags);
  const lock = config.kafka
    ? undefined
    : await (await import("../../../../infra/embedded/lock.ts")).lockDataDir(config.dataDir!);
  await withPipeline(flags, { config, create: true, patient: !flags.once }, (pipeline) =>
    serve(pipeline, files, flags, stopSignal()),
  );
  await lock?.release();
}
