// The changes to a book that was made here, and taking one back.
import { bookPath, get, type Reply, send } from "../../client.ts";
import { exhibitCard } from "../../elements/card.ts";
import { actionButton, confirmed } from "../../elements/controls.ts";
import { badge } from "../../elements/dom.ts";
import { csvColumn, pageColumn, proseColumn, table, textColumn } from "../../elements/table.ts";
import { toMinute } from "../../format.ts";
import { withSettingNames } from "../files/mandate-fields.ts";

const UNDO_QUESTION = "Take back this change, and go back to the book as it was before?";
const UNDO_FIRST_QUESTION = "This made the book, so taking it back removes the book. Go on?";
const REMOVE_QUESTION = "Remove this book? Its lists of trades become void.";

export async function revisionsCard(curve: string, book: string) {
  const path = (...rest: string[]) => bookPath({ curve, book }, ...rest);
  const { revision, revisions } = await get<Reply<"savedBookSchema">>(path("definition"));
  const isOnly = revisions.filter(({ undone }) => !undone).length === 1;
  const undo = confirmed(isOnly ? UNDO_FIRST_QUESTION : UNDO_QUESTION, () => send(path("undo"), { revision }));
  const remove = confirmed(REMOVE_QUESTION, () => send(path(), {}, "DELETE"));

  const exhibit = table(revisions, [
    textColumn("When, UTC", ({ at }) => toMinute(at)),
    proseColumn(
      "Change",
      ({ change }) => change,
      ({ change, undone }) => [withSettingNames(change), " ", undone && badge("undone", "warn")],
    ),
    csvColumn("Undone", ({ undone }) => undone),
    textColumn("Files", ({ files }) => files.join(", ")),
    pageColumn(
      "",
      ({ id }) => id === revision && actionButton("Undo this change", id, "The change is being taken back.", undo),
    ),
  ]);
  exhibit.element.classList.add("stacked");
  return exhibitCard(
    ["Changes to this book", actionButton("Remove the book", "", "The book is being removed.", remove)],
    exhibit,
  );
}
