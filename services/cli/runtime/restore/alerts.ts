// Silences and alerts. An alert is queued again for those of its sinks that have given no receipt.

import { alertSchema, receiptSchema, silenceSchema } from "../../../../shared/alerts/messages.ts";
import {
  ALERTER,
  type AlerterHead,
  alerts,
  NEW_ALERTER_HEAD,
  storeAlert,
} from "../../../../shared/pipeline/store/alert-tables.ts";
import { messagesOf, type TopicRestore } from "./topic-restore.ts";

const receiptId = (alert: string, revision: number, sink: string) => `${alert} ${revision} ${sink}`;

export async function restoreAlerts(restore: TopicRestore): Promise<void> {
  for (const curve of await restore.context.store.scopes()) {
    await restore.write<AlerterHead>(curve, ALERTER, (_, ofSnapshot) => {
      const silences = [...(ofSnapshot?.silences ?? []), ...restore.actionsOf(curve, silenceSchema)];
      const latestByRule = new Map(silences.map((silence) => [silence.rule, silence]));
      return { ...NEW_ALERTER_HEAD, silences: [...latestByRule.values()] };
    });
  }

  await restore.replay("alerts", (curve, batch) =>
    restore.write(curve, ALERTER, async (transaction, head) => {
      const receipts = restore.actionsOf(curve, receiptSchema);
      const delivered = new Set(receipts.map(({ alert, revision, sink }) => receiptId(alert, revision, sink)));
      for (const alert of messagesOf(alertSchema, batch)) {
        const before = await transaction.get(alerts, alert.id);
        if (alert.revision <= (before?.revision ?? 0)) continue;
        const undelivered = alert.notify.filter((sink) => !delivered.has(receiptId(alert.id, alert.revision, sink)));
        storeAlert(transaction, alert, undelivered);
      }
      return head;
    }),
  );
}
