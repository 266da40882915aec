// Removes the refits that rested on quotes which were taken back, so that they fall due again.

import type { ParameterVersion } from "../../shared/messages/messages.ts";
import { drain } from "../../shared/pipeline/consumer/drain.ts";
import type { CurveLoads } from "../../shared/pipeline/store/curve-head.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { type EstimatorHead, estimatorWriter } from "../../shared/pipeline/store/refits-due.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { within } from "../../shared/pipeline/store/table.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import {
  versionKey,
  versionPrefix,
  versions,
  voidVersionKey,
  voidVersions,
} from "../../shared/pipeline/store/version-tables.ts";
import type { FilterTransaction } from "./transaction.ts";

const VERSIONS_AT_ONCE = 250;

type Request = NonNullable<CurveLoads["voidRefits"]>;

export async function voidRefits(transaction: FilterTransaction, request: Request): Promise<void> {
  const { context, curve, head } = transaction;
  for (const model of new Set([...head.settings.models, ...Object.keys(head.models)])) {
    // Through the estimator's own head, so that a fit of the old quotes that ends now loses its compare-and-set.
    const writer = new OutboxWriter<EstimatorHead | null>(context, estimatorWriter(model));
    await drain(() => writer.update(curve, () => voidSome(transaction, model, request)));
  }
  transaction.updateLoads({ voidRefits: undefined });
}

async function voidSome({ store, curve, head, now }: FilterTransaction, model: string, { from, reason }: Request) {
  // Another filter may have done it, and the new refits must then stay.
  const stored = await curveHead(store, curve);
  if (!stored?.loads.voidRefits || stored.loads.retractions !== head.loads.retractions) return undefined;

  const range = within(versionPrefix(model, head.history.generation), { from, limit: VERSIONS_AT_ONCE });
  const outdated = await versions.range(store, curve, range);
  const transaction = new Transaction(store, curve);
  for (const version of outdated) {
    const voided: ParameterVersion = { ...version, void: { reason, at: new Date(now).toISOString() } };
    transaction.remove(versions, versionKey(model, version.generation, version.asOf));
    transaction.putAndPublish("parameters", voidVersions, voidVersionKey(voided), voided);
  }
  return { ...transaction.toChange(null), more: outdated.length === VERSIONS_AT_ONCE };
}
