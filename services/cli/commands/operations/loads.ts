// `release`, `undo` and `withdraw`.

import type { CurveMessage } from "../../../../shared/messages/messages.ts";
import { envelope } from "../../../../shared/messages/topics.ts";
import { sendAction } from "../../../../shared/pipeline/commands/actions.ts";
import {
  heldOn,
  releaseMessage,
  undoMessage,
  type Withdrawn,
  withdrawMessage,
} from "../../../../shared/pipeline/commands/take-back.ts";
import { describeDates, type ListedLoad } from "../../../../shared/pipeline/queries/loads.ts";
import { ALERTER, type AlerterHead } from "../../../../shared/pipeline/store/alert-tables.ts";
import { days } from "../../../../shared/pipeline/store/curve-tables.ts";
import { voidHedges } from "../../../../shared/pipeline/store/hedge-tables.ts";
import { readHead } from "../../../../shared/pipeline/store/outbox-writer.ts";
import { voidVersions } from "../../../../shared/pipeline/store/version-tables.ts";
import type { IsoDate } from "../../../../shared/rates/dates/dates.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { counted } from "../../../../shared/util/format.ts";
import { followRetractions } from "../../../hedger/void-hedges.ts";
import type { StoredCurveFlags } from "../../options/flags.ts";
import { printMessage } from "../../output/output.ts";
import { type Pipeline, requireCurve, withPipeline } from "../../runtime/connect.ts";
import type { ServiceName } from "../../runtime/start/index.ts";
import { carryOut } from "./carry-out.ts";

interface LoadFlags extends StoredCurveFlags {
  readonly load?: string;
  readonly held?: boolean;
}

const send = ({ bus }: Pipeline, message: CurveMessage) => bus.publish([envelope("curves", message)]);

export function release(date: IsoDate | undefined, flags: LoadFlags): Promise<void> {
  const { curve, load } = flags;
  if ((date === undefined) === (load === undefined)) throw new InputError("Name a date, or give --load.");
  return withPipeline(flags, {}, async (pipeline) => {
    const releaseChosen = () =>
      date ? releaseDate(pipeline, curve, date) : releaseLoads(pipeline, curve, load ? [load] : []);
    printMessage(flags, await carryOut(pipeline, { curve, send: releaseChosen }));
  });
}

async function releaseLoads(pipeline: Pipeline, curve: string, ids: readonly string[]): Promise<string> {
  const sentences: string[] = [];
  for (const id of ids) {
    const { message, load } = await releaseMessage(pipeline.store, curve, id);
    await send(pipeline, message);
    sentences.push(`Released the load ${id}: ${counted(load.days, "day")}, ${describeDates(load.dates)}.`);
  }
  return sentences.join("\n");
}

async function releaseDate(pipeline: Pipeline, curve: string, date: IsoDate): Promise<string> {
  const ids = (await heldOn(pipeline.store, curve, date)).map(({ id }) => id);
  if (ids.length > 0) return releaseLoads(pipeline, curve, ids);

  const day = await days.get(pipeline.store, curve, date);
  if (!day?.skipped?.held && !day?.setAside) {
    throw new InputError(`Nothing of ${date} is held back or set aside. \`tenorline export alerts\` lists what is.`);
  }
  const action = { type: "release", curve, date, observation: day.observation };
  await sendAction(pipeline, action);
  return `Released ${date}: its quotes are used as they stand.`;
}

export function undo(flags: LoadFlags): Promise<void> {
  return takeBack(flags, async (pipeline) => {
    const { message, load } = await undoMessage(pipeline.store, flags.curve, flags.load, flags);
    await send(pipeline, message);
    return flags.held
      ? `Discarded ${counted(load.heldDays, "held day")} of the load ${load.id}.`
      : describeUndone(load);
  });
}

function describeUndone({ id, source, firstDate: from, lastDate: to, ...load }: ListedLoad): string {
  const parts = [
    ...(from && to ? [`${counted(load.days, "day")}, ${describeDates({ from, to })}`] : []),
    ...(load.changedQuotes > 0 ? [`${counted(load.changedQuotes, "earlier quote")} restored`] : []),
    ...(load.heldDays > 0 ? [`${counted(load.heldDays, "held day")} discarded`] : []),
  ];
  return `Undid the load ${id}${source && ` (${source})`}: ${parts.join("; ") || "the held quotes that it discarded do not come back"}.`;
}

export function withdraw(flags: StoredCurveFlags & Withdrawn): Promise<void> {
  return takeBack(flags, async (pipeline) => {
    const withdrawal = await withdrawMessage(pipeline.store, flags);
    await send(pipeline, withdrawal.message);
    const what = `${counted(withdrawal.quotes, "quote")} of ${counted(withdrawal.days, "day")}`;
    return `Withdrew ${what}, ${describeDates(flags)}.`;
  });
}

/** `sendMessage` resolves with a sentence on what it has taken back. */
function takeBack(flags: StoredCurveFlags, sendMessage: (pipeline: Pipeline) => Promise<string>): Promise<void> {
  return withPipeline(flags, {}, async (pipeline) => {
    const { store } = pipeline;
    const { curve } = flags;
    const countVoid = async () => ({
      hedges: await store.count(curve, voidHedges.name),
      refits: await store.count(curve, voidVersions.name),
    });

    const before = await countVoid();
    const followers = await followersOf(pipeline, flags);
    const done = await carryOut(pipeline, { curve, followers, send: () => sendMessage(pipeline) });
    await followRetractions(pipeline, curve);
    const afterwards = await countVoid();

    const { newest } = (await requireCurve(store, curve)).input;
    const lines = [done, newest ? `The curve's newest day is ${newest}.` : "The curve has no quotes left."];
    const hedges = afterwards.hedges - before.hedges;
    const refits = afterwards.refits - before.refits;
    if (hedges + refits > 0) {
      const what = `${counted(hedges, "hedge")} and ${counted(refits, "refit")}`;
      lines.push(`Made void: ${what}. \`tenorline export\` lists them with --revisions.`);
    }
    if (hedges > 0) lines.push("A void hedge's trades count only as far as their fills were recorded.");
    if (!followers.includes("alerter")) lines.push("The pipeline itself revises the alerts and the books' risk.");
    printMessage(flags, lines.join("\n"));
  });
}

/** This process may stand in for the hedger and the alerter only if it has their settings. */
async function followersOf({ store }: Pipeline, { curve, config }: StoredCurveFlags): Promise<ServiceName[]> {
  if (config !== undefined) return ["hedger", "alerter"];
  const curves = await store.scopes();
  const heads = await Promise.all(curves.map((id) => readHead<AlerterHead>(store, id, ALERTER)));
  return curves.includes(curve) && heads.every((head) => head?.hasNoSettings) ? ["alerter"] : [];
}
