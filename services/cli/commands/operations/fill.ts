import { readSource } from "../../../../infra/system/files.ts";
import { readFills } from "../../../../shared/loaders/books/fills.ts";
import { sendAction } from "../../../../shared/pipeline/commands/actions.ts";
import { fillActions } from "../../../../shared/pipeline/commands/fill.ts";
import { digest } from "../../../../shared/util/digest.ts";
import type { StoredCurveFlags } from "../../options/flags.ts";
import { printMessage } from "../../output/output.ts";
import { withPipeline } from "../../runtime/connect.ts";

interface FillFlags extends StoredCurveFlags {
  readonly book: string;
  readonly dateFormat?: string;
}

export function fill(file: string, flags: FillFlags): Promise<void> {
  return withPipeline(flags, {}, async (pipeline) => {
    const configured = pipeline.config.books.find(({ id }) => id === flags.book);
    const curve = configured?.curve ?? flags.curve;
    const fills = await readFills(await readSource(file), flags.dateFormat);
    const actions = await fillActions(pipeline.store, curve, flags.book, fills);

    for (const action of withContentIds(actions)) await sendAction(pipeline, action);
    printMessage(flags, `Recorded ${actions.length} fills. The next hedge starts from them.`);
  });
}

/**
 * An id is the digest of the content and the number of equal fills before it. So a file that is sent again, or has
 * grown, counts each fill once.
 */
function withContentIds<Action extends object>(actions: readonly Action[]): (Action & { id: string })[] {
  const counts = new Map<string, number>();
  return actions.map((action) => {
    const hash = digest(action);
    const earlier = counts.get(hash) ?? 0;
    counts.set(hash, earlier + 1);
    return { ...action, id: `${hash}-${earlier}` };
  });
}
