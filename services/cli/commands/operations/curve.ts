// What a user can do to a stored curve.
import { setTimeout as sleep } from "node:timers/promises";
import { isDataDirLocked, lockDataDir } from "../../../../infra/embedded/lock.ts";
import { readSources } from "../../../../infra/system/files.ts";
import { readHoldings } from "../../../../shared/loaders/book-files.ts";
import { sendAction } from "../../../../shared/pipeline/commands/actions.ts";
import { deleteCurve } from "../../../../shared/pipeline/commands/delete.ts";
import { fillActions } from "../../../../shared/pipeline/commands/fill.ts";
import { pinAction } from "../../../../shared/pipeline/commands/pin.ts";
import { lagOf } from "../../../../shared/pipeline/consumer/lag.ts";
import type { Service } from "../../../../shared/pipeline/ports/service.ts";
import { days } from "../../../../shared/pipeline/store/curve-tables.ts";
import { pinnedReading } from "../../../../shared/pipeline/store/ingest-head.ts";
import type { IsoDate } from "../../../../shared/rates/dates/dates.ts";
import { digest } from "../../../../shared/util/digest.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import type { PipelineFlags } from "../../options/flags.ts";
import { say } from "../../output/output.ts";
import { type Pipeline, requireCurve, withPipeline } from "../../runtime/connect.ts";
import { stopSignal, untilSettled, withServices } from "../../runtime/supervise.ts";

type Flags = PipelineFlags & { readonly curve: string; readonly json?: boolean };

/** Sends an action and waits for its effect. Where no filter or estimator is running, this process stands in. */
async function carryOut(pipeline: Pipeline, action: { type: string; curve: string }): Promise<void> {
  const { bus, config } = pipeline;
  const own = ["filter", "estimator"] as const;
  const lock =
    config.kafka || (await isDataDirLocked(config.dataDir!)) ? undefined : await lockDataDir(config.dataDir!);
  const isAbsent = await Promise.all(
    own.map(async (name) => (config.kafka ? (await bus.members(name)) === 0 : lock !== undefined)),
  );
  const signal = stopSignal();
  await withServices(
    pipeline,
    own.filter((_, i) => isAbsent[i]),
    { once: true },
    async (services: readonly Service[]) => {
      // Actions travel on a topic of their own, and must not overtake the quotes that were sent before.
      const ends = await bus.ends(["curves"]);
      const isBehind = async () =>
        Object.entries(await bus.committed("filter", ["curves"])).some(([lane, offset]) => offset < ends[lane]!);
      while (!signal.aborted && (await isBehind())) await sleep(100);
      if (!signal.aborted) await sendAction(pipeline, action);
      while (!signal.aborted && (await lagOf(bus, "filter", ["actions"])) > 0) await sleep(100);
      await untilSettled(pipeline, { groups: [], services, signal, curve: action.curve });
      const failure = services.map((service) => service.failure?.()).find(Boolean);
      if (failure || signal.aborted) {
        throw failure ?? new Error("Stopped before the end. The pipeline goes on from here when it next runs.");
      }
    },
  );
  await lock?.release();
}

export const rebuild = (flags: Flags) =>
  withPipeline(flags, {}, async (pipeline) => {
    const { curve } = flags;
    await requireCurve(pipeline.store, curve);
    await carryOut(pipeline, { type: "rebuild", curve });
    say(
      flags,
      `Rebuilt curve "${curve}" as generation ${(await requireCurve(pipeline.store, curve)).history.generation}.`,
    );
  });

export const release = (date: IsoDate, flags: Flags) =>
  withPipeline(flags, {}, async (pipeline) => {
    const { curve } = flags;
    await requireCurve(pipeline.store, curve);
    const day = await days.get(pipeline.store, curve, date);
    if (!day?.skipped?.held && !day?.setAside) {
      throw new InputError(`Nothing of ${date} is held back or set aside. \`tenorline export alerts\` lists what is.`);
    }
    const action = { type: "release", curve, date };
    await carryOut(pipeline, action);
    say(flags, `Released ${date}: its quotes are used as they stand.`);
  });

export const pin = (version: string, flags: Flags & { readonly model: string }) =>
  withPipeline(flags, {}, async (pipeline) => {
    const { curve, model } = flags;
    const head = await requireCurve(pipeline.store, curve);
    const action = await pinAction(pipeline.store, curve, head, model, version === "none" ? null : version);
    await carryOut(pipeline, action);
    say(
      flags,
      `From ${action.from} on, ${model} ${action.version ? `stays on the version of ${action.version.asOf}` : "follows its refits"}.`,
    );
  });

export const fill = (file: string, flags: Flags & { readonly book: string; readonly dateFormat?: string }) =>
  withPipeline(flags, {}, async (pipeline) => {
    const { book } = flags;
    const curve = pipeline.config.books.find(({ id }) => id === book)?.curve ?? flags.curve;
    const given = await readHoldings((await readSources([file]))[0]!, flags.dateFormat);
    const actions = await fillActions(pipeline.store, curve, book, given);
    // The id comes from the content, so a file that is sent again, or has grown, counts each fill once.
    const names = actions.map(digest);
    for (const [i, action] of actions.entries()) {
      await sendAction(pipeline, {
        ...action,
        id: `${names[i]}-${names.slice(0, i).filter((name) => name === names[i]).length}`,
      });
    }
    say(flags, `Recorded ${actions.length} fills. The next hedge starts from them.`);
  });

export const remove = (flags: Flags) =>
  withPipeline(flags, {}, async (pipeline) => {
    const { curve } = flags;
    if (!(await pinnedReading(pipeline.store, curve))) await requireCurve(pipeline.store, curve);
    await deleteCurve(pipeline, curve);
    say(flags, `Deleted curve "${curve}".`);
  });
