import type { DeadLetter, ParameterVersion, State, StateMessage } from "../../messages/messages.ts";
import type { CurveSettings } from "../../messages/settings.ts";
import type { Contract, DatedRates, ZeroCurve } from "../../rates/curves/curve.ts";
import type { Day } from "../../rates/curves/prepare.ts";
import { addDays, type IsoDate } from "../../rates/dates/dates.ts";
import type { Offsets, Store } from "../ports/ports.ts";
import type { CurveHead, Screening } from "./curve-head.ts";
import { after, Table, within } from "./table.ts";

/** A day's quotes as published, merged over all its messages. */
export interface Observation extends DatedRates {
  /** A digest of the date and the quotes. */
  readonly id: string;
  readonly contracts?: readonly Contract[] | undefined;
  /** 1 at first, and one more for each correction. */
  readonly revision: number;
  readonly source?: string | undefined;
  /** The ids of the messages that changed it. */
  readonly messages: readonly string[];
  /** A user let it past the guards. */
  readonly released?: boolean;
}

/** A refit period that is over. Screening can resume from its end. */
export interface Period {
  readonly asOf: IsoDate;
  /** False when it added no usable day, or there is too little history for a first fit. */
  readonly due: boolean;
  readonly screening: Screening;
}

const padded = (count: number) => String(count).padStart(6, "0");

/** By date. */
export const observations = new Table<Observation>("observations");
export const days = new Table<Day>("days");
export const periods = new Table<Period>("periods");
export const regressors = new Table<{ readonly date: IsoDate; readonly values: readonly number[] }>("regressors");
/** The reason, for the days that are held back now. */
export const heldDays = new Table<{ readonly date: IsoDate; readonly reason: string }>("held-days");

/** The first day that each rewind screened again, by `rewindKey` of its number. */
export const rewinds = new Table<IsoDate>("rewinds");
export const rewindKey = padded;

/** The earliest day that has been screened again since the curve had `seen` rewinds. */
export async function rewoundSince(
  store: Store,
  curve: string,
  seen: number,
  head: CurveHead,
): Promise<IsoDate | undefined> {
  if (seen >= head.rewinds) return undefined;
  return (await rewinds.range(store, curve, { from: rewindKey(seen + 1), to: rewindKey(head.rewinds) })).sort()[0];
}

/** The latest revision, by `stateKey`. */
export const states = new Table<StateMessage>("states");
export const stateKey = (model: string, date: IsoDate | "") => `${model}/${date}`;

/** The last day with a state, passing over the days that were skipped. */
export async function stateOnOrBefore(
  store: Store,
  curve: string,
  model: string,
  date?: IsoDate,
): Promise<State | undefined> {
  for (let to = date; ; ) {
    const found = await states.last(store, curve, within(stateKey(model, ""), { to }));
    if (found?.type !== "skip") return found;
    to = addDays(found.date, -1);
  }
}

/** What corrections replaced, by `revisionKey` of the row's own key. */
export const earlierObservations = new Table<Observation>("earlier-observations");
export const earlierStates = new Table<StateMessage>("earlier-states");
export const revisionKey = (key: string, revision: number) => `${key}/${padded(revision)}`;

/** Every refit's verdict, by `versionKey`. */
export const versions = new Table<ParameterVersion>("versions");
export const versionKey = (model: string, generation: number, asOf: IsoDate | "") =>
  `${model}/${padded(generation)}/${asOf}`;

/** The latest refit of a generation that was accepted on or before a date. */
export async function lastAccepted(store: Store, curve: string, model: string, generation: number, through: IsoDate) {
  const prefix = versionKey(model, generation, "");
  for (let to = through; ; ) {
    const page = await versions.range(store, curve, {
      from: prefix,
      to: prefix + to,
      reverse: true,
      limit: to === through ? 1 : 50,
    });
    const accepted = page.find(({ verdict }) => verdict === "accepted");
    if (accepted || page.length === 0) return accepted;
    to = addDays(page.at(-1)!.asOf, -1);
  }
}

/** The last `count` usable days on or before a date, oldest first. */
export async function usableDays(store: Store, curve: string, through: IsoDate, count: number): Promise<ZeroCurve[]> {
  const found: ZeroCurve[] = [];
  for (let to = through; found.length < count; ) {
    const page = await days.range(store, curve, { to, reverse: true, limit: count - found.length });
    if (page.length === 0) break;
    for (const { zero } of page) {
      if (zero) found.push(zero);
    }
    to = addDays(page.at(-1)!.date, -1);
  }
  return found.reverse();
}

/** The next days up to `through`, stopping short of a correction that has yet to be screened. */
export function daysAfter(
  store: Store,
  curve: string,
  head: CurveHead,
  last: IsoDate | null,
  through: IsoDate,
  limit: number,
) {
  const [to] = [through, head.screening?.date ?? "", head.changedFrom ? addDays(head.changedFrom, -1) : through].sort();
  return to! > (last ?? "") ? days.range(store, curve, { from: after(last), to, limit }) : Promise.resolve([]);
}

/** The models whose parameters the estimator supplies. */
export const refittedModels = ({ models, parameters }: CurveSettings): string[] =>
  models.filter((model) => !parameters.some((fixed) => fixed.model === model));

/** In the SYSTEM scope, by id. */
export const deadLetters = new Table<DeadLetter>("dead-letters");

/** In the SYSTEM scope, by curve: where the topics ended when it was deleted. */
export const deletions = new Table<Offsets>("deletions");
