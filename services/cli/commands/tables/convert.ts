import { quotesWithoutZeroRate } from "../../../../shared/loaders/inspection.ts";
import { notesOnLeftOut } from "../../../../shared/loaders/left-out-notes.ts";
import { toZeroCurve } from "../../../../shared/rates/curves/bootstrap.ts";
import { toPanel } from "../../../../shared/rates/curves/curve.ts";
import { firstOf } from "../../../../shared/util/collections.ts";
import { loadQuotes } from "../../input/load-curves.ts";
import type { CurveFlags } from "../../options/curve-flags.ts";
import type { JsonFlag } from "../../options/flags.ts";
import { note, printJson } from "../../output/output.ts";
import { printPanel } from "../../output/panel.ts";

interface ConvertFlags extends CurveFlags, JsonFlag {
  readonly zero?: boolean;
}

export async function convert(files: readonly string[], flags: ConvertFlags): Promise<void> {
  const { curves, reading } = await loadQuotes(files, flags);
  const unsolved = flags.zero ? notesOnLeftOut(quotesWithoutZeroRate(curves)) : [];
  for (const text of unsolved) note(`note: ${text}`);

  const panel = toPanel(flags.zero ? curves.map(toZeroCurve) : curves);
  if (!flags.json) return printPanel(panel);

  const quote = flags.zero ? "zero" : reading.convention.quote;
  const contracts = firstOf(curves).contracts ? curves.map((day) => day.contracts) : undefined;
  printJson({ ...panel, quote, contracts });
}
