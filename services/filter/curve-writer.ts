// Opens the filter's transactions and commits them.

import { DEFAULT_SETTINGS } from "../../shared/messages/settings.ts";
import { booksOn } from "../../shared/pipeline/config/config.ts";
import { SYSTEM } from "../../shared/pipeline/ports/ports.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import type { CurveHead } from "../../shared/pipeline/store/curve-head.ts";
import { CURRENT } from "../../shared/pipeline/store/curve-phase.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { FILTER, fromStoredHead, type StoredCurveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { deletions, usedIdentities } from "../../shared/pipeline/store/system-tables.ts";
import { type FilterCommit, FilterTransaction } from "./transaction.ts";

type Pass = (transaction: FilterTransaction) => Promise<FilterCommit | undefined>;

export class CurveWriter {
  readonly #context: ServiceContext;
  readonly #writer: OutboxWriter<StoredCurveHead>;

  constructor(context: ServiceContext) {
    this.#context = context;
    this.#writer = new OutboxWriter(context, FILTER);
  }

  /**
   * Runs a pass and commits what it returns. It runs again if another process committed first.
   * A curve that is not stored is passed over, unless the pass brings messages that `mayCreate` it.
   */
  commit(curve: string, { mayCreate }: { mayCreate: boolean }, pass: Pass): Promise<FilterCommit | undefined> {
    return this.#writer.update(curve, async (stored) => {
      if (!stored && !mayCreate) return undefined;
      const head = stored ? fromStoredHead(stored) : await this.#newHead(curve);
      return pass(new FilterTransaction(this.#context, curve, head, { isNewCurve: !stored }));
    });
  }

  async #newHead(curve: string): Promise<CurveHead> {
    const { store, config, clock } = this.#context;
    // If a curve of this id was deleted, the messages from before that count as merged, so that they stay void.
    const offsets = (await deletions.get(store, SYSTEM, curve)) ?? {};
    const used = await usedIdentities.get(store, SYSTEM, curve);
    const firstBooks = booksOn(config, curve).map(({ id }) => id);
    return {
      settings: DEFAULT_SETTINGS,
      setup: { requested: {}, goLive: null, firstBooks, pins: [] },
      input: { convention: null, newest: null, hasRegressors: false, updatedAt: clock.now().getTime(), offsets },
      loads: {},
      phase: CURRENT,
      history: { generation: (used?.generation ?? 0) + 1, rewinds: 0, keptFrom: null, used },
      screening: null,
      models: {},
    };
  }
}
