// Loads and dead letters as the rows of a CSV file. The command line and the API share them.
import type { DeadLetter } from "../../messages/messages.ts";
import { fieldColumns } from "../../util/csv.ts";
import type { ListedLoad } from "./loads.ts";

export const DEAD_LETTER_COLUMNS = fieldColumns<DeadLetter>("id", "at", "curve", "topic", "reason", "value", "service");

export const LOAD_COLUMNS = fieldColumns<ListedLoad>(
  "id",
  "at",
  "source",
  "status",
  "firstDate",
  "lastDate",
  "days",
  "changedQuotes",
  "heldDays",
  "reason",
);
