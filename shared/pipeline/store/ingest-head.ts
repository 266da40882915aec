// The ingest's head: how a curve's files were first read, so that later ones are read the same way.
import type { Reading } from "../../loaders/options.ts";
import type { Store } from "../ports/ports.ts";
import { readHead } from "./outbox-writer.ts";

export const INGEST = "ingest";

export const pinnedReading = (store: Store, curve: string) => readHead<Reading>(store, curve, INGEST);
