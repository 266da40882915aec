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
import type { IsoDate } from "../../rates/dates/dates.ts";
import { lastOf } from "../../util/collections.ts";
import { InputError, messageOf } from "../../util/errors.ts";
import type { ServiceContext } from "../ports/service.ts";
import type { DatedRegressors } from "../store/curve-tables.ts";
import { INGEST } from "../store/ingest-head.ts";
import { OutboxWriter } from "../store/outbox-writer.ts";
import { curveHead } from "../store/stored-curve-head.ts";
import { stampAction } from "./actions.ts";

const MESSAGES_AT_ONCE = 2000;
const LONGEST_SOURCE = 200;

export type LoadContext = Pick<ServiceContext, "bus" | "store" | "clock">;

export interface Load {
  readonly curve: string;
  readonly source: string;
  /** In date order. A day may bring its own message id and source. */
  readonly curves: readonly (QuotedCurve & { readonly id?: string; readonly source?: string })[];
  /** How the files were read: units, date order, convention. It is kept, and later files are read the same way. */
  readonly reading?: Reading | undefined;
  readonly settings?: Partial<CurveSettings> | undefined;
  readonly regressors?: readonly DatedRegressors[] | undefined;
}

export interface LoadSummary {
  readonly curve: string;
  readonly days: number;
  readonly firstDate: IsoDate | null;
  readonly lastDate: IsoDate | null;
}

/** Publishes all of a load or, when any of it is unusable, none. */
export async function publishLoad(context: LoadContext, load: Load): Promise<LoadSummary> {
  await checkLoad(context, load);
  if (load.reading && load.curves.length > 0) await pinReading(context, load.curve, load.reading);
  const messages = messagesOf(load);
  for (let start = 0; start < messages.length; start += MESSAGES_AT_ONCE) {
    const part = messages.slice(start, start + MESSAGES_AT_ONCE);
    await context.bus.publish(part.map((message) => envelope("curves", message)));
  }
  const { curve, curves } = load;
  return { curve, days: curves.length, firstDate: curves[0]?.date ?? null, lastDate: curves.at(-1)?.date ?? null };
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
  await new OutboxWriter<Reading>(context, INGEST).update(curve, (pinned) => {
    if (pinned) checkConvention(curve, pinned.convention, reading.convention);
    if (JSON.stringify(pinned) === JSON.stringify(reading)) return undefined;
    const action = stampAction({ type: "reading", curve, reading }, context.clock.now());
    return { state: reading, publish: [envelope("actions", action)] };
  });
}

/** Settings and regressors go first, so that the days are filtered with them at once. */
function messagesOf({ curve, source, curves, settings = {}, regressors = [] }: Load): CurveMessage[] {
  const header = { format: FORMAT, curve } as const;
  const messages: CurveMessage[] = [];
  if (Object.keys(settings).length > 0) messages.push({ ...header, type: "settings", settings });

  for (const { date, values } of regressors) {
    messages.push({ ...header, type: "regressors", date, values, through: lastOf(regressors).date });
  }

  const loadId = randomUUID().slice(-12);
  for (const day of curves) {
    messages.push({
      ...header,
      type: "quotes",
      ...day,
      id: day.id ?? loadId,
      source: (day.source ?? source).slice(0, LONGEST_SOURCE),
      through: lastOf(curves).date,
    });
  }
  return messages;
}
