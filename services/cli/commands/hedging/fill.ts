import { readSource } from "../../../../infra/system/files.ts";
import { type GivenFill, readFills } from "../../../../shared/loaders/books/fills.ts";
import { sendAction } from "../../../../shared/pipeline/commands/actions.ts";
import { fillActions } from "../../../../shared/pipeline/commands/fill.ts";
import { newFillsAmong } from "../../../../shared/pipeline/commands/new-fills.ts";
import { storedList } from "../../../../shared/pipeline/queries/trade-list.ts";
import { counted, openTradeSentences } from "../../../../shared/reports/fills.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { recordFill } from "../../../hedger/fills.ts";
import { printMessage } from "../../output/output.ts";
import { type Pipeline, withPipeline } from "../../runtime/connect.ts";
import { curveOfBook, type StoredBookFlags } from "./stored-book.ts";

interface FillFlags extends StoredBookFlags {
  readonly dateFormat?: string;
  readonly none?: boolean;
}

export function fill(file: string | undefined, flags: FillFlags): Promise<void> {
  if ((file === undefined) === !flags.none) throw new InputError("Name a file of fills, or give --none, and not both.");
  return withPipeline(flags, {}, async (pipeline) => {
    const { store } = pipeline;
    const { book } = flags;
    const curve = await curveOfBook(pipeline, flags);
    const given =
      file === undefined
        ? await noFills(pipeline, curve, book)
        : await readFills(await readSource(file), flags.dateFormat);
    const actions = await fillActions(store, curve, book, given);
    const fresh = await newFillsAmong(store, actions);
    // The hedger would record them too, but a new curve could reach it first.
    for (const action of fresh) await recordFill(pipeline, await sendAction(pipeline, action));

    const known = actions.length - fresh.length;
    const sentences = [`Recorded ${counted(fresh.length, "fill")}.`];
    if (known > 0) sentences.push(`${counted(known, "fill")} had been recorded before, and counted once.`);
    for (const date of new Set(actions.map((action) => action.date))) {
      sentences.push(...openTradeSentences(await storedList(store, curve, book, date)));
    }
    printMessage(flags, [...sentences, "The next hedge starts from what was filled."].join(" "));
  });
}

/** A fill of nothing, for the latest list. */
async function noFills({ store }: Pipeline, curve: string, book: string): Promise<GivenFill[]> {
  const { hedge } = await storedList(store, curve, book);
  const [trade] = hedge.trades;
  if (!trade)
    throw new InputError(
      `The list of ${hedge.date} has no trades. For an earlier one, send a file with a quantity of 0.`,
    );
  return [{ instrument: trade.instrument, face: 0, listDate: hedge.date }];
}
