// The tables of the SYSTEM scope, which belong to no curve.
import type { DeadLetter, UsedIdentities } from "../../messages/messages.ts";
import type { Offsets } from "../ports/ports.ts";
import { Table } from "./table.ts";

/** In the SYSTEM scope, by id. */
export const deadLetters = new Table<DeadLetter>("dead-letters");

/** In the SYSTEM scope, by curve: where the topics ended when it was deleted. */
export const deletions = new Table<Offsets>("deletions");

/** In the SYSTEM scope, by curve, once it has been deleted. */
export const usedIdentities = new Table<UsedIdentities>("used-identities");
