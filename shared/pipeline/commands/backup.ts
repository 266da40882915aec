// A deployment as a stream of lines, and back. It works through the ports, so it also moves data between adapters.

import { decode } from "../../messages/decode.ts";
import { FORMAT, type LoggedAction, loggedActionSchema } from "../../messages/messages.ts";
import { type Envelope, envelope, TOPICS } from "../../messages/topics.ts";
import { lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { setConsumerOffsets } from "../consumer/consumer-offsets.ts";
import { backlogs } from "../consumer/lag.ts";
import { type Commit, type Offsets, type Ports, type Row, type Store, SYSTEM } from "../ports/ports.ts";
import { markStore } from "../store/mark.ts";
import { states } from "../store/state-tables.ts";
import { FILTER, type StoredCurveHead } from "../store/stored-curve-head.ts";
import { deadLetters, deletions } from "../store/system-tables.ts";
import { after } from "../store/table.ts";
import { isVoid } from "./delete.ts";

/** The lines of a backup are a stored format. */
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

type Emit = (line: BackupLine) => Promise<void>;

const ROWS_PER_LINE = 500;
const RESTORER = "restore";
/** States are taken from the store, and requests for refits are made again. */
const KEPT_TOPICS = TOPICS.filter((topic) => topic !== "states" && topic !== "refits");

/** Resolves with the number of curves. Rejects if the pipeline is not at rest throughout. */
export async function backupLines(ports: Ports, emit: Emit): Promise<number> {
  const { store } = ports;
  const curves = await store.scopes();
  const before = await fingerprint(ports);
  const lagByService = await backlogs(ports);
  if (Object.values(lagByService).some((lag) => lag > 0)) {
    throw new InputError(
      "Messages are waiting to be processed. Let the pipeline finish (`tenorline run --once` does), then back up.",
    );
  }

  await emit({ kind: "start", format: FORMAT });
  await emitMessages(ports, curves, emit);
  await emitTable(store, SYSTEM, deadLetters.name, emit);
  for (const curve of curves) await emitCurve(store, curve, emit);

  if (before !== (await fingerprint(ports))) {
    throw new InputError(
      "The data changed during the backup, so none was written. Try again when no curve is arriving.",
    );
  }
  await emit({ kind: "end" });
  return curves.length;
}

async function headsOf(store: Store, scope: string) {
  const { writers } = await store.contents(scope);
  return Promise.all(writers.map(async (writer) => ({ writer, head: await store.head(scope, writer) })));
}

/** It changes with every commit for a curve, and with every message. */
async function fingerprint({ bus, store }: Ports): Promise<string> {
  const tokens: string[][] = [];
  for (const scope of await store.scopes()) {
    const heads = await headsOf(store, scope);
    tokens.push(heads.map(({ head }) => head.token));
  }
  return JSON.stringify([tokens, await bus.ends(TOPICS)]);
}

const VOIDS_EARLIER = /"type":"(delete|snapshot)"/;

/** A deleted curve leaves no trace in a backup. */
async function emitMessages({ bus, store }: Ports, curves: readonly string[], emit: Emit): Promise<void> {
  const deletionRows = await store.range(SYSTEM, deletions.name);
  const deleted = new Map<string, Offsets>(deletionRows.map(({ key, value }) => [key, JSON.parse(value)]));

  /** What a deletion or a snapshot has made void is left out, so its offsets have no more use. */
  function withoutEnds({ topic, key, value }: Envelope): Envelope[] {
    const action = topic === "actions" && VOIDS_EARLIER.test(value) && loggedActionOf(value);
    if (!action || !("ends" in action)) return [{ topic, key, value }];
    return curves.includes(key) ? [envelope(topic, { ...action, ends: {} })] : [];
  }

  for (const topic of KEPT_TOPICS) {
    await bus.replay(topic, (batch) => {
      const kept = batch.filter((message) => !isVoid(deleted, message));
      return emit({ kind: "messages", messages: kept.flatMap(withoutEnds) });
    });
  }
}

function loggedActionOf(text: string): LoggedAction | undefined {
  try {
    return decode(loggedActionSchema, text);
  } catch {
    return undefined;
  }
}

async function emitTable(store: Store, scope: string, table: string, emit: Emit): Promise<void> {
  let rows = await store.range(scope, table, { limit: ROWS_PER_LINE });
  while (rows.length > 0) {
    await emit({ kind: "rows", scope, table, rows: rows.map(({ key, value }) => ({ key, value })) });
    rows = await store.range(scope, table, { from: after(lastOf(rows).key), limit: ROWS_PER_LINE });
  }
}

export async function emitCurve(store: Store, scope: string, emit: Emit): Promise<void> {
  const { tables } = await store.contents(scope);
  for (const table of tables) await emitTable(store, scope, table, emit);
  for (const { writer, head } of await headsOf(store, scope)) {
    // A head has no value only if its curve is being deleted, which the fingerprint will show.
    if (head.value !== undefined) await emit({ kind: "head", scope, writer, value: head.value, outbox: head.outbox });
  }
}

/** Into an empty deployment. The messages count as dealt with, so nobody is notified again. */
export async function restoreLines(ports: Ports, lines: AsyncIterable<BackupLine>): Promise<void> {
  if (!(await isEmpty(ports))) {
    throw new InputError(
      "The target is not empty. Restore into a new --data-dir, or under new Kafka and Redis prefixes.",
    );
  }
  await ports.store.drop(SYSTEM);
  await markStore(ports, "restoring");
  for await (const line of lines) await restoreLine(ports, line);
  await setConsumerOffsets(ports, (_, topics) => ports.bus.ends(topics));
  await markStore(ports, "whole");
}

async function isEmpty({ bus, store }: Ports): Promise<boolean> {
  const curves = await store.scopes();
  if (curves.length > 0) return false;
  const ends = await bus.ends(TOPICS);
  return Object.values(ends).every((end) => end === 0);
}

async function restoreLine({ bus, store }: Ports, line: BackupLine): Promise<void> {
  await restoreStoredLine(store, line, { keepsOffsets: false });
  if (line.kind === "messages") await bus.publish(line.messages);
  if (line.kind === "rows" && line.table === states.name) {
    await bus.publish(line.rows.map(({ value }) => ({ topic: "states", key: line.scope, value })));
  }
}

/** Writes a line's rows or head. */
export async function restoreStoredLine(store: Store, line: BackupLine, { keepsOffsets }: { keepsOffsets: boolean }) {
  if (line.kind === "rows") {
    const { scope, table, rows } = line;
    const writes = rows.map((row) => ({ table, ...row }));
    await overwrite(store, { scope, writer: RESTORER, value: "null", outbox: [], writes });
  } else if (line.kind === "head") {
    const { scope, writer, outbox } = line;
    const value = writer === FILTER && !keepsOffsets ? withoutOffsets(line.value) : line.value;
    await overwrite(store, { scope, writer, value, outbox, writes: [] });
  }
}

/** The filter's offsets were counted on the old topics. */
function withoutOffsets(json: string): string {
  const head: StoredCurveHead = JSON.parse(json);
  return JSON.stringify({ ...head, offsets: {} });
}

async function overwrite(store: Store, commit: Omit<Commit, "token">): Promise<void> {
  const { token } = await store.head(commit.scope, commit.writer);
  await store.commit({ ...commit, token });
}
