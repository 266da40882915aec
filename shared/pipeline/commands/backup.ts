// A deployment as a stream of lines, and back. It works through the ports, so it also moves data between adapters.

import { FORMAT } from "../../messages/messages.ts";
import type { Envelope } from "../../messages/topics.ts";
import { TOPICS } from "../../messages/topics.ts";
import { InputError } from "../../util/errors.ts";
import { setConsumerOffsets } from "../consumer/consumer-offsets.ts";
import { markStore } from "../consumer/format-check.ts";
import { lags } from "../consumer/lag.ts";
import { type Bus, type Offsets, type Row, type Store, SYSTEM } from "../ports/ports.ts";
import { states } from "../store/state-tables.ts";
import { FILTER } from "../store/stored-curve-head.ts";
import { deadLetters, deletions } from "../store/system-tables.ts";
import { after } from "../store/table.ts";
import { isVoid } from "./delete.ts";

type Ports = { readonly bus: Bus; readonly store: Store };

export type BackupLine =
  | { readonly kind: "start"; readonly format: number }
  | { readonly kind: "messages"; readonly messages: readonly Envelope[] }
  | { readonly kind: "rows"; readonly scope: string; readonly table: string; readonly rows: readonly Row[] }
  | {
      readonly kind: "head";
      readonly scope: string;
      readonly writer: string;
      readonly value: string;
      readonly outbox: readonly Envelope[];
    }
  | { readonly kind: "end" };

const PAGE = 500;
const RESTORER = "restore";
/** States are taken from the store, and requests for refits are made again. */
const KEPT_TOPICS = TOPICS.filter((topic) => topic !== "states" && topic !== "refits");

/** Resolves with the number of curves. Rejects if the pipeline is not at rest throughout. */
export async function backupLines({ bus, store }: Ports, emit: (line: BackupLine) => Promise<void>): Promise<number> {
  const scopes = await store.scopes();
  const headsOf = async (scope: string) =>
    Promise.all(
      (await store.contents(scope)).writers.map(async (writer) => ({ writer, ...(await store.head(scope, writer)) })),
    );
  async function standing(): Promise<string> {
    const tokens = [];
    for (const scope of await store.scopes()) tokens.push((await headsOf(scope)).map(({ token }) => token));
    return JSON.stringify([tokens, await bus.ends(TOPICS)]);
  }
  const before = await standing();
  if (Object.values(await lags(bus)).some((lag) => lag > 0)) {
    throw new InputError(
      "Messages are waiting to be processed. Let the pipeline finish (`tenorline run --once` does), then back up.",
    );
  }

  await emit({ kind: "start", format: FORMAT });
  const deleted = new Map(
    (await store.range(SYSTEM, deletions.name)).map(({ key, value }) => [key, JSON.parse(value) as Offsets]),
  );
  const isDeletion = ({ topic, value }: Envelope) => topic === "actions" && value.includes('"type":"delete"');
  for (const topic of KEPT_TOPICS) {
    await bus.replay(topic, (batch) => {
      const kept = batch.filter((message) => !isVoid(deleted, message) && !isDeletion(message));
      return emit({ kind: "messages", messages: kept.map(({ topic, key, value }) => ({ topic, key, value })) });
    });
  }
  for (const scope of [SYSTEM, ...scopes]) {
    for (const table of scope === SYSTEM ? [deadLetters.name] : (await store.contents(scope)).tables) {
      for (let rows = await store.range(scope, table, { limit: PAGE }); rows.length > 0; ) {
        await emit({ kind: "rows", scope, table, rows });
        rows = await store.range(scope, table, { from: after(rows.at(-1)!.key), limit: PAGE });
      }
    }
    for (const { writer, value, outbox } of scope === SYSTEM ? [] : await headsOf(scope)) {
      await emit({ kind: "head", scope, writer, value: value!, outbox });
    }
  }
  if (before !== (await standing())) {
    throw new InputError(
      "The data changed during the backup, so none was written. Try again when no curve is arriving.",
    );
  }
  await emit({ kind: "end" });
  return scopes.length;
}

/** Into an empty deployment. The messages count as dealt with, so nobody is notified again. */
export async function restoreLines(ports: Ports, lines: AsyncIterable<BackupLine>): Promise<void> {
  const { bus, store } = ports;
  if ((await store.scopes()).length > 0 || Object.values(await bus.ends(TOPICS)).some((end) => end > 0)) {
    throw new InputError(
      "The target is not empty. Restore into a new --data-dir, or under new Kafka and Redis prefixes.",
    );
  }
  await store.drop(SYSTEM);
  await markStore(ports, "restoring");
  const commit = async (
    scope: string,
    writer: string,
    change: Omit<Parameters<Store["commit"]>[0], "scope" | "writer" | "token">,
  ) => store.commit({ scope, writer, token: (await store.head(scope, writer)).token, ...change });
  for await (const line of lines) {
    if (line.kind === "messages") await bus.publish(line.messages);
    else if (line.kind === "rows") {
      const { scope, table, rows } = line;
      await commit(scope, RESTORER, { value: "null", outbox: [], writes: rows.map((row) => ({ table, ...row })) });
      if (table === states.name) await bus.publish(rows.map(({ value }) => ({ topic: "states", key: scope, value })));
    } else if (line.kind === "head") {
      // The filter's offsets were counted on the old topics.
      const value = line.writer === FILTER ? JSON.stringify({ ...JSON.parse(line.value), offsets: {} }) : line.value;
      await commit(line.scope, line.writer, { value, outbox: line.outbox, writes: [] });
    }
  }
  await setConsumerOffsets(ports, (_, topics) => bus.ends(topics));
  await markStore(ports, "whole");
}
