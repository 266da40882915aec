// A load is the days of one file, upload or poll. It becomes one `quotes` message a day on the topic `curves`.
// The ingest service, the API, `push` and `run` all come this way.
import { randomUUID } from "node:crypto";
import type { Reading } from "../../loaders/options.ts";
import { type CurveMessage, FORMAT } from "../../messages/messages.ts";
import type { CurveSettings } from "../../messages/settings.ts";
import { envelope } from "../../messages/topics.ts";
import { checkDate, checkedQuotes } from "../../rates/curves/check.ts";
import { describeConvention } from "../../rates/curves/convention.ts";
import type { QuotedCurve } from "../../rates/curves/curve.ts";
import { nameSchema } from "../../rates/curves/fields.ts";
import { separateStrays } from "../../rates/curves/guards/far-dates.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { InputError, messageOf } from "../../util/errors.ts";
import type { ServiceContext } from "../ports/service.ts";
import { isUsualLoad } from "../queries/load-checks.ts";
import type { DatedRegressors } from "../store/curve-tables.ts";
import { INGEST, pinnedReading } from "../store/ingest-head.ts";
import { OutboxWriter } from "../store/outbox-writer.ts";
import { curveHead } from "../store/stored-curve-head.ts";
import { stampAction } from "./actions.ts";
import { type LoadPreview, NO_CHANGE, previewLoad } from "./load-preview.ts";

const MESSAGES_AT_ONCE = 2000;
const LONGEST_SOURCE = 200;

export type LoadContext = Pick<ServiceContext, "bus" | "store" | "clock">;

/** A day may bring its own message id and source, and tenors to withdraw. */
export interface LoadDay extends QuotedCurve {
  readonly id?: string | undefined;
  readonly source?: string | undefined;
  readonly withdraw?: readonly number[] | undefined;
  /** Its date is right, however far it is from the curve's others. */
  readonly allowGap?: boolean | undefined;
}

export interface Load {
  readonly curve: string;
  readonly source: string;
  /** In date order. */
  readonly curves: readonly LoadDay[];
  /** How the files were read: units, date order, convention. It is kept, and later files are read the same way. */
  readonly reading?: Reading | undefined;
  readonly settings?: Partial<CurveSettings> | undefined;
  readonly regressors?: readonly DatedRegressors[] | undefined;
}

export interface LoadSummary extends LoadPreview {
  readonly curve: string;
  /** What `undo` and `release` know it by. */
  readonly load: string;
  readonly days: number;
  readonly firstDate: IsoDate | null;
  readonly lastDate: IsoDate | null;
}

export const newLoadId = (): string => randomUUID().slice(-12);

/** Publishes all of a load or, when any of it is unusable, none. */
export async function publishLoad(context: LoadContext, load: Load): Promise<LoadSummary> {
  const { curve, curves } = load;
  await checkLoad(context, load);
  const id = newLoadId();
  const { quotes, preview, otherMarket } = await prepareQuotes(context, load, id);
  if (load.reading && quotes.length > 0 && !otherMarket) await pinReading(context, curve, load.reading);

  // Settings and regressors go first, so that the days are filtered with them at once.
  const messages = [...settingsAndRegressors(load), ...quotes];
  for (let start = 0; start < messages.length; start += MESSAGES_AT_ONCE) {
    const part = messages.slice(start, start + MESSAGES_AT_ONCE);
    await context.bus.publish(part.map((message) => envelope("curves", message)));
  }
  const dates = { firstDate: curves[0]?.date ?? null, lastDate: curves.at(-1)?.date ?? null };
  return { curve, load: id, days: curves.length, ...dates, ...preview };
}

/**
 * The filter sees a load only a part at a time. So a load that looks like another market is marked here, and a day far
 * from the others goes last and by itself, to be judged against them.
 */
async function prepareQuotes({ store }: LoadContext, { curve, source, curves, settings }: Load, id: string) {
  if (curves.length === 0) return { quotes: [], preview: NO_CHANGE };
  const head = await curveHead(store, curve);
  const hasGuards = settings?.guards ?? head?.settings.guards ?? true;
  const judgesDates = hasGuards && !curves.some(({ allowGap }) => allowGap);
  const isFirstLoad = !head?.input.newest;
  const { main, strays } = judgesDates ? separateStrays(curves, { isFirstLoad }) : { main: curves, strays: [] };
  const previewed = { curve, convention: firstOf(curves).convention, main, strays, hasGuards, judgesDates };
  const isUsual = head !== undefined && isUsualLoad(head, curves);
  const { otherMarket, ...preview } = isUsual
    ? { ...NO_CHANGE, otherMarket: undefined }
    : await previewLoad(store, previewed);

  const messageOfDay = (day: LoadDay, through: IsoDate): CurveMessage => ({
    format: FORMAT,
    curve,
    type: "quotes",
    ...day,
    id: day.id ?? id,
    source: (day.source ?? source).slice(0, LONGEST_SOURCE),
    from: firstOf(curves).date,
    through,
    load: id,
    hold: otherMarket,
  });
  const ofMain = main.map((day) => messageOfDay(day, lastOf(main).date));
  const ofStrays = strays.map((day) => messageOfDay(day, day.date));
  return { quotes: [...ofMain, ...ofStrays], preview, otherMarket };
}

export async function checkLoad({ store, clock }: LoadContext, load: Load): Promise<void> {
  const { curve, source, curves, settings } = load;
  const name = nameSchema.safeParse(curve);
  if (!name.success) throw new InputError(`Bad curve id: ${name.error.issues[0]?.message}.`);
  const head = await curveHead(store, curve);
  if (head?.settings.simulated && !settings?.simulated) {
    throw new InputError(`Curve "${curve}" is simulated and takes no real quotes. Choose another id with --curve.`);
  }
  if (head && !head.settings.simulated && settings?.simulated) {
    throw new InputError(`Curve "${curve}" is real and takes no simulated quotes. Use another data folder.`);
  }
  try {
    const now = clock.now();
    for (const day of curves) {
      checkDate(day.date, now);
      checkedQuotes(day, day.convention);
    }
    if (head?.input.convention && curves[0]) checkConvention(curve, head.input.convention, curves[0].convention);
  } catch (error) {
    throw new InputError(`${source}: ${messageOf(error)} Nothing was sent.`);
  }
}

export function checkConvention(curve: string, own: Reading["convention"], stated: Reading["convention"]): void {
  if (describeConvention(own) === describeConvention(stated)) return;
  throw new InputError(
    `Curve "${curve}" holds ${describeConvention(own)}, but these are ${describeConvention(stated)}. ` +
      "Use another curve id, or delete the curve first.",
  );
}

async function pinReading(context: LoadContext, curve: string, reading: Reading): Promise<void> {
  await new OutboxWriter<Reading>(context, INGEST).update(curve, async () => {
    const pinned = await pinnedReading(context.store, curve);
    if (pinned) checkConvention(curve, pinned.convention, reading.convention);
    if (JSON.stringify(pinned) === JSON.stringify(reading)) return undefined;
    const action = stampAction({ type: "reading", curve, reading }, context.clock.now());
    return { state: reading, publish: [envelope("actions", action)] };
  });
}

function settingsAndRegressors({ curve, settings = {}, regressors = [] }: Load): CurveMessage[] {
  const header = { format: FORMAT, curve } as const;
  const messages: CurveMessage[] = [];
  if (Object.keys(settings).length > 0) messages.push({ ...header, type: "settings", settings });

  for (const { date, values } of regressors) {
    messages.push({ ...header, type: "regressors", date, values, through: lastOf(regressors).date });
  }
  return messages;
}
