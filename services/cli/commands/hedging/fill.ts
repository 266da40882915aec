import { readSource } from "../../../../infra/system/files.ts";
import { readFills } from "../../../../shared/loaders/books/fills.ts";
import { sendAction } from "../../../../shared/pipeline/commands/actions.ts";
import { checkedFills, noFills, unpricedSentences } from "../../../../shared/pipeline/commands/fill-file.ts";
import { storedList } from "../../../../shared/pipeline/queries/trade-list.ts";
import { lateFillSentences, openTradeSentences } from "../../../../shared/reports/fills.ts";
import { counted } from "../../../../shared/reports/page.ts";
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
    const read = file === undefined ? noFills(latest) : await readFills(await readSource(file), options);
    const { actions, fresh, notes } = await checkedFills(store, latest.hedge, read);
    for (const text of notes) note(`note: ${text}`);
    // The hedger would record them too, but a new curve could reach it first.
    for (const action of fresh) await recordFill(pipeline, await sendAction(pipeline, action));

    if (flags.none) return printMessage(flags, `Recorded that nothing of the list of ${latest.hedge.date} was traded.`);
    const known = actions.length - fresh.length;
    const sentences = [`Recorded ${counted(fresh.length, "fill")}.`];
    if (known > 0) sentences.push(`${counted(known, "fill")} had been recorded before, and counted once.`);
    for (const date of new Set(actions.map((action) => action.date))) {
      sentences.push(...openTradeSentences(await storedList(store, curve, book, date)));
    }
    sentences.push(...unpricedSentences(latest.hedge, actions));
    sentences.push(...lateFillSentences(await storedList(store, curve, book)));
    printMessage(flags, [...sentences, "The next hedge starts from what was filled."].join(" "));
  });
}
