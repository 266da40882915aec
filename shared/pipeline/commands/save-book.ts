// Sends a book's definition to the hedger.
import { envelope } from "../../messages/topics.ts";
import type { ServiceContext } from "../ports/service.ts";
import { LONGEST_PART, stampAction } from "./actions.ts";

/** A long one goes in parts. They count only once the action that follows them has come. Resolves with its id. */
export async function sendDefinition(
  { bus, clock }: Pick<ServiceContext, "bus" | "clock">,
  { curve, book, definition }: { curve: string; book: string; definition: unknown },
): Promise<string> {
  const now = clock.now();
  const text = JSON.stringify(definition);
  const count = text.length > LONGEST_PART ? Math.ceil(text.length / LONGEST_PART) : 0;
  const content = count > 0 ? { parts: count } : { definition };
  const action = stampAction({ type: "save-book", curve, book, ...content }, now);

  const parts = Array.from({ length: count }, (_, index) => {
    const part = text.slice(index * LONGEST_PART, (index + 1) * LONGEST_PART);
    return stampAction({ type: "book-part", curve, book, revision: action.id, index, text: part }, now);
  });
  await bus.publish([...parts, action].map((message) => envelope("actions", message)));
  return action.id;
}
