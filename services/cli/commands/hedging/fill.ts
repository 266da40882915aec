import { readSource } from "../../../../infra/system/files.ts";
import { type GivenFill, readFills } from "../../../../shared/loaders/books/fills.ts";
import { sendAction } from "../../../../shared/pipeline/commands/actions.ts";
import { type FillAction, fillActions } from "../../../../shared/pipeline/commands/fill.ts";
import { newFillsAmong } from "../../../../shared/pipeline/commands/new-fills.ts";
import { type StoredList, storedList } from "../../../../shared/pipeline/queries/trade-list.ts";
import { lateFillSentences, openTradeSentences } from "../../../../shared/reports/fills.ts";
import { counted } from "../../../../shared/reports/page.ts";
import { zip } from "../../../../shared/util/collections.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { recordFill } from "../../../hedger/fills.ts";
import { note, printMessage } from "../../output/output.ts";
import { withPipeline } from "../../runtime/connect.ts";
import { curveOfBook, type StoredBookFlags } from "./stored-book.ts";

interface FillFlags extends StoredBookFlags {
  readonly dateFormat?: string;
  readonly columns?: string;
  readonly sheet?: string;
  readonly none?: boolean;
}

export function fill(file: string | undefined, flags: FillFlags): Promise<void> {
  if ((file === undefined) === !flags.none) throw new InputError("Name a file of fills, or give --none, and not both.");
  return withPipeline(flags, {}, async (pipeline) => {
    const { store } = pipeline;
    const { book } = flags;
    const curve = await curveOfBook(pipeline, flags);
    const latest = await storedList(store, curve, book);
    const options = {
      columns: flags.columns,
      sheet: flags.sheet,
      dateFormat: flags.dateFormat,
      near: latest.hedge.date,
    };
    const { fills: given, notes } =
      file === undefined ? { fills: noFills(latest), notes: [] } : await readFills(await readSource(file), options);
    const actions = await fillActions(store, curve, book, given);
    for (const text of [...notes, ...unusedFigureNotes(given, actions)]) note(`note: ${text}`);
    const fresh = await newFillsAmong(store, actions);
    // The hedger would record them too, but a new curve could reach it first.
    for (const action of fresh) await recordFill(pipeline, await sendAction(pipeline, action));

    if (flags.none) return printMessage(flags, `Recorded that nothing of the list of ${latest.hedge.date} was traded.`);
    const known = actions.length - fresh.length;
    const sentences = [`Recorded ${counted(fresh.length, "fill")}.`];
    if (known > 0) sentences.push(`${counted(known, "fill")} had been recorded before, and counted once.`);
    for (const date of new Set(actions.map((action) => action.date))) {
      sentences.push(...openTradeSentences(await storedList(store, curve, book, date)));
    }
    const unpriced = actions.filter(({ price, face }) => price === undefined && face !== 0);
    if (unpriced.length > 0 && latest.hedge.tradable?.some(({ price }) => price !== undefined)) {
      sentences.push(
        `${counted(unpriced.length, "fill")} had no price, and took the list's. --columns "HEADING=price" names a column of prices.`,
      );
    }
    sentences.push(...lateFillSentences(await storedList(store, curve, book)));
    printMessage(flags, [...sentences, "The next hedge starts from what was filled."].join(" "));
  });
}

/** Which figures count depends on the instrument, which the file's reader does not know. */
function unusedFigureNotes(given: readonly GivenFill[], actions: readonly FillAction[]): string[] {
  const pairs = zip(given, actions);
  const prices = pairs.filter(([{ price }, action]) => price !== undefined && action.price === undefined).length;
  const amounts = pairs.filter(([{ amount }, { face }]) => amount && amount !== face).length;
  const notes: string[] = [];
  if (prices > 0)
    notes.push(`The price of ${counted(prices, "fill")} is not used, since such an instrument is valued on the curve.`);
  if (amounts > 0)
    notes.push(`The amount of ${counted(amounts, "fill")} is taken for money, and the quantity is used.`);
  return notes;
}

/** A fill of nothing, for the latest list. */
function noFills({ hedge, fills }: StoredList): GivenFill[] {
  if (fills.some(({ face }) => face !== 0))
    throw new InputError(`The list of ${hedge.date} has fills. To take one back, send its reverse.`);
  const [trade] = hedge.trades;
  if (!trade)
    throw new InputError(
      `The list of ${hedge.date} has no trades. For an earlier one, send a file with a quantity of 0.`,
    );
  return [{ instrument: trade.instrument, face: 0, listDate: hedge.date }];
}
