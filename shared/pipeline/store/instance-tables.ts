// The running processes, as they describe themselves. In the SYSTEM scope, by the instance's id.

import type { Problem } from "../ports/problem.ts";
import { Table } from "./table.ts";

/** What stays the same while a process runs. */
export interface InstanceIdentity {
  readonly id: string;
  /** Its host and process, for people. */
  readonly name: string;
  readonly services: readonly string[];
  /** It stops when its work is done, as under `run --once`. */
  readonly isBrief: boolean;
  readonly sinkCount: number;
  /** A digest of each part of its configuration that affects its results. */
  readonly parts: Readonly<Record<string, string>>;
}

export interface InstanceReport {
  readonly problems: readonly Problem[];
  /** By service: when it was last hard at work on its messages, in milliseconds since 1970. */
  readonly busyAt: Readonly<Record<string, number>>;
}

/** Times are milliseconds since 1970. */
export interface InstanceRecord extends InstanceIdentity, InstanceReport {
  /** Lower for an instance that joined earlier. */
  readonly rank: number;
  readonly joinedAt: number;
  /** Without another heartbeat, it then counts as gone. */
  readonly expiresAt: number;
}

export const instances = new Table<InstanceRecord>("instances");

/** Of a hedger: each book's id and a digest of its settings. Apart from the record, since it is large and constant. */
export const instanceBooks = new Table<readonly (readonly [book: string, settings: string])[]>("instance-books");

export function instanceLabel({ services, name }: InstanceIdentity): string {
  return `${services.length === 1 ? services[0] : "run"} on ${name}`;
}
