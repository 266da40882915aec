// A curve that was copied to the topics after Kafka had lost data starts from that copy.

import { loggedActionSchema } from "../../../../shared/messages/messages.ts";
import { type BackupLine, restoreStoredLine } from "../../../../shared/pipeline/commands/backup.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { messagesOf, type TopicRestore } from "./topic-restore.ts";

interface Reading {
  readonly id: string;
  readonly parts: number;
  /** A snapshot that a backup has brought here has offsets that were counted on other topics. */
  readonly keepsOffsets: boolean;
  nextIndex: number;
  /** The start of a line that the next part goes on with. */
  rest: string;
}

export async function restoreSnapshots(restore: TopicRestore): Promise<void> {
  const readings = new Map<string, Reading>();
  for (const [curve, { id, parts, ends }] of restore.snapshots) {
    readings.set(curve, { id, parts, keepsOffsets: Object.keys(ends).length > 0, nextIndex: 0, rest: "" });
  }
  if (readings.size === 0) return;

  await restore.replay("actions", async (curve, batch) => {
    const reading = readings.get(curve);
    for (const part of messagesOf(loggedActionSchema, batch)) {
      const isNext = part.type === "snapshot-part" && part.snapshot === reading?.id && part.index === reading.nextIndex;
      if (!isNext) continue;
      const lines = (reading.rest + part.text).split("\n");
      reading.rest = lines.pop() ?? "";
      reading.nextIndex += 1;
      for (const line of lines) await restoreStoredLine(restore.context.store, JSON.parse(line) as BackupLine, reading);
    }
  });

  for (const [curve, { nextIndex, parts }] of readings) {
    if (nextIndex < parts) throw new InputError(`The topics have lost a part of curve "${curve}". Restore a backup.`);
  }
}
