// From a book as the API is given it to the book that is valued. Nothing here reads a file.

import type { z } from "zod";
import { bookOf, type LiabilityEntry, liabilityNames, looksLikeTenor } from "../../loaders/books/book.ts";
import { withoutFlags } from "../../loaders/books/settings-wording.ts";
import { bookDefinitionSchema } from "../../messages/book-messages.ts";
import type { HedgedBook } from "../../rates/hedging/policy.ts";
import { InputError } from "../../util/errors.ts";
import { describeIssues } from "./schema-issues.ts";

export type ParsedDefinition = z.output<typeof bookDefinitionSchema>;

const CURES = {
  holdings: "Send the file to POST /v1/inspections/holdings, and give the `holdings` of the reply.",
  cashFlows:
    "Send the file to POST /v1/inspections/cash-flows, and list the `liability` of the reply under `liabilities`.",
  bonds: 'Give each bond as { "type": "listed", "id", "coupon", "maturity" }.',
};
const READING_KEYS = ["holdingsColumns", "holdingsSheet", "dateFormat"];

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;
const itemsOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const isFileName = (value: unknown) => typeof value === "string" && !looksLikeTenor(value);
const hasFile = (value: unknown) => isObject(value) && "file" in value;

function fileError(place: string, cure: string): InputError {
  return new InputError(`${place}: a book that is saved through the API cannot name a file on the server. ${cure}`);
}

/** The schema would call some of these unknown keys, and take others for tenors. */
function checkNamesNoFile(given: Record<string, unknown>): void {
  if (typeof given.holdings === "string" || hasFile(given.holdings)) throw fileError("holdings", CURES.holdings);
  if (isFileName(given.liability)) throw fileError("liability", CURES.cashFlows);
  const liability = itemsOf(given.liabilities).findIndex((entry) => isFileName(entry) || hasFile(entry));
  if (liability >= 0) throw fileError(`liabilities[${liability}]`, CURES.cashFlows);
  const list = itemsOf(given.instruments).findIndex((entry) => hasFile(entry) || /^bonds:/.test(String(entry)));
  if (list >= 0) throw fileError(`instruments[${list}]`, CURES.bonds);

  const reading = READING_KEYS.find((key) => key in given);
  if (reading) throw new InputError(`${reading}: no file is read here. Give this option to the file's inspection.`);
}

/** Throws an InputError that names the place and the cure. */
export function parseDefinition(given: unknown): ParsedDefinition {
  if (isObject(given)) checkNamesNoFile(given);
  const result = bookDefinitionSchema.safeParse(given);
  if (!result.success) throw new InputError(describeIssues(bookDefinitionSchema, result.error.issues));
  return result.data;
}

const notesOf = ({ name, notes = [] }: { name?: string | undefined; notes?: readonly string[] | undefined }) =>
  notes.map((text) => (name ? `${name}: ${text}` : text));

/** Throws an InputError for what the schema cannot see. */
export function bookOfDefinition(curve: string, id: string, definition: ParsedDefinition): HedgedBook {
  if ((definition.id ?? id) !== id) throw new InputError(`id: the path names the book "${id}". Leave the key out.`);
  if ((definition.curve ?? curve) !== curve) {
    throw new InputError(`curve: the path names the curve "${curve}". Leave the key out.`);
  }

  const { holdings, liabilities, instruments, strategy = "unhedged" } = definition;
  if (instruments.length === 0 && strategy !== "unhedged") {
    throw new InputError(
      `instruments: ${strategy} needs some to trade. List them, or leave out \`strategy\` to watch the book.`,
    );
  }

  const entries = (liabilities ?? []).map((given) => (typeof given === "string" ? undefined : given));
  const names = liabilityNames(entries.map((entry) => entry?.name));
  const named = liabilities?.map((given, i): string | LiabilityEntry =>
    typeof given === "string" ? given : { ...given, id: given.id ?? names[i] },
  );
  const book = bookOf({
    ...definition,
    id,
    curve,
    liabilities: named,
    holdings: holdings && "positions" in holdings ? { ...holdings, notes: notesOf(holdings) } : holdings,
    notes: [...new Set(entries.flatMap((entry) => (entry ? notesOf(entry) : [])))],
  });
  return { ...book, notes: book.notes?.map(withoutFlags) };
}
