// The books that were saved through the API, with their revisions.

import { type BookAction, bookActionSchema } from "../../../../shared/messages/book-messages.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { applyBookAction } from "../../../hedger/book-revisions.ts";
import type { TopicRestore } from "./topic-restore.ts";

export async function restoreSavedBooks(restore: TopicRestore): Promise<void> {
  for (const curve of restore.actionsByCurve.keys()) {
    for (const action of restore.actionsOf<BookAction>(curve, bookActionSchema)) {
      try {
        await applyBookAction(restore.context, action);
      } catch (error) {
        // It is no dead letter, so the hedger has yet to read it, and will then make it one.
        if (!(error instanceof InputError)) throw error;
      }
    }
  }
}
